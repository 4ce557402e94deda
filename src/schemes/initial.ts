import type { LinearOperator } from "../../kernels/backend.js";
import { InputError } from "../errors.js";
import { addScaled, combination, largestMagnitude } from "../linalg/arrays.js";
import type { Solver } from "../linalg/solver.js";
import { vectorOf } from "../linalg/vectors.js";
import { derivativeAt } from "./bdf-step.js";
import { schurComplement } from "./schur.js";
import { freeApart } from "./stack.js";
import { Stage } from "./stage.js";
import type { Solution, State, System } from "./system.js";
import type { Workspace } from "./workspace.js";

/** The initial state's error stays in the fluid content for good, while the state itself may decay. */
const EXTRA_ACCURACY = 1e-4;

/** A consistent state at t = 0: A u = f + Dᵀp. */
export async function initialState(workspace: Workspace): Promise<State> {
  const solution = await solutionAt(workspace, 0, workspace.system.initial);
  const amounts = new Float64Array(workspace.system.rates?.(solution).length ?? 0);
  return { ...solution, amounts, derivative: [] };
}

/** The state after a step of a start whose pressures are given. */
export async function givenState(workspace: Workspace, before: State, time: number): Promise<State> {
  const { system, tau } = workspace;
  if (!system.pressureAt) throw new InputError("scheme.start", '"given" needs an initial.pressure that depends on t');
  const p = system.pressureAt(time).slice();
  system.impose(time, { p });
  const solution = await solutionAt(workspace, time, p);
  const amounts = combination([1, tau], [before.amounts, system.rates?.(solution) ?? before.amounts]);
  return { ...solution, amounts, derivative: derivativeAt(solution, [before], tau) };
}

/** The entries that solve B p = g, as masks. B does not couple heat and fluids, and apart each is judged by its own size. */
function steadyParts(system: System, given: System["initial"], time: number): Float64Array[] {
  const { stack, isSteady, freePressure } = system;
  if (given !== "steady" && !(time === 0 && isSteady?.includes(true))) return [];
  const parts = stack?.heat === undefined ? [freePressure] : Object.values(freeApart(system, "initial"));
  if (given === "steady") return parts;
  return parts.map((free) => free.map((isFree, i) => (isSteady![stack!.fieldOf[i]] ? isFree : 0)));
}

async function solutionAt(workspace: Workspace, time: number, given: System["initial"]): Promise<Solution> {
  const { system, host, units, settings } = workspace;
  const { backend } = host;
  const accuracy = { relative: Math.max(EXTRA_ACCURACY * settings.tolerance, 1e-15), absolute: 0 };

  /** An operator's or a solver's product with `scale · values`. */
  const times = async (operator: LinearOperator | Solver, values: Float64Array, scale = 1): Promise<Float64Array> => {
    const [x, y] = [vectorOf(backend, values, scale), backend.vector(operator.rows)];
    await (operator as Solver).apply(x, y, accuracy);
    const product = await backend.read(y);
    x.release();
    y.release();
    return product;
  };

  const u = new Float64Array(system.A.free.length);
  const p = typeof given === "string" ? new Float64Array(system.freePressure.length) : given.slice();
  system.impose(time, { u });

  const isZero = (values: Float64Array): boolean => largestMagnitude(values) === 0;
  const steady = steadyParts(system, given, time);
  if (steady.length === 0 && [u, p, system.f(time)].every(isZero)) return { time, u, p, content: p.slice() };

  if (given === "undrained") {
    // No fluid has moved yet, not even across a drained boundary, so no pressure is fixed.
    const stage = await Stage.create(workspace, 0, schurComplement, p.slice().fill(1));
    stage.setting.budget.allowFor("undrained");
    const state = await stage.solve({ time, u, p, f: system.f(time), r: p.slice() });
    stage.release();
    return state;
  }

  const moveSolid = async (): Promise<void> => {
    const force = [system.f(time), await times(host.Dt, p, 1 / units.p), await times(host.A, u, 1 / units.u)];
    addScaled(u, units.u, await times(workspace.elastic.on(backend), combination([units.u, 1, -1], force)));
  };
  /** B p = g, times a time that brings it to order one. Returns the change as a multiple of the error allowed. */
  const moveFluid = async (free: Float64Array, seepage?: Float64Array): Promise<number> => {
    const B = workspace.diffusionTime;
    const rest = combination([B * units.p, -1], [system.g(time), await times(host.flow({ B }), p, 1 / units.p)]);
    if (seepage) addScaled(rest, B * units.p, seepage);
    const change = await times((await workspace.flowInverse({ B }, free)).on(backend), rest);
    addScaled(p, units.p, change);
    return (
      (units.p * largestMagnitude(change)) / (accuracy.relative * largestMagnitude(p.filter((_, i) => free[i]))) || 0
    );
  };

  const imposed = p.slice();
  if (steady.length > 0) system.impose(time, { p: imposed });
  imposed.forEach((value, i) => (given === "steady" || system.isSteady?.[system.stack!.fieldOf[i]]) && (p[i] = value));
  const settle = async (seepage?: Float64Array): Promise<number> => {
    let excess = 0;
    for (const free of steady) if (free.includes(1)) excess = Math.max(excess, await moveFluid(free, seepage));
    await moveSolid();
    return excess;
  };
  const { conductor } = workspace;
  if (!conductor || steady.length === 0) await settle();
  else {
    const { picard } = await import("./on-demand.js");
    await picard(workspace, u, time, async () => settle(await conductor.extraSource?.()));
  }
  const parts = [await times(host.D, u, 1 / units.u), await times(host.flow({ C: 1 }), p, 1 / units.p)];
  return { time, u, p, content: combination([1 / units.p, 1 / units.p], parts) };
}
