/** The 3 × 3 stiffness matrix of the toy problems of Altmann and his co-authors. Its least eigenvalue is 1. */
export const TOY_STIFFNESS = [0, 1, 2].map((i) => [0, 1, 2].map((j) => [2, -1, 0][Math.abs(i - j)] / (2 - Math.SQRT2)));

/** D A⁻¹ Dᵀ for D = [2, 1, 2] / 3. */
export const TOY_RESPONSE = (13 * (2 - Math.SQRT2)) / 9;

/** Altmann and Deiml's (5.1), with D scaled by √ω. */
export function toyMatrices(omega) {
  return {
    A: TOY_STIFFNESS,
    B: [[1]],
    C: [[1]],
    D: [[2, 1, 2].map((entry) => (Math.sqrt(omega) * entry) / 3)],
    f: [1, 1, 1],
    g: (t) => [Math.sin(t)],
    initial: { pressure: [1] },
  };
}
