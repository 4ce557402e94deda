// The gallery's exact solutions. One follows the edits that its series has parameters for, and ends at any other.
import * as series from "../../../examples/verification/series.js";
import { type MaterialValues, resolveMaterial } from "../../case/material.js";
import { spansOf } from "../../case/stages.js";
import type { Case } from "../../case/types.js";

export interface ExactSolution {
  at: series.Series;
  /** Where to evaluate it for a plot. */
  times: number[];
}

/** Enough for a smooth curve. */
const POINTS = 240;

const sizeOf = ({ mesh }: Case): number[] => ("box" in mesh ? mesh.box.size : []);
const loadOf = ({ boundaries = [] }: Case): number =>
  Number(boundaries.at(-1)?.normalLoad ?? boundaries.at(-1)?.rigidPlate?.force);

/** By the name of the gallery's case. */
const SERIES: Record<string, ((material: series.SeriesMaterial, problem: Case) => series.Series) | undefined> = {
  "terzaghi.yaml": (material, problem) =>
    series.terzaghi(material, { height: sizeOf(problem)[1], load: loadOf(problem) }),
  "mandel.yaml": (material, problem) => series.mandel(material, { width: sizeOf(problem)[0], force: loadOf(problem) }),
  "cryer.yaml": (material, problem) => series.cryer(material, { radius: 1, load: loadOf(problem) }),
  "barry-mercer.yaml": (material, problem) =>
    series.barryMercer(material, {
      size: sizeOf(problem),
      at: problem.pointSources![0].at,
      rate: 1e-5,
      frequency: (2 * Math.PI) / 40,
    }),
};

/** The paths of the values that the series take as parameters, if they are numbers. */
const PARAMETER =
  /^(mesh\.box\.(size|cells)\.\d|pointSources\.0\.at\.\d|boundaries\.\d+\.(normalLoad|rigidPlate\.force))$/;
/** These change how a problem is solved or reported, but not the problem. Materials are judged apart. */
const NOT_COMPARED = /^(\$schema|time|scheme|solver|adapt|elements|mass|probes|materials)$/;

/** All of a case that its series takes for granted. A key that is unknown here counts, so it errs on the safe side. */
function assumptionsOf(value: unknown, path = ""): string[] {
  if (value === undefined || NOT_COMPARED.test(path)) return [];
  if (typeof value === "number" && PARAMETER.test(path)) return [path];
  if (typeof value !== "object" || value === null) return [`${path} = ${JSON.stringify(value)}`];
  return Object.entries(value)
    .flatMap(([key, part]) => assumptionsOf(part, path ? `${path}.${key}` : key))
    .sort();
}

/** The series need one material, the same everywhere and in every direction. */
function uniformMaterial({ materials }: Case): series.SeriesMaterial | undefined {
  const { default: material, ...others } = materials;
  if (Object.keys(others).length > 0 || Object.values(material).some((value) => typeof value !== "number")) return;
  const k = material.permeability;
  const values = { ...material, permeability: [k, k, k, 0, 0, 0] } as MaterialValues;
  const { mobility, ...resolved } = resolveMaterial(values, (cause) => {
    throw new RangeError(cause);
  });
  return { ...resolved, mobility: mobility[0] };
}

/** Evenly through each stage. */
function timesOf({ time }: Case): number[] {
  const spans = spansOf(time);
  const count = Math.ceil(POINTS / spans.length);
  return spans.flatMap(({ start, end }) =>
    Array.from({ length: count }, (_, k) => start + ((end - start) * (k + 1)) / count),
  );
}

/** @param edited A case that a run has accepted. */
export function exactSolution(name: string, original: Case, edited: Case): ExactSolution | undefined {
  const seriesOf = SERIES[name];
  if (!seriesOf || edited.time === "steady") return undefined;
  if (String(assumptionsOf(edited)) !== String(assumptionsOf(original))) return undefined;
  const material = uniformMaterial(edited);
  return material && { at: seriesOf(material, edited), times: [0, ...timesOf(edited)] };
}
