// One consolidation problem for all discretisations: a smooth load, applied smoothly, on a square that drains through its top.
import { simulate } from "porogpu";

export function commonCase(cells, steps, more = {}) {
  return {
    mesh: { box: { size: [1, 1], cells: [cells, cells] } },
    materials: {
      default: {
        young: 1e7,
        poisson: 0.25,
        alpha: 0.9,
        biotModulus: 1e8,
        permeability: 1e-13,
        viscosity: 1e-3,
        density: 2000,
      },
    },
    boundaries: [
      { on: "ymin", displacement: [null, 0] },
      { on: ["xmin", "xmax"], displacement: [0, null] },
      { on: "ymax", normalLoad: "1e4 * (1 + cos(pi * x)) * (1 - exp(-(t / 40)^2))", pressure: 0 },
    ],
    time: { end: 100, steps },
    ...more,
  };
}

/** They lie on no edge of the meshes above. */
const POINTS = Array.from({ length: 200 }, (_, k) =>
  [(0.5 + k * 0.7548776662) % 1, (0.5 + k * 0.569840291) % 1].map((x) => 0.001 + 0.997 * x),
);

const references = {};

/** The root mean square errors of a final step, relative, against cubic Taylor–Hood elements and Radau IIA of order 5. */
export async function errorsOf(final, cells = 12) {
  references[cells] ??= simulate(commonCase(cells, cells, { elements: "P3/P2", scheme: { name: "radau", order: 5 } }), {
    backend: "cpu",
  });
  const { final: exact } = await references[cells];
  const errorOf = (key) => {
    const [ours, theirs] = [final, exact].map((step) => POINTS.flatMap((point) => step.sample(point)[key]));
    return Math.hypot(...ours.map((value, k) => value - theirs[k])) / Math.hypot(...theirs);
  };
  return { displacement: errorOf("displacement"), pressure: errorOf("pressure") };
}
