// What goes with each case: its series, where and when the two are compared, and its meshes for refinement.
import { boxMesh } from "porogpu";
import { barryMercer, cryer, mandel, terzaghi } from "./series.js";
import { heatedColumn } from "./thermal-series.js";

/** The material of a case, as the series take it. */
function materialOf({ materials }) {
  const { young, poisson, alpha, biotModulus, storage = 1 / biotModulus, permeability, viscosity } = materials.default;
  const mu = young / (2 * (1 + poisson));
  return { lambda: (2 * mu * poisson) / (1 - 2 * poisson), mu, alpha, storage, mobility: permeability / viscosity };
}

function thermalMaterialOf(problem) {
  const { thermalExpansion, poreExpansion, heatCapacity, thermalConductivity } = problem.materials.default;
  const material = materialOf(problem);
  const beta = thermalExpansion * (3 * material.lambda + 2 * material.mu);
  return { ...material, beta, poreExpansion, heatCapacity, conductivity: thermalConductivity };
}

/** An octant of the unit ball: a cube, each of whose shells is pulled onto a sphere. */
export function octantMesh(cells) {
  const cube = boxMesh({ size: [1, 1, 1], cells: [cells, cells, cells] });
  const points = cube.points.slice();
  for (let first = 3; first < points.length; first += 3) {
    const point = points.subarray(first, first + 3);
    const radius = Math.max(...point);
    // Equal angles, where equal steps along the cube's face would crowd its corner.
    const direction = point.map((coordinate) => Math.tan((Math.PI * coordinate) / (4 * radius)));
    point.set(direction.map((component) => (radius * component) / Math.hypot(...direction)));
  }
  const { xmin, ymin, zmin, xmax, ymax, zmax } = cube.boundaries;
  return { ...cube, points, boundaries: { xmin, ymin, zmin, surface: Uint32Array.from([...xmax, ...ymax, ...zmax]) } };
}

const finerBox = ({ mesh: { box } }, factor) => ({ box: { ...box, cells: box.cells.map((count) => count * factor) } });

/** Points that fill a box evenly and line up with no mesh. */
function scatter(size, count) {
  const strides = [Math.SQRT2, Math.sqrt(3), Math.sqrt(7)];
  return Array.from({ length: count }, (_, k) => size.map((length, axis) => length * (((k + 1) * strides[axis]) % 1)));
}

const inBox = ({ mesh }) => scatter(mesh.box.size, 1000);
const lastBoundary = ({ boundaries }) => boundaries.at(-1);

/** By the name of the case's file. Every function takes the case. */
export const BENCHMARKS = {
  terzaghi: {
    title: "Terzaghi",
    series: (problem) =>
      terzaghi(materialOf(problem), { height: problem.mesh.box.size[1], load: lastBoundary(problem).normalLoad }),
    times: [100, 1000, 8000],
    points: inBox,
    mesh: finerBox,
  },
  mandel: {
    title: "Mandel",
    series: (problem) =>
      mandel(materialOf(problem), { width: problem.mesh.box.size[0], force: lastBoundary(problem).rigidPlate.force }),
    times: [1, 10, 80],
    points: inBox,
    mesh: finerBox,
  },
  cryer: {
    title: "Cryer",
    series: (problem) => cryer(materialOf(problem), { radius: 1, load: lastBoundary(problem).normalLoad }),
    times: [8, 16, 24],
    // The facets of the coarsest mesh cut off what lies further out.
    points: () => scatter([1, 1, 1], 2000).filter((point) => Math.hypot(...point) < 0.97),
    mesh: (_, factor) => octantMesh(10 * factor),
  },
  "barry-mercer": {
    title: "Barry–Mercer",
    series: (problem) =>
      barryMercer(materialOf(problem), {
        size: problem.mesh.box.size,
        at: problem.pointSources[0].at,
        rate: 1e-5,
        frequency: (2 * Math.PI) / 40,
      }),
    times: [10, 20, 30],
    // The pressure is infinite at the well.
    points: (problem) => {
      const [x0, y0] = problem.pointSources[0].at;
      return inBox(problem).filter(([x, y]) => Math.hypot(x - x0, y - y0) > 0.125);
    },
    mesh: finerBox,
  },
  "heated-column": {
    title: "Heated column",
    series: (problem) =>
      heatedColumn(thermalMaterialOf(problem), {
        height: problem.mesh.box.size[1],
        load: lastBoundary(problem).normalLoad,
        reference: problem.referenceTemperature,
        temperature: lastBoundary(problem).temperature,
      }),
    times: [2e4, 1e5, 5e5],
    points: inBox,
    mesh: finerBox,
  },
};

/** The case with `factor` times as many steps, and cells along each axis. */
export function refine(benchmark, problem, factor) {
  const time = [problem.time].flat().map(({ end, steps }) => ({ end, steps: steps * factor }));
  return { ...problem, mesh: benchmark.mesh(problem, factor), time };
}
