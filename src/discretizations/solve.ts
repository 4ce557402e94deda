import type { Discretization } from "../case/discretization.js";
import { spansOf } from "../case/stages.js";
import type { Case } from "../case/types.js";
import { InputError } from "../errors.js";
import { NO_CHECKPOINTS, refuse } from "../run/checkpoint/container.js";
import { drive } from "../run/driver.js";
import type { Inputs } from "../run/inputs.js";
import type { Fluids, Step } from "../run/results.js";
import type { Caller, Solved } from "../run/simulate.js";
import { workOf } from "../run/system-run.js";
import type { Discretise, Moment, View } from "./discrete.js";
import { Posed } from "./posed.js";
import { balanceOf, countedFrom, fieldsOf, sampleOf } from "./steps.js";

const MODULES: Record<Discretization["name"], () => Promise<{ discretise: Discretise }>> = {
  "three-field": () => import("./three-field/discretise.js"),
  iga: () => import("./iga/discretise.js"),
  polydg: () => import("./polydg/discretise.js"),
  hdg: () => import("./hdg/discretise.js"),
};

/** Solves a checked case by the discretisation that it names. */
export async function solveDiscretized(problem: Case, inputs: Inputs, caller: Caller): Promise<Solved> {
  if (caller.options.resume) refuse(NO_CHECKPOINTS);
  const { discretise } = await MODULES[problem.discretization!.name]();
  const posed = new Posed(problem, inputs);
  const discrete = await discretise(posed, caller.notices.add);
  const locate: Posed["locate"] = (point, place) => discrete.locate?.(point, place) ?? posed.locate(point, place);
  const probes = Object.entries(problem.probes ?? {}).map(
    ([name, point]) => [name, locate(point, `probes.${name}`)] as const,
  );
  const { unknowns, scheme } = discrete;
  const spans = spansOf(problem.time);
  const steps = spans.reduce((count, span) => count + span.steps, 0);
  const tallies = { elastic: { solves: 0, iterations: 0 }, flow: { solves: 0, iterations: 0 } };
  let origin: View | undefined;

  const [result] = await drive<Moment, Step<Fluids>>(
    {
      unknowns,
      march: ({ host, device }, reporter, after) => discrete.march({ host, device, reporter, tallies }, after),
      reach(moment) {
        if (posed.isOrigin) origin ??= discrete.view(moment);
        return { time: moment.time, steps, size: moment.size };
      },
      present(moment) {
        const view = origin ? countedFrom(discrete.view(moment), origin) : discrete.view(moment);
        return {
          index: moment.step,
          time: moment.time,
          mesh: inputs.mesh,
          probes: Object.fromEntries(probes.map(([name, at]) => [name, sampleOf(posed, view, at)])),
          fields: () => fieldsOf(posed, view),
          balance: () => balanceOf(posed, view),
          sample: (point) => sampleOf(posed, view, locate(point, "sample")),
          checkpoint() {
            throw new InputError("discretization", NO_CHECKPOINTS);
          },
        };
      },
    },
    caller,
  );
  const stages = spans.map(({ end, steps }) => ({ end, steps, scheme }));
  return { ...result, scheme, stages, work: { ...workOf(tallies), ...result.work }, formulation: "displacement" };
}
