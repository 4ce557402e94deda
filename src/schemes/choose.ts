import type { SchemeSettings } from "../case/settings.js";
import { automatic } from "./auto.js";
import { roughnessOf } from "./bdf-step.js";
import { bdf } from "./bdf.js";
import { holdsOrigin, type Reporter, type Scheme } from "./scheme.js";
import { schurComplement } from "./schur.js";
import type { Workspace } from "./workspace.js";

type Name = NonNullable<SchemeSettings["name"]>;

/** The settings that each scheme reads, beyond its name, order and start. */
const KEYS: Record<Name, readonly (keyof SchemeSettings)[]> = {
  auto: [],
  iterative: ["iterations", "omega", "relaxation", "extrapolate"],
  "semi-explicit": ["omega", "extrapolate"],
  "fixed-stress": [
    "stabilization",
    "split",
    "iterations",
    "extrapolate",
    "toleranceFactor",
    "changeTolerance",
    "residualTolerance",
  ],
  "fully-decoupled": ["sigma"],
  implicit: ["method"],
  radau: [],
  "crank-nicolson": ["method"],
  partitioned: ["split", "method"],
};

/** Beyond this roughness, a high order is more likely to ring than to gain. */
const ROUGH = 0.2;

/** Builds the scheme that the settings ask for. If that may ring, it tells of steps that are too long for their data. */
export async function chooseScheme(
  workspace: Workspace,
  settings: SchemeSettings,
  reporter: Reporter,
): Promise<Scheme> {
  const scheme = await namedScheme(workspace, settings, reporter);
  const { name } = scheme.summary;
  const isTrapezoidal = name === "crank-nicolson" || name === "partitioned";
  if (scheme.order <= 2 && !isTrapezoidal) return scheme;
  const [what, instead] = isTrapezoidal ? [`"${name}"`, '"implicit"'] : [`order ${scheme.order}`, "order 2"];
  return {
    ...scheme,
    async step(past, time) {
      const state = await scheme.step(past, time);
      // A sudden load leaves its mark on the first history, which says nothing of the steps after it.
      if (!holdsOrigin(past) && roughnessOf(state, past) > ROUGH) {
        reporter.notice(
          `The pressure is too rough for ${what} at these steps, and may ring. End a stage where a ` +
            `load jumps or bends, take shorter steps, or use ${instead}.`,
        );
      }
      return state;
    },
  };
}

async function namedScheme(workspace: Workspace, settings: SchemeSettings, reporter: Reporter): Promise<Scheme> {
  const { name = "auto", order = orderOf(settings), startSteps, start, ...rest } = settings;
  const given = Object.entries(rest).filter(([, value]) => value !== undefined) as [keyof SchemeSettings, unknown][];
  const unread = given.filter(([key]) => !KEYS[name].includes(key)).map(([key]) => `scheme.${key}`);
  if (unread.length > 0) reporter.notice(`The scheme "${name}" ignores ${unread.join(" and ")}.`);
  const own = {
    name,
    order,
    startSteps,
    start,
    ...Object.fromEntries(given.filter(([key]) => KEYS[name].includes(key))),
  };

  if (name === "auto") return automatic(workspace, order, { startSteps, start });
  if (name === "iterative" || name === "semi-explicit")
    return (await import("./on-demand.js")).iterative(workspace, own, reporter);
  if (name === "fixed-stress") return (await import("./on-demand.js")).fixedStress(workspace, own, reporter);
  if (name === "fully-decoupled") return (await import("./on-demand.js")).fullyDecoupled(workspace, own, reporter);
  if (name === "radau") return (await import("./on-demand.js")).radau(workspace, own, reporter);
  const method = settings.method === "minres" ? (await import("./on-demand.js")).monolithic : schurComplement;
  if (name === "crank-nicolson") return (await import("./on-demand.js")).crankNicolson(workspace, own, method);
  if (name === "partitioned") return (await import("./on-demand.js")).partitioned(workspace, own, method, reporter);
  return bdf(workspace, { summary: { name, order, iterations: null, omega: null }, startSteps, start, method });
}

/** The order that the settings ask for, or their scheme's default. */
export function orderOf({
  name,
  order = name === "fully-decoupled" ? 1 : name === "radau" ? 3 : 2,
}: SchemeSettings = {}): NonNullable<SchemeSettings["order"]> {
  return order;
}
