// Faces turn either way, so a normal's sign means nothing here; the shader turns each one towards the eye.

/** A unit normal per triangle, or zeros for one without area. */
export function faceNormals(points: Float64Array, corners: Uint32Array): Float32Array {
  const normals = new Float32Array(corners.length);
  for (let first = 0; first < corners.length; first += 3) {
    const origin = 3 * corners[first];
    const a = 3 * corners[first + 1];
    const b = 3 * corners[first + 2];
    let squared = 0;
    for (let axis = 0; axis < 3; axis++) {
      const i = (axis + 1) % 3;
      const j = (axis + 2) % 3;
      normals[first + axis] =
        (points[a + i] - points[origin + i]) * (points[b + j] - points[origin + j]) -
        (points[a + j] - points[origin + j]) * (points[b + i] - points[origin + i]);
      squared += normals[first + axis] ** 2;
    }
    if (squared > 0) for (let axis = 0; axis < 3; axis++) normals[first + axis] /= Math.sqrt(squared);
  }
  return normals;
}

/** A normal per corner, of any length: the mean of the faces around its point, or on a crease its own face's. */
export function cornerNormals(points: Float64Array, corners: Uint32Array, creased: Uint8Array): Float32Array {
  const faces = faceNormals(points, corners);
  const sums = new Float32Array(points.length);
  const agreement = (point: number, face: number): number =>
    sums[point] * faces[face] + sums[point + 1] * faces[face + 1] + sums[point + 2] * faces[face + 2] < 0 ? -1 : 1;
  for (let k = 0; k < corners.length; k++) {
    const point = 3 * corners[k];
    const face = k - (k % 3);
    const sign = agreement(point, face);
    for (let axis = 0; axis < 3; axis++) sums[point + axis] += sign * faces[face + axis];
  }

  const normals = new Float32Array(3 * corners.length);
  for (let k = 0; k < corners.length; k++) {
    const point = 3 * corners[k];
    const face = k - (k % 3);
    const weight = agreement(point, face) / Math.sqrt(sums[point] ** 2 + sums[point + 1] ** 2 + sums[point + 2] ** 2);
    for (let axis = 0; axis < 3; axis++) {
      normals[3 * k + axis] = creased[corners[k]] ? faces[face + axis] : weight * sums[point + axis];
    }
  }
  return normals;
}
