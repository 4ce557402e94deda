import { checkCase } from "../case/check.js";
import type { Case, MeshSource } from "../case/types.js";
import { boxMesh } from "../mesh/box.js";
import { checkMesh } from "../mesh/check.js";
import { type Mesh, scaleMesh } from "../mesh/mesh.js";
import { parseMesh } from "../mesh/read.js";
import { biotFields } from "../models/biot-fields.js";
import { biotModel } from "../models/biot.js";
import type { State, System } from "../schemes/system.js";
import { checkOptions } from "./check-options.js";
import { Stopwatch } from "./clock.js";
import { drive } from "./driver.js";
import { readBytes } from "./files.js";
import type { RunOptions } from "./options.js";
import { Probes } from "./probes.js";
import type { Result, Step } from "./results.js";

async function loadMesh(source: MeshSource): Promise<Mesh> {
  if ("box" in source) return boxMesh(source.box);
  if ("file" in source) return scaleMesh(await parseMesh(await readBytes(source.file), source.file), source.scale ?? 1);
  checkMesh(source);
  return source;
}

/**
 * Solves a case. `mesh.file` is a path in Node and a URL in a page.
 * Rejects with an `InputError`, a `SolverError`, a `DeviceError`, or the reason of `options.signal`.
 */
export async function simulate(input: Case, options: RunOptions<Step> = {}): Promise<Result> {
  checkOptions(options);
  const problem = checkCase(input);
  const reading = new Stopwatch();
  const mesh = await loadMesh(problem.mesh);
  const read = reading.seconds;

  const stopwatch = new Stopwatch();
  const model = biotModel(problem, mesh);
  const probes = new Probes(model, problem.probes);
  const system: System = { ...model.system, watchedShare: (solution) => probes.share(solution) };
  const present = (state: State, index: number): Step => ({
    index,
    time: state.time,
    mesh,
    probes: probes.read(state),
    fields: () => biotFields(model, state),
    sample: (point) => probes.sample(state, point),
  });

  const { final, ...summary } = await drive({ system, settings: problem, options, stopwatch, present });
  return { ...summary, seconds: { ...summary.seconds, read }, probes: final.probes, final };
}
