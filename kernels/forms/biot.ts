import { type Expr, sum } from "../expr.js";
import type { Form, Tensor } from "./form.js";

export const trace = (tensor: Tensor): Expr => sum(tensor.map((row, i) => row[i]));
const scaled = (tensor: Tensor, factor: Expr): Tensor => tensor.map((row) => row.map((entry) => entry.times(factor)));

/** Hooke's law: σ = μ (∇u + ∇uᵀ) + λ div u I. */
export function effectiveStress(gradient: Tensor, { lambda, mu }: Record<"lambda" | "mu", Expr>): Tensor {
  const volumetric = lambda.times(trace(gradient));
  return gradient.map((row, i) =>
    row.map((entry, j) => (i === j ? mu.times(2).times(entry).plus(volumetric) : mu.times(entry.plus(gradient[j][i])))),
  );
}

/** A: ∫ σ(u) : ∇v. */
export const elasticity: Form<"lambda" | "mu"> = {
  name: "elasticity",
  trial: "vector",
  test: "vector",
  coefficients: ["lambda", "mu"],
  terms: [{ trial: "gradient", test: "gradient", law: effectiveStress }],
};

/** D: ∫ α div u q. */
export const divergence: Form<"alpha"> = {
  name: "divergence",
  trial: "vector",
  test: "scalar",
  coefficients: ["alpha"],
  terms: [{ trial: "gradient", test: "value", law: (gradient, { alpha }) => [[alpha.times(trace(gradient))]] }],
};

/** Dᵀ: ∫ α p I : ∇v. */
export const pressureForce: Form<"alpha"> = {
  name: "pressure_force",
  trial: "scalar",
  test: "vector",
  coefficients: ["alpha"],
  terms: [
    {
      trial: "value",
      test: "gradient",
      law: ([[p]], { alpha }, identity) => scaled(identity, alpha.times(p)),
    },
  ],
};

/** C in cells, and the Robin term on facets: ∫ ρ p q. */
export const mass: Form<"density"> = {
  name: "mass",
  trial: "scalar",
  test: "scalar",
  coefficients: ["density"],
  terms: [{ trial: "value", test: "value", law: (p, { density }) => scaled(p, density) }],
};

/** The names of a symmetric tensor's entries, of which a plane one has the first three. */
const TENSOR_ENTRIES = ["xx", "yy", "xy", "zz", "yz", "xz"] as const;
export type TensorEntry = (typeof TENSOR_ENTRIES)[number];

/** B where the mobility is a tensor: ∫ K ∇p · ∇q. */
export function anisotropicDiffusion(dimension: number): Form<TensorEntry> {
  const entry = (i: number, j: number): TensorEntry => ("xyz"[Math.min(i, j)] + "xyz"[Math.max(i, j)]) as TensorEntry;
  const law = ([gradient]: Tensor, K: Record<TensorEntry, Expr>): Tensor => [
    gradient.map((_, i) => sum(gradient.map((slope, j) => K[entry(i, j)].times(slope)))),
  ];
  return {
    name: "anisotropic_diffusion",
    trial: "scalar",
    test: "scalar",
    coefficients: TENSOR_ENTRIES.slice(0, dimension === 2 ? 3 : 6),
    terms: [{ trial: "gradient", test: "gradient", law }],
  };
}

/** B: ∫ κ ∇p · ∇q. */
export const diffusion: Form<"mobility"> = {
  name: "diffusion",
  trial: "scalar",
  test: "scalar",
  coefficients: ["mobility"],
  terms: [{ trial: "gradient", test: "gradient", law: (gradient, { mobility }) => scaled(gradient, mobility) }],
};
