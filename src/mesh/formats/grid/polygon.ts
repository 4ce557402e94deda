/** Areas below this share of the polygon's count as zero, so that a corner on a straight side is no ear. */
const NO_AREA = 1e-6;

/** Splits a plane polygon, convex or not, into triangles that use all its corners; undefined if there are none such. */
export function triangulatePolygon(corners: number[], points: Float64Array): number[] | undefined {
  const areaAlong = (axis: number, a: number, b: number, c: number): number => {
    const [u, v] = [(axis + 1) % 3, (axis + 2) % 3];
    const from = (point: number, along: number): number => points[3 * point + along] - points[3 * a + along];
    return from(b, u) * from(c, v) - from(b, v) * from(c, u);
  };
  const normal = [0, 1, 2].map((axis) =>
    corners.reduce((sum, corner, i) => sum + areaAlong(axis, corners[0], corners.at(i - 1)!, corner), 0),
  );
  const axis = normal.reduce((best, area, i) => (Math.abs(area) > Math.abs(normal[best]) ? i : best), 0);
  const share = (a: number, b: number, c: number): number => areaAlong(axis, a, b, c) / normal[axis];

  const left = [...corners];
  const earAt = (i: number): number[] => [left.at(i - 1)!, left[i], left[(i + 1) % left.length]];
  const isEar = ([a, b, c]: number[]): boolean =>
    share(a, b, c) > NO_AREA &&
    left.every(
      (p) => p === a || p === b || p === c || Math.min(share(a, b, p), share(b, c, p), share(c, a, p)) < -NO_AREA,
    );

  const triangles: number[] = [];
  while (left.length >= 3) {
    const tip = left.findIndex((_, i) => isEar(earAt(i)));
    if (tip < 0) return undefined;
    triangles.push(...earAt(tip));
    left.splice(tip, 1);
  }
  return triangles;
}
