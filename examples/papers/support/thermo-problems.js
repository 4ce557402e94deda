// The problems of R. Altmann, R. Maier and J. Schmeck, "Semi-explicit time discretization for linear
// thermo-poroelasticity", sections 6.2 and 6.4. The paper states no initial data or sources, so these are our own.
import { EigenvalueDecomposition, inverse, Matrix, solve } from "ml-matrix";
import { integrate, simulate } from "porogpu";
import { integral, normOfLinear } from "./integrals.js";
import { TOY_STIFFNESS } from "./toy.js";

/** Some runs are meant to be unstable. */
const OPTIONS = { precision: "f64", allowDivergence: true, onNotice() {} };

/** The paper's schemes, by their numbers. */
export const SCHEMES = {
  /** (2.6) */
  implicit: { name: "implicit", order: 1 },
  /** (4.2) */
  halfDecoupled: { name: "semi-explicit", order: 1 },
  /** (5.4) */
  fullyDecoupled: { name: "fully-decoupled" },
  /** (4.4) */
  damped: (omega, iterations) => ({ name: "iterative", order: 1, omega, iterations }),
  /** (5.1) */
  sigma: (sigma) => ({ name: "fully-decoupled", sigma }),
  /** (4.1) if the split is "together", (5.2) if "heat-first", and (5.3) if "flow-first" */
  stabilised: (split, iterations, stabilization = 1) => ({
    name: "fixed-stress",
    order: 1,
    extrapolate: false,
    split,
    iterations,
    stabilization,
  }),
};

/** Section 6.4 up to t = 0.1, from p = θ = 1. The error is the paper's e_T, against the exact solution. */
export async function toy(scheme, { alpha, capacity = 2, steps = 256, L = 3 }, options = OPTIONS) {
  const D = [0, 1].map(() => [2 * alpha, alpha, 2 * alpha]);
  const [B, C] = [Matrix.diag([2, 1]), Matrix.diag([2.5, capacity + 0.5]).sub(0.5)];
  const matrices = { A: TOY_STIFFNESS, B: B.to2DArray(), C: C.to2DArray(), D, L: Matrix.diag([L, L]).to2DArray() };
  const settings = { time: { end: 0.1, steps }, scheme, solver: { tolerance: 1e-14 } };
  const result = await integrate({ ...matrices, temperatures: 1, initial: { pressure: [1, 1] }, ...settings }, options);

  // (C + D A⁻¹ Dᵀ) z' = −B z
  const response = solve(TOY_STIFFNESS, new Matrix(D).transpose());
  const { realEigenvalues, eigenvectorMatrix: V } = new EigenvalueDecomposition(
    solve(new Matrix(D).mmul(response).add(C), B),
  );
  const decay = Matrix.diag(realEigenvalues.map((rate) => Math.exp(-0.1 * rate)));
  const z = V.mmul(decay).mmul(inverse(V)).mmul(Matrix.ones(2, 1));
  const u = response.mmul(z);
  const energy = (v) => Math.sqrt(v.dot(new Matrix(TOY_STIFFNESS).mmul(v)));
  const exact = z.to1DArray();
  const error = exact.reduce(
    (sum, value, k) => sum + Math.abs(result.final.p[k] / value - 1),
    energy(Matrix.columnVector(result.final.u).sub(u)) / energy(u),
  );
  return { ...result, values: [...result.final.p], exact, error };
}

const ROCK = { lambda: 1.2e10, mu: 6e9, alpha: 0.97, storage: 7.8e3, permeability: 633, viscosity: 1 };
const HEAT = { thermalStress: 3.96e6, poreExpansion: 3.03e-11, heatCapacity: 920, thermalConductivity: 100 };

/** Section 6.2. With a reference temperature of 1, the paper's θ is the temperature less 1. */
export function geothermal(scheme, steps, options = OPTIONS) {
  const bump = "sin(pi * x) * sin(pi * y)";
  return simulate(
    {
      mesh: { box: { size: [1, 1], cells: [8, 8] } },
      elements: "P1/P1",
      referenceTemperature: 1,
      materials: { default: { ...ROCK, ...HEAT } },
      boundaries: [{ on: ["xmin", "xmax", "ymin", "ymax"], displacement: [0, 0], pressure: 0, temperature: 1 }],
      initial: { pressure: bump, temperature: `1 + ${bump}` },
      time: { end: 1, steps },
      scheme,
      solver: { tolerance: 1e-8 },
    },
    options,
  );
}

let reference;

/** Its e_T, against a run of order 5. */
export async function geothermalError(scheme, steps) {
  const { final } = await geothermal(scheme, steps);
  reference ??= (await geothermal({ name: "implicit", order: 5 }, 64)).final.fields();
  const [found, { mesh }] = [final.fields(), final];
  const energy = (valueAt) =>
    Math.sqrt(
      integral(mesh, (_, linear) => {
        const [[, xx, xy], [, yx, yy]] = [0, 1].map((c) => linear((point) => valueAt(2 * point + c)));
        return ROCK.lambda * (xx + yy) ** 2 + ROCK.mu * (2 * xx ** 2 + 2 * yy ** 2 + (xy + yx) ** 2);
      }),
    );
  const relative = (norm, name, rest = 0) =>
    norm((i) => found[name][i] - reference[name][i]) / norm((i) => reference[name][i] - rest);
  const size = (valueAt) => normOfLinear(mesh, valueAt);
  return relative(energy, "displacement") + relative(size, "pressure") + relative(size, "temperature", 1);
}
