import { boxMesh, type Case, type Material, type Mesh, type RunOptions, simulate, type Step } from "porogpu";

/** λ + 2μ = 4, and the bound on ω is 2/3 in 2D. */
export const material = { lambda: 2, mu: 1, alpha: 1, storage: 0.5, permeability: 1, viscosity: 1 } satisfies Material;

/** Terzaghi's column: on rollers, and loaded and drained at its top. */
export const column = {
  mesh: { box: { size: [0.5, 1], cells: [2, 4] } },
  materials: { default: material },
  boundaries: [
    { on: "ymin", displacement: [0, 0] },
    { on: ["xmin", "xmax"], displacement: [0, null] },
    { on: "ymax", normalLoad: 1, pressure: 0 },
  ],
  initial: "undrained",
  time: { end: 0.2, steps: 4 },
  probes: { top: [0.25, 1], middle: [0.2, 0.5], base: [0.25, 0] },
} satisfies Case;

/** The column's mesh, with the regions `lower` and `upper` on either side of y = 0.5. */
export function layeredMesh(): Mesh {
  const mesh = boxMesh(column.mesh.box);
  const all = new Uint32Array(mesh.cells.length / 3).map((_, cell) => cell);
  const isLower = (cell: number) => centroid(mesh, cell)[1] < 0.5;
  return { ...mesh, regions: { lower: all.filter(isLower), upper: all.filter((cell) => !isLower(cell)) } };
}

export function pointOf({ points, dimension }: Mesh, index: number): number[] {
  return [...points.subarray(index * dimension, (index + 1) * dimension)];
}

export function centroid(mesh: Mesh, cell: number): number[] {
  const size = mesh.dimension + 1;
  const corners = [...mesh.cells.subarray(cell * size, (cell + 1) * size)].map((index) => pointOf(mesh, index));
  return corners[0].map((_, axis) => corners.reduce((sum, corner) => sum + corner[axis], 0) / size);
}

/** Every step of a run on the CPU, without its notices. */
export async function stepsOf(problem: Case, options: RunOptions<Step> = {}): Promise<Step[]> {
  const steps: Step[] = [];
  await simulate(problem, { backend: "cpu", onNotice() {}, ...options, onStep: (step) => steps.push(step) });
  return steps;
}

export async function finalOf(problem: Case, options: RunOptions<Step> = {}): Promise<Step> {
  return (await simulate(problem, { backend: "cpu", onNotice() {}, ...options })).final;
}

export function moved(mesh: Mesh, move: (point: number[]) => number[]): Mesh {
  const count = mesh.points.length / mesh.dimension;
  return { ...mesh, points: Float64Array.from(Array.from({ length: count }, (_, k) => move(pointOf(mesh, k))).flat()) };
}

/** A rotation that leaves no axis where it was. */
export function turned([x, y, z]: readonly number[]): number[] {
  const [a, b] = [0.8 * x - 0.6 * y, 0.6 * x + 0.8 * y];
  return z === undefined ? [a, b] : [a, 0.28 * b - 0.96 * z, 0.96 * b + 0.28 * z];
}
