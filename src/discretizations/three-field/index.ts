// porogpu/three-field: for those who compare iterations. `simulate` solves such cases without this module.
import * as z from "zod/mini";
import { checkCase } from "../../case/check.js";
import { number, object, oneOf, parse } from "../../case/schema-parts.js";
import { spansOf } from "../../case/stages.js";
import type { Case } from "../../case/types.js";
import { InputError } from "../../errors.js";
import { openBackends } from "../../run/backends.js";
import { Files } from "../../run/files.js";
import { loadInputs } from "../../run/inputs.js";
import { errorsOf, type ExactSolution } from "../hdiv/errors.js";
import { Posed } from "../posed.js";
import { Elastic } from "./blocks.js";
import { DEFAULT_MARGIN, refuseUnsupported } from "./discretise.js";
import { Loads, rightSideOf } from "./loads.js";
import { combined, Model } from "./model.js";
import { solveWhole } from "./monolithic.js";
import { Norms } from "./norms.js";
import { scaledIn } from "./parameters.js";
import { iterateExactly } from "./study.js";
import { ScaledSystem } from "./sweep.js";
import { System } from "./system.js";
import { solutionOf } from "./view.js";

export type { ExactSolution };

/** How a study solves. The case's `discretization.iteration` chooses the iteration. */
export interface IterationStudySettings {
  /** The share of the first residual at which it stops. Default 1e-8. */
  reduction?: number;
  /** The penalty is this times 2μ over an edge's length, or the root of a face's area. Default: the case's `penalty`. */
  edgePenalty?: number;
  /** Fixed stress divides by λ + 2μ/d, which is the default, or by λ + 2μ. */
  modulus?: "bulk" | "oedometric";
}

/** One step, solved with exact blocks. */
export interface IterationStudy {
  /** The number of sweeps. */
  iterations: number;
  /** Before the first sweep and after each, in the dual of the paper's norms. The first is 1. */
  residuals: number[];
  /** The factor by which the last sweep reduced the residual. */
  contraction: number;
  /** The paper's parameters without units, for the mesh's first cell: λ/2μ, R⁻¹ and C by network, and Uzawa's weights. */
  scaled: { lambda: number; inverseR: number[]; C: number[][]; L1: number; L2: number };
  /** The errors in the L² norm against a solution in m and Pa. */
  errors(exact: ExactSolution): { displacement: number; pressures: number[] };
  /** Factorises the whole system, and returns each field's distance from that solution, relative, in the paper's norms. */
  distances(): { displacement: number; flux: number; pressure: number };
}

const settingsSchema = object({
  reduction: z.optional(number("a number from 1e-15 to 1", (input) => input >= 1e-15 && input <= 1)),
  edgePenalty: z.optional(number("a number above 0", (input) => input > 0)),
  modulus: z.optional(oneOf("bulk", "oedometric")),
});

function parametersOf(system: System): IterationStudy["scaled"] {
  const { model, equations } = system;
  const { grid, networks } = model.posed;
  const [cell] = grid.gridCell;
  const { lambda, R, L1, L2 } = scaledIn(model, cell, equations.tau);
  const [capacity, alpha] = [system.capacityIn(cell), model.alpha.map((field) => field[cell])];
  const unit = (2 * networks[0].materials.of(cell).mu) / grid.measures[cell];
  const C = alpha.map((a, i) => alpha.map((b, j) => (unit * capacity.at(i, j)) / (a * b)));
  return { lambda, inverseR: R.map((value) => 1 / value), C, L1, L2 };
}

/**
 * Solves a case's first step from rest, in f64 on the CPU. A pressure that is only known up to a constant is allowed,
 * if the sources add up to nothing.
 */
export async function studyIteration(input: Case, given: IterationStudySettings = {}): Promise<IterationStudy> {
  const [problem, settings] = [checkCase(input), parse(settingsSchema, given, "settings")];
  const [{ discretization }, [span]] = [problem, spansOf(problem.time)];
  if (discretization?.name !== "three-field")
    throw new InputError("discretization", 'this study needs the name "three-field"');
  if (!span) throw new InputError("time", "a study needs a step");
  refuseUnsupported(problem);
  const { iteration = "gmres", penalty: margin = DEFAULT_MARGIN, blocks } = discretization;
  const { reduction = 1e-8, edgePenalty, modulus } = settings;
  if (blocks === "multigrid") throw new InputError("discretization.blocks", "a study solves its blocks exactly");
  for (const key of ["initial", "gravity", "solver"] as const)
    if (problem[key] !== undefined) throw new InputError(key, "a study does not take it");

  const posed = new Posed(problem, await loadInputs(problem, new Files({ onNotice: console.warn })));
  const model = new Model(posed, {
    penalty: edgePenalty ? { overSize: edgePenalty } : { margin },
    splitsLambda: false,
  });
  const stabilisation = iteration !== "fixed-stress" ? "uzawa" : modulus === "oedometric" ? modulus : iteration;
  const system = new System(model, { tau: span.tau, stores: true }, stabilisation);
  const [start, norms, tally] = [model.zeros(), new Norms(system), { solves: 0, iterations: 0 }];
  const load = rightSideOf(new Loads(model).at(span.tau, start), span.tau);
  const backends = await openBackends({ backend: "cpu", precision: "f64", threads: 1 }, model.unknowns);
  try {
    const scaled = new ScaledSystem(system, new Elastic(model, backends, "direct", tally), tally);
    const isAccelerated = iteration === "gmres";
    const { x, residuals, lacking } = await iterateExactly(
      scaled,
      norms,
      { load, start },
      { isAccelerated, reduction },
    );
    return {
      iterations: residuals.length - 1,
      residuals,
      contraction: residuals.length > 1 ? residuals.at(-1)! / residuals.at(-2)! : 0,
      scaled: parametersOf(system),
      errors: (exact) => errorsOf(posed, 1, solutionOf(model, x).at, exact),
      distances() {
        const direct = combined(start, 1, solveWhole(system, lacking));
        const [error, size] = [norms.of(combined(x, -1, direct)), norms.of(direct)];
        const [displacement, flux, pressure] = (["displacement", "flux", "pressure"] as const).map(
          (key) => error[key] && error[key] / size[key],
        );
        return { displacement, flux, pressure };
      },
    };
  } finally {
    backends.close();
  }
}
