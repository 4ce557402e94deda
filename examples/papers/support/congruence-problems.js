// The problems of E. Piersanti, J. J. Lee, T. Thompson, K.-A. Mardal and M. E. Rognes, "Parameter robust
// preconditioning by congruence for multiple-network poroelasticity", doi:10.1137/20M1326751.

const both = (value) => ({ a: value, b: value });
const TWO_NETWORKS = { networks: ["a", "b"], formulation: "total-pressure" };

/** Example 4.1. The paper does not say where the square is clamped. */
export function square({ cells, K2 = 1, exchange = 1, lambda = 1, storage = 1 }) {
  const fluids = { alpha: both(0.5), storage: both(storage), permeability: { a: 1, b: K2 }, viscosity: 1 };
  return {
    mesh: { box: { size: [1, 1], cells: [cells, cells] } },
    ...TWO_NETWORKS,
    exchange: [{ between: ["a", "b"], coefficient: exchange }],
    materials: { default: { lambda, mu: 1, ...fluids } },
    boundaries: [
      { on: ["xmin", "xmax"], displacement: [0, 0] },
      { on: ["xmin", "xmax", "ymin", "ymax"], pressure: both(0) },
    ],
    time: { end: 1, steps: 1 },
  };
}

/** Its 36 sets of parameters. */
export const PARAMETERS = [1e-6, 1e-2, 1, 1e6].flatMap((K2) =>
  [1e-6, 1, 1e6].flatMap((exchange) => [1, 1e2, 1e6].map((lambda) => ({ K2, exchange, lambda }))),
);

/** Example 4.7. */
export function footing(cells, exchange) {
  const fluids = { alpha: both(0.5), storage: both(0), permeability: both(1e-6), viscosity: 1 };
  return {
    mesh: { box: { size: [1, 1, 1], cells: [cells, cells, cells] } },
    select: { boundaries: { footing: "z >= 1 and abs(x - 0.5) <= 0.25 and abs(y - 0.5) <= 0.25" } },
    ...TWO_NETWORKS,
    exchange: [{ between: ["a", "b"], coefficient: exchange }],
    materials: { default: { young: 3e4, poisson: 0.45, ...fluids } },
    boundaries: [
      { on: "zmin", displacement: [0, 0, 0] },
      { on: ["zmin", "xmin", "xmax", "ymin", "ymax"], pressure: both(0) },
      { on: "footing", normalLoad: "0.1 * (t > 0)" },
    ],
    time: { end: 0.5, steps: 5 },
  };
}
