// porogpu/hdg: for those who study the HDG method. `simulate` needs nothing from here.
import * as z from "zod/mini";
import { sizeOf } from "../../../kernels/operators.js";
import { checkCase } from "../../case/check.js";
import { number, object, oneOf, parse } from "../../case/schema-parts.js";
import { spansOf } from "../../case/stages.js";
import type { Case } from "../../case/types.js";
import { InputError } from "../../errors.js";
import { SparseLu } from "../../linalg/direct/lu.js";
import { openBackends } from "../../run/backends.js";
import { Files } from "../../run/files.js";
import { loadInputs } from "../../run/inputs.js";
import { auxiliarySpace, type FacetProblem } from "../hdiv/auxiliary.js";
import { errorsOf, type ExactSolution } from "../hdiv/errors.js";
import { Posed } from "../posed.js";
import { spacesFor, unknownsOf } from "./discretise.js";
import { Equations } from "./equations.js";
import { Loads } from "./loads.js";
import { defectsOf } from "./measures.js";
import { samplerOf } from "./view.js";
import { type FacetInverse, solidOn } from "./solid.js";

export type { ExactSolution };

/** How a study solves. */
export interface HdgStudySettings {
  /** How the preconditioner's two condensed blocks are inverted. `exact` keeps λ in the elastic one. Default `multigrid`. */
  blocks?: "multigrid" | "exact";
  /** The share of the preconditioned residual at which MINRES stops. Default 1e-8. */
  reduction?: number;
}

/** One step, solved. */
export interface HdgStudy {
  /** Of MINRES. */
  iterations: number;
  /** The free unknowns of (u, û) before condensation. */
  displacements: number;
  /** The errors in the L² norm: m and Pa, times the root of a volume. */
  errors(exact: ExactSolution): { displacement: number; pressures: number[] };
  /** The worst `mass` balance of any mode in any cell and the worst `jump` of a normal flux, as shares of their largest terms. */
  defects(): { mass: number; jump: number };
}

const settingsSchema = object({
  blocks: z.optional(oneOf("multigrid", "exact")),
  reduction: z.optional(number("a number from 1e-15 to 1", (input) => input >= 1e-15 && input <= 1)),
});

const same = (a: ArrayLike<number>, b: Float64Array | Uint32Array): boolean =>
  a.length === b.length && b.every((value, i) => value === a[i]);

/** Factorises, unless it is given the same matrix as the last time. */
function exactInverse(): FacetInverse {
  let last: (FacetProblem & { lu: SparseLu }) | undefined;
  return ({ host, scale, label }, problem) => {
    const { matrix, free } = problem;
    if (
      !last ||
      !same(last.matrix.values, matrix.values) ||
      !same(last.matrix.column, matrix.column) ||
      !same(last.free, free)
    )
      last = { ...problem, lu: new SparseLu(matrix, { free, label }) };
    const { lu } = last;
    return { ...sizeOf(matrix), apply: (b, x) => host.write(x, lu.solve(host.view(b)), 1 / scale) };
  };
}

/**
 * Solves the first step of each HDG case from rest, whatever its `initial` is, in f64 on the CPU. Cases in a row that
 * have the same solid share its exact factors.
 */
export async function studyHdg(cases: readonly Case[], given: HdgStudySettings = {}): Promise<HdgStudy[]> {
  if (!Array.isArray(cases)) throw new InputError("cases", "must be a list of cases");
  const { blocks, reduction = 1e-8 } = parse(settingsSchema, given, "settings");
  const [forSolid, forFluid] = [0, 1].map(() => (blocks === "exact" ? exactInverse() : auxiliarySpace));
  const studies: HdgStudy[] = [];
  for (const problem of cases.map((input: Case) => checkCase(input))) {
    const [{ discretization }, [span]] = [problem, spansOf(problem.time)];
    if (discretization?.name !== "hdg") throw new InputError("discretization", 'this study needs the name "hdg"');
    if (!span) throw new InputError("time", "a study needs a step");
    const posed = new Posed(problem, await loadInputs(problem, new Files({ onNotice: console.warn })));
    const spaces = spacesFor(posed, blocks !== "exact");
    posed.requireWellPosed();
    const backends = await openBackends({ backend: "cpu", precision: "f64" }, unknownsOf(spaces));
    try {
      const [{ tau }, { preconditioner }, loads] = [span, discretization, new Loads(spaces)];
      const solid = await solidOn(backends, spaces, forSolid);
      const equations = new Equations(backends, spaces, solid, {
        tau,
        isCoupled: true,
        preconditioner,
        invert: forFluid,
        isPlain: blocks === "exact",
      });
      const [loading, guess] = [loads.at(tau), loads.fixedIn(spaces.zeros(), tau)];
      const { state, iterations } = await equations.solve(guess, loads.rightSide(loading, tau), {
        relative: reduction,
        absolute: 0,
      });
      const held = [...posed.surfaces.values()].reduce((count, { held }) => count + held.length, 0);
      studies.push({
        iterations,
        displacements: unknownsOf(spaces, spaces.solid) - held * spaces.displacement.perFacet,
        errors: (exact) => errorsOf(posed, spaces.order, samplerOf(spaces, state), exact),
        defects: () => defectsOf(spaces, state, loading.supply, tau),
      });
    } finally {
      backends.close();
    }
  }
  return studies;
}
