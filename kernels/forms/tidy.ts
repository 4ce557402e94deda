import { memo } from "../memo.js";

/**
 * Makes a function that undoes rounding in fractions of order one: whole numbers come out whole, and those of one size
 * with the same bits. Kernels then drop zeros and share products.
 */
export function tidier(): (fraction: number) => number {
  const sizes = new Map<string, number>();
  return (fraction) => {
    if (Math.abs(fraction - Math.round(fraction)) < 1e-12) return Math.round(fraction);
    return Math.sign(fraction) * memo(sizes, Math.abs(fraction).toPrecision(11), () => Math.abs(fraction));
  };
}
