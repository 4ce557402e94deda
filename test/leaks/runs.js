// The ways in which a run can end, each as a function of its case and options.
import { simulate } from "../../dist/index.js";

class Interruption extends Error {}

function interrupt() {
  throw new Interruption();
}

const withLoad = (problem, normalLoad) => ({
  ...problem,
  boundaries: [...problem.boundaries, { on: "ymax", normalLoad }],
});

/** Each with the outcome that it must have. There are seven, so that they pair up with every backend in turn. */
export const ENDINGS = [
  ["finished", (problem, options) => simulate(problem, options)],
  [
    "finished",
    (problem, options) => simulate(problem, { ...options, onStep: (step) => [step.balance(), step.fields()] }),
  ],
  [
    "Interruption",
    (problem, options) => {
      const controller = new AbortController();
      const onStep = () => controller.abort(new Interruption());
      return simulate(problem, { ...options, signal: controller.signal, onStep });
    },
  ],
  [
    "Interruption",
    // Loads are evaluated inside a step, so this abort arrives in the middle of one.
    (problem, options) => {
      const controller = new AbortController();
      const load = (x, y, z, t) => (t > 0 && controller.abort(new Interruption()), 1);
      return simulate(withLoad(problem, load), { ...options, signal: controller.signal });
    },
  ],
  [
    "Interruption",
    (problem, options) => simulate(problem, { ...options, onStep: ({ index }) => index === 1 && interrupt() }),
  ],
  ["InputError", (problem, options) => simulate(withLoad(problem, "sqrt(0.5 - t)"), options)],
  [
    "SolverError",
    (problem, options) => {
      const materials = { default: { ...problem.materials.default, storage: 1e-3, permeability: 1e-4 } };
      return simulate(
        { ...problem, materials, scheme: { name: "semi-explicit" }, time: { end: 1, steps: 30 } },
        options,
      );
    },
  ],
];

export function outcomeOf(run) {
  return run.then(
    ({ final }) => (final.balance(), "finished"),
    (error) => (error instanceof Interruption ? "Interruption" : error.name),
  );
}

export function columnOn(mesh) {
  return {
    mesh,
    materials: { default: { lambda: 2, mu: 1, alpha: 1, storage: 0.5, permeability: 1, viscosity: 1 } },
    boundaries: [
      { on: "ymin", displacement: [0, 0] },
      { on: "ymax", normalLoad: "1 + t", pressure: 0 },
    ],
    time: [
      { end: 0.1, steps: 1 },
      { end: 1, steps: 2 },
    ],
    probes: { middle: [0.5, 0.5] },
  };
}
