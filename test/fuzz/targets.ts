// What the fuzzer feeds to each parser. An input follows from its target and its number alone.
import { gzipSync } from "node:zlib";
import { checkCase } from "../../src/case/check.js";
import { compileExpression } from "../../src/case/expression.js";
import { loadTables } from "../../src/case/tables.js";
import type { Case } from "../../src/case/types.js";
import { PorogpuError } from "../../src/errors.js";
import { parseCase } from "../../src/io/parse-case.js";
import { boxMesh } from "../../src/mesh/box.js";
import { checkMesh } from "../../src/mesh/check.js";
import type { Mesh } from "../../src/mesh/mesh.js";
import { simulate } from "../../src/run/simulate.js";
import { applySelections } from "../../src/select/select.js";
import { soil } from "../case/example.js";
import { type Files, readFiles } from "../mesh/read-files.js";
import { mutateBytes, mutateData, mutateText, Random } from "./mutate.js";
import { CASES, FORMULAS, MESHES, OVERRIDES, SELECTIONS, TABLES, YAML } from "./seeds.js";

interface Trial {
  input: unknown;
  /** Gives a case to solve, if the input makes one. */
  parse(): Case | void | Promise<Case | void>;
}

const trial = <Input>(input: Input, parse: (input: Input) => ReturnType<Trial["parse"]>): Trial => ({
  input,
  parse: () => parse(input),
});

const tables = new Map([["load", (argument: number) => 2 * argument]]);
const square = boxMesh({ size: [1, 1], cells: [2, 2] });

export const TARGETS: Record<string, (random: Random) => Trial> = {
  yaml: (random) => trial(mutateBytes(YAML, random), (bytes) => parseCase(bytes, "c.yaml").problem),
  json: (random) =>
    trial(
      mutateBytes(`// A case.\n${JSON.stringify(random.pick(CASES), null, 1)} /* End. */`, random),
      (bytes) => parseCase(bytes, "c.json").problem,
    ),
  object: (random) => trial(mutateData(random.pick(CASES), random), checkCase),
  override: (random) =>
    trial(mutateText(random.pick(OVERRIDES), random), (text) => parseCase(YAML, "c.yaml", [text]).problem),
  formula: (random) =>
    trial(mutateText(random.pick(FORMULAS), random), (text) => {
      requireFinite([compileExpression(text, "source", tables).at(0.3, 0.7, 0, 2)]);
    }),
  selection: (random) =>
    trial(
      { [random.pick(["regions", "boundaries", "nodeSets"])]: { part: mutateText(random.pick(SELECTIONS), random) } },
      async (select) => {
        requireSound(await applySelections(square, select, { tables, scale: 1, readFile: () => Promise.reject() }));
      },
    ),
  table: (random) => {
    const table = { file: "t.csv", column: random.pick([undefined, "level"]) };
    return trial(mutateBytes(random.pick(TABLES), random), async (bytes) => {
      const level = (await loadTables({ level: table }, () => Promise.resolve(bytes))).get("level")!;
      requireFinite([-1, 0, 0.5, 1, 1e9].map(level));
    });
  },
  gzip: (random) => trial({ "m.gz": mutateBytes(gzipSync(Object.values(random.pick(MESHES))[0]), random) }, caseOn),
  mesh: (random) => {
    const files = random.pick(MESHES);
    const name = random.pick(Object.keys(files));
    return trial({ ...files, [name]: mutateBytes(files[name], random) }, caseOn);
  },
};

function requireFinite(values: Iterable<number>): void {
  for (const value of values) if (!Number.isFinite(value)) throw new Error(`${value} passed for a result`);
}

/** A malformed mesh is the parser's fault, and must not pass for a refusal. */
function requireSound(mesh: Mesh): void {
  try {
    checkMesh(mesh);
  } catch (cause) {
    throw new Error("The mesh is malformed.", { cause });
  }
}

async function caseOn(files: Files): Promise<Case> {
  const mesh = await readFiles(files);
  requireSound(mesh);
  const displacement = new Array<number>(mesh.dimension).fill(0);
  return {
    mesh,
    select: { boundaries: { wholeSurface: "1" } },
    materials: { default: soil },
    boundaries: [
      { on: "wholeSurface", displacement },
      ...Object.keys(mesh.boundaries)
        .filter(Boolean)
        .map((on) => ({ on, pressure: 0 })),
    ],
    source: 1e-6,
    time: { end: 1, steps: 1 },
  };
}

/** Whether a case asks for so little that a long run means a fault. */
function isShort({ mesh, time, scheme }: Case): boolean {
  const cells = "box" in mesh ? mesh.box.cells.reduce((a, b) => a * b) : "cells" in mesh ? mesh.cells.length / 4 : 0;
  const steps = time === "steady" ? [] : [time].flat().map(({ steps }) => steps);
  return cells <= 1000 && Math.max(...steps, scheme?.startSteps ?? 1, scheme?.iterations ?? 1) <= 10;
}

export function trialOf(target: string, seed: number): Trial {
  return TARGETS[target](new Random(Math.imul(seed, 0x9e3779b1)));
}

export type Outcome = "refused" | "accepted" | "refused in the run" | "solved";

/** Rejects with whatever is neither a result nor one of the library's errors. */
export async function attempt(target: string, seed: number, solves: boolean): Promise<Outcome> {
  let onError: Outcome = "refused";
  try {
    const problem = await trialOf(target, seed).parse();
    if (!problem || !solves || !isShort(problem)) return "accepted";
    onError = "refused in the run";
    const open = (): undefined => undefined;
    const { final } = await simulate(problem, { backend: "cpu", threads: 1, open, onNotice() {} });
    const { displacement, pressure } = final.fields();
    requireFinite([...displacement, ...pressure]);
    return "solved";
  } catch (error) {
    if (error instanceof PorogpuError) return onError;
    throw error;
  }
}
