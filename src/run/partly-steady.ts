import { openCpu } from "../../kernels/host.js";
import { addScaled, combination } from "../linalg/arrays.js";
import { assemble } from "../linalg/assembly.js";
import { addInto, diagonalOfSparse } from "../linalg/sparse.js";
import { vectorOf } from "../linalg/vectors.js";
import { Inverse } from "../schemes/inverse.js";
import { unitFor } from "../schemes/operators.js";
import type { System } from "../schemes/system.js";

const ACCURACY = { relative: 1e-13, absolute: 0 };

/** The initial state of a system, in which some of the stacked fields solve B p = g(0) while the others are given. */
export async function partlySteady(system: System, isSteady: readonly boolean[]): Promise<System["initial"]> {
  const { initial, stack, freePressure, B } = system;
  if (typeof initial === "string" || !stack || !isSteady.includes(true)) return initial;
  const imposed = initial.slice();
  system.impose(0, { p: imposed });
  const p = initial.map((given, entry) => (isSteady[stack.fieldOf[entry]] ? imposed[entry] : given));

  const { host } = openCpu();
  try {
    const matrix = await assemble(host, B[0]);
    for (const term of B.slice(1)) addInto(matrix, await assemble(host, term));
    const diagonal = diagonalOfSparse(matrix);
    const image = host.vector(p.length);
    host.operator(matrix).apply(vectorOf(host, p), image);
    const rest = combination([1, -1], [system.g(0), await host.read(image)]);

    // B does not couple heat and fluids, and apart each is judged by its own size.
    for (const isHeat of [false, true]) {
      const takesPart = (field: number): boolean => isSteady[field] && (field === stack.heat) === isHeat;
      const free = freePressure.map((isFree, entry) => (takesPart(stack.fieldOf[entry]) ? isFree : 0));
      if (!free.includes(1)) continue;
      const scale = unitFor(diagonal.filter((_, entry) => free[entry] > 0)) ** 2;
      const inverse = await Inverse.create(
        { host, device: host },
        {
          label: "steady flow",
          tally: { solves: 0, iterations: 0 },
          problem: { operator: matrix, free },
          diagonal,
          scale,
          operatorOn: (backend) => backend.operator(matrix, scale),
          useMultigrid: true,
          recycle: false,
        },
      );
      await inverse.plain.apply(vectorOf(host, rest, scale), image, ACCURACY);
      addScaled(p, 1, await host.read(image));
    }
    return p;
  } finally {
    host.dispose();
  }
}
