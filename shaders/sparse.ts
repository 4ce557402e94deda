import { component, floats, forEachItem, range, type Shader, shader, wgsl } from "./common.js";

export interface SparseParts {
  name: string;
  /** The columns of a block, or 0 where a block is one number times the identity. */
  width: number;
  /** Floats per node of x and of y. */
  inputStride: number;
  outputStride: number;
}

/** The block-sparse product: a thread per four floats of a node of y. Blocks are stored by padded columns. */
export function sparseShader({ name, width, inputStride, outputStride }: SparseParts): Shader {
  const [inputLanes, outputLanes] = [Math.min(inputStride, 4), Math.min(outputStride, 4)];
  const [inputPieces, pieces] = [inputStride / inputLanes, outputStride / outputLanes];
  const terms = range(width).map(
    (j) => `values[block + ${j * pieces}u] * ${component(`x${j >> 2}`, j & 3, inputLanes)}`,
  );
  return shader(
    name,
    [
      { name: "row_start", type: "u32" },
      { name: "columns", type: "u32" },
      { name: "values", type: floats(width === 0 ? 1 : outputLanes) },
      { name: "x", type: floats(inputLanes) },
      { name: "y", type: floats(outputLanes), written: true },
    ],
    wgsl`${forEachItem("item")}
  let row = item / ${pieces}u;
  let piece = item % ${pieces}u;
  var total = ${floats(outputLanes)}();
  let end = row_start[row + 1u];
  for (var k = row_start[row]; k < end; k++) {
    let node = columns[k] * ${inputPieces}u;
#if ${width === 0}
    total += values[k] * x[node + piece];
#else
    let block = k * ${width * pieces}u + piece;
    ${range(inputPieces)
      .map((k) => `let x${k} = x[node + ${k}u];`)
      .join(" ")}
    total += ${terms.join("\n      + ")};
#endif
  }
  y[item] = total;
}`,
  );
}
