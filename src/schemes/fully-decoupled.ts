import type { SchemeSettings } from "../case/settings.js";
import { InputError } from "../errors.js";
import { addScaled } from "../linalg/arrays.js";
import type { AnyOperator } from "../linalg/solver.js";
import { update } from "../linalg/vectors.js";
import { derivativeAt } from "./bdf-step.js";
import { coarsely, MEASUREMENT_MARGIN, measureResponse } from "./coupling.js";
import { blameByComparison, guarded, TOO_LONG } from "./guard.js";
import type { Reporter, Scheme } from "./scheme.js";
import { freeApart } from "./stack.js";
import { type Method, Stage } from "./stage.js";
import type { Workspace } from "./workspace.js";

type Parts = readonly Float64Array[];

/** Elasticity with the last step's fields, and then flow and heat, neither of which sees the other's correction. */
function apart(parts: Parts, sigma: number, omega: number): Method {
  return async (setting) => {
    const { workspace, h, budget } = setting;
    const { backend, D, Dt } = workspace.working;
    Object.assign(setting, { conservesFluid: false, followsPermeability: true });
    budget.allowForSweeps(omega);
    const solvers = [];
    for (const free of parts) solvers.push((await workspace.flowInverse({ C: sigma, B: h }, free)).on(backend));
    const [flow, heat] = solvers;
    const [force, rest, theta] = [Dt.rows, D.rows, D.rows].map((length) => backend.vector(length));

    return async ({ a, b, u, p, follow }) => {
      Dt.apply(p, force);
      update(backend, force, 1, a);
      await budget.solve("u", workspace.elasticSolver, force, u);
      await follow?.();
      D.apply(u, rest);
      update(backend, rest, 1, b, -1);
      await budget.solve("p", flow, rest, p);
      await budget.solve("p", heat, rest, theta);
      update(backend, p, 1, theta);
    };
  };
}

/**
 * The largest eigenvalue of (σE + τB/4)⁻¹ (C + D A⁻¹ Dᵀ), where E is C without its coupling of fluid and heat.
 * An error that changes its sign in every step grows if that is above 2.
 */
async function measureStrength(workspace: Workspace, parts: Parts, sigma: number): Promise<number> {
  const { backend } = workspace.device;
  const weights = { C: sigma, B: workspace.tau / 4 };
  const [flow, heat] = [await workspace.flowInverse(weights, parts[0]), await workspace.flowInverse(weights, parts[1])];
  const theta = backend.vector(flow.plain.rows);
  const inverse: AnyOperator = {
    rows: theta.length,
    columns: theta.length,
    async apply(r, z) {
      await flow.plain.apply(r, z);
      await heat.plain.apply(r, theta);
      update(backend, z, 1, theta);
    },
  };
  return measureResponse(workspace, inverse, { plus: workspace.device.flow({ C: 1 }) });
}

/** Altmann, Maier and Schmeck's (5.4), and for σ ≠ 1 Kolesov and Vabishchevich's splitting, their (5.1). */
export async function fullyDecoupled(
  workspace: Workspace,
  { order, sigma = 1 }: SchemeSettings,
  reporter: Reporter,
): Promise<Scheme> {
  const { system, tau } = workspace;
  const parts = Object.values(freeApart(system, "scheme.name"));
  if (order !== 1) throw new InputError("scheme.order", '"fully-decoupled" has order 1 only');
  const bound = (system.totalPressure ? undefined : system.bounds?.omegaApart) ?? Infinity;
  const isProven = sigma > (1 + bound) / 2;
  const strength = isProven ? undefined : await measureStrength(workspace, parts, sigma);
  const omega = strength === undefined ? bound : Math.max(sigma * strength - 1, 0);
  const safe = coarsely((1 + Math.min(MEASUREMENT_MARGIN * omega, bound)) / 2 + 0.01);
  const advice =
    `σ = ${sigma} (scheme.sigma) is too small for the coupling strength ω = ${Number(omega.toPrecision(3))}. ` +
    `Use sigma: ${bound < Infinity ? coarsely((1 + bound) / 2 + 0.01) : safe}, or the iterative or the implicit scheme.`;
  const isUnstable = strength !== undefined && strength >= 2;
  if (isUnstable) reporter.notice(`Warning: the run may be unstable: ${advice}`);

  const stage = await Stage.create(workspace, tau, apart(parts, sigma, omega));
  const step: Scheme["step"] = async ({ history: [last], origin }, time) => {
    stage.setOrigin(origin);
    // With z⁺ = z + τz' + δ, what the scheme lags is all in the prediction, and δ meets σE + τB alone.
    const [u, p, r, amounts] = [last.u, last.p, last.content, last.amounts].map((values) => values.slice());
    for (const { weight, of } of last.derivative) addScaled(p, tau * weight, of.p);
    system.impose(time, { u, p });
    addScaled(r, tau, system.g(time));
    const solution = await stage.solve({ time, u, p, firstPressure: last.p, f: system.f(time), r });
    if (system.rates) addScaled(amounts, tau, system.rates(solution));
    return { ...solution, amounts, derivative: derivativeAt(solution, [last], tau) };
  };
  const summary = { name: "fully-decoupled", order, iterations: 1, omega } as const;
  const scheme = { summary, order, start: step, step };
  if (isUnstable)
    return guarded(scheme, workspace, reporter, ({ kinds }) => (kinds.includes("alternating") ? advice : undefined));
  if (!system.permeability) return scheme;
  return guarded(scheme, workspace, reporter, blameByComparison(workspace, "pressure", TOO_LONG));
}
