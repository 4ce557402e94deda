// Section 4.4 of R. Altmann, A. Mujahid and B. Unger, "Higher-order iterative decoupling for poroelasticity",
// arXiv:2311.14400, on the brain of examples/brain.
import { fileURLToPath } from "node:url";
import { simulate } from "porogpu";

const networks = ["arterial", "venous", "perivascular"];
const each = (...values) => Object.fromEntries(networks.map((name, k) => [name, values[k]]));

/** The paper starts from zero, against its own boundary data. Here they rise within the first tenth of the run. */
export function brain(scheme, steps) {
  const outside = "10 * (1 - exp(-(20 * t)^2))";
  const fluids = {
    alpha: each(0.4, 0.2, 0.4),
    storage: each(2.9e-4, 1.5e-5, 2.9e-4),
    permeability: each(3.74e-8, 3.74e-8, 1.43e-7),
  };
  return simulate(
    {
      mesh: { file: fileURLToPath(new URL("../../brain/brain.msh", import.meta.url)) },
      elements: "P1/P1",
      networks,
      exchange: [
        { between: ["arterial", "venous"], coefficient: 1e-3 },
        { between: ["arterial", "perivascular"], coefficient: 1e-4 },
      ],
      materials: { default: { lambda: 9.08e3, mu: 548, viscosity: 1, ...fluids } },
      boundaries: [
        { on: "skull", displacement: [0, 0, 0] },
        { on: "ventricles", normalLoad: `-${outside}` },
        { on: ["skull", "ventricles"], pressure: { venous: 0, perivascular: outside } },
      ],
      source: { arterial: "(1 - cos(2 * pi * t)) / 2" },
      time: { end: 1, steps },
      scheme,
    },
    { backend: "cpu", onNotice() {} },
  );
}

/** The largest of the networks' relative differences, in the Euclidean norm. */
export function difference(result, reference) {
  const [p, q] = [result, reference].map(({ final }) => final.fields().pressure);
  const norm = (values) => Math.sqrt(values.reduce((sum, value) => sum + value ** 2, 0));
  return Math.max(...networks.map((name) => norm(p[name].map((value, i) => value - q[name][i])) / norm(q[name])));
}
