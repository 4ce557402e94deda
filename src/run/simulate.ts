import { checkCase } from "../case/check.js";
import type { Case, MeshSource } from "../case/types.js";
import { InputError } from "../errors.js";
import { type Location, Locator, valueAt } from "../fem/evaluate.js";
import { boxMesh } from "../mesh/box.js";
import { checkMesh } from "../mesh/check.js";
import { type Mesh, scaleMesh } from "../mesh/mesh.js";
import { parseMesh } from "../mesh/read.js";
import { biotFields } from "../models/biot-fields.js";
import { biotModel } from "../models/biot.js";
import { requireComponents } from "../models/groups.js";
import type { State } from "../schemes/system.js";
import { checkOptions } from "./check-options.js";
import { Stopwatch } from "./clock.js";
import { drive } from "./driver.js";
import { readBytes } from "./files.js";
import type { RunOptions } from "./options.js";
import type { Result, Sample, Step } from "./results.js";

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
  let locator: Locator | undefined;
  const locate = (point: readonly number[], place: string): Location => {
    requireComponents(point, mesh.dimension, place);
    const location = (locator ??= new Locator(model.pressure.grid)).find(point);
    if (!location) throw new InputError(place, `the point (${point.join(", ")}) lies outside the mesh`);
    return location;
  };
  const probes = Object.entries(problem.probes ?? {}).map(([name, point]) => ({
    name,
    at: locate(point, `probes.${name}`),
  }));

  const present = (state: State, index: number): Step => {
    const sampleAt = (location: Location): Sample => ({
      displacement: valueAt(model.displacement, state.u, mesh.dimension, location),
      pressure: valueAt(model.pressure, state.p, 1, location)[0],
    });
    return {
      index,
      time: state.time,
      mesh,
      probes: Object.fromEntries(probes.map(({ name, at }) => [name, sampleAt(at)])),
      fields: () => biotFields(model, state),
      sample: (point) => sampleAt(locate(point, "sample")),
    };
  };

  const { final, ...summary } = await drive({ system: model.system, settings: problem, options, stopwatch, present });
  return { ...summary, seconds: { ...summary.seconds, read }, probes: final.probes, final };
}
