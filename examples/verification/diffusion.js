// The pressure in a slab or a ball that drains through its surface, where the body's deformation feeds back the mean:
//
//     ∂t (p + feedback · mean p) = Δp for r < 1,   p = 0 at r = 1,   p = 1 at t = 0
//
// Its modes are wave(ω r) − wave(ω). They are orthogonal under mean(f g) + feedback · mean f · mean g.

const sinc = (s) => (s === 0 ? 1 : Math.sin(s) / s);

/** `wave` solves −Δ wave = wave. The means, of it and of its square, are over r < s. */
export const SLAB = { wave: Math.cos, mean: sinc, meanSquare: (s) => (1 + sinc(2 * s)) / 2 };
export const BALL = {
  wave: sinc,
  mean: (s) => (s < 1e-3 ? 1 - s ** 2 / 10 : (3 * (sinc(s) - Math.cos(s))) / s ** 2),
  meanSquare: (s) => (1.5 * (1 - sinc(2 * s))) / s ** 2,
};

/** A mode is left out once it has decayed by e to this power. */
const DECAYED = 36;
/** Enough from t = 1e-8 on. */
const MOST_MODES = 20_000;

/** @returns Time → the pressure `at(r)`, and its mean `within(r)`. */
export function drainage({ wave, mean, meanSquare }, feedback) {
  const modes = [];
  const addMode = () => {
    const low = modes.length * Math.PI;
    const omega = bisect((s) => (1 + feedback) * wave(s) - feedback * mean(s), low, low + Math.PI);
    const edge = wave(omega);
    const weight = ((1 + feedback) * (mean(omega) - edge)) / (meanSquare(omega) - edge * mean(omega));
    modes.push({ omega, edge, weight });
  };

  return (time) => {
    if (time === 0) return { at: () => 1, within: () => 1 };
    const count = Math.min(Math.ceil(Math.sqrt(DECAYED / time) / Math.PI) + 1, MOST_MODES);
    while (modes.length < count) addMode();
    const sizes = modes.slice(0, count).map(({ omega, weight }) => weight * Math.exp(-(omega ** 2) * time));
    const sumOf = (shape) => (r) =>
      sizes.reduce((sum, size, k) => sum + size * (shape(modes[k].omega * r) - modes[k].edge), 0);
    return { at: sumOf(wave), within: sumOf(mean) };
  };
}

function bisect(f, low, high) {
  const signBelow = Math.sign(f(low));
  for (let halving = 0; halving < 60; halving++) {
    const middle = (low + high) / 2;
    if (Math.sign(f(middle)) === signBelow) low = middle;
    else high = middle;
  }
  return low;
}
