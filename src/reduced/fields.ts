import { diffusion, mass } from "../../kernels/forms/biot.js";
import { formOperator, type Space } from "../fem/space.js";
import { combination, total } from "../linalg/arrays.js";
import type { Times } from "../linalg/products.js";
import type { BiotModel } from "../models/biot.js";
import type { Solution } from "../schemes/system.js";
import type { Product } from "./pod.js";

export type Unknowns = Pick<Solution, "u" | "p">;

/** The displacement, each pressure and any temperature, as lists of fields have them. */
export function fieldNames({ flow }: BiotModel): string[] {
  const fluids = flow.fields.map(({ keys: { network } }) =>
    network === undefined ? "pressure" : `pressure.${network}`,
  );
  return ["displacement", ...fluids.map((name, j) => (j === flow.heat ? "temperature" : name))];
}

/** In the case's units, since those of the stack change with the materials. */
export function fieldsIn({ flow }: BiotModel, { u, p }: Unknowns): Float64Array[] {
  return [u, ...flow.valuesIn(p)];
}

/** ∫ v w + ℓ² ∇v·∇w for each component. ℓ is the body's size, so that no unit of length enters. */
function h1Product(space: Space, times: Times): Product {
  const { measures, dimension } = space.grid;
  const area = total(measures) ** (2 / dimension);
  const values = formOperator(mass, space, space, { density: measures.map(() => 1) });
  const slopes = formOperator(diffusion, space, space, { mobility: measures.map(() => area) });
  return (x) => {
    const [image, stride] = [new Float64Array(x.length), x.length / space.nodeCount];
    for (let c = 0; c < Math.min(stride, dimension); c++) {
      const part = new Float64Array(space.nodeCount).map((_, node) => x[stride * node + c]);
      const sum = combination([1, 1], [times(values, part), times(slopes, part)]);
      sum.forEach((entry, node) => (image[stride * node + c] = entry));
    }
    return image;
  };
}

export function h1Products({ displacement, pressure, flow }: BiotModel, times: Times): Product[] {
  const scalar = h1Product(pressure, times);
  return [h1Product(displacement, times), ...flow.fields.map(() => scalar)];
}
