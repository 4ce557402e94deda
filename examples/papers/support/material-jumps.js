// Steady problems on a square of two materials. Each is driven by fixed values alone, so the square of its error in
// the energy norm is the excess of its energy over the true one.
import { simulate } from "porogpu";

export const LAYOUTS = {
  layer: "y < 0.5",
  inclusion: "abs(x - 0.5) < 0.25 and abs(y - 0.5) < 0.25",
  checkerboard: "(x - 0.5) * (y - 0.5) > 0",
};

/** The energy and estimate of the `flow` or the `solid`, whose mobility or moduli are `contrast` times larger in a region. */
export async function acrossJump(field, layout, contrast, n, settings = {}) {
  const isFlow = field === "flow";
  const material = (factor) => {
    const [modulus, permeability] = isFlow ? [1, factor] : [factor, 1];
    return { lambda: modulus, mu: modulus, alpha: 0, storage: 1, permeability, viscosity: 1 };
  };
  const problem = {
    mesh: { box: { size: [1, 1], cells: [n, n] } },
    select: { regions: { other: LAYOUTS[layout] }, boundaries: { outlet: "x == 1 and y >= 0.75" } },
    materials: { default: material(1), other: material(contrast) },
    boundaries: [
      { on: "xmin", displacement: [0, 0], pressure: 0 },
      // Along whole layers the elements would be exact.
      { on: layout === "layer" ? "outlet" : "xmax", displacement: [+!isFlow, 0], pressure: +isFlow },
    ],
    time: "steady",
    adapt: {},
    ...settings,
  };
  const { final, adaptation } = await simulate(problem, { backend: "cpu", precision: "f64", onNotice() {} });
  const { outflow, reaction } = final.balance().boundaries.xmin;
  return { energy: Math.abs(isFlow ? outflow : reaction[0]), estimate: adaptation.estimate.total };
}

/** For the flow through a checkerboard it is the geometric mean, by Keller's duality. Else it is that of a far better run. */
export async function trueEnergy(field, layout, contrast) {
  if (field === "flow" && layout === "checkerboard") return Math.sqrt(contrast);
  const adapt = { tolerance: 0.002, mesh: { fraction: 0.7, maxCells: 1200 } };
  return (await acrossJump(field, layout, contrast, 4, { elements: "P3/P2", adapt })).energy;
}

export const errorOf = ({ energy }, exact) => Math.sqrt(energy / exact - 1);
