import { memo } from "../memo.js";

/** A polynomial in barycentric coordinates, as terms `coefficient · ∏ λᵢ^powers[i]`. */
type Polynomial = readonly { coefficient: number; powers: readonly number[] }[];

function product(a: Polynomial, b: Polynomial): Polynomial {
  return a.flatMap((s) =>
    b.map((t) => ({ coefficient: s.coefficient * t.coefficient, powers: s.powers.map((n, i) => n + t.powers[i]) })),
  );
}

function derivative(polynomial: Polynomial, i: number): Polynomial {
  return polynomial
    .filter(({ powers }) => powers[i] > 0)
    .map(({ coefficient, powers }) => ({
      coefficient: coefficient * powers[i],
      powers: powers.with(i, powers[i] - 1),
    }));
}

function valueAt(polynomial: Polynomial, lambda: readonly number[]): number {
  let total = 0;
  for (const { coefficient, powers } of polynomial) {
    total += powers.reduce((term, n, i) => term * lambda[i] ** n, coefficient);
  }
  return total;
}

const factorial = (n: number): number => (n > 1 ? n * factorial(n - 1) : 1);

/** The mean over a d-simplex: that of ∏ λᵢ^nᵢ is d! ∏ nᵢ! / (d + Σ nᵢ)!. */
function mean(polynomial: Polynomial): number {
  let total = 0;
  for (const { coefficient, powers } of polynomial) {
    const d = powers.length - 1;
    const numerator = powers.reduce((value, n) => value * factorial(n), factorial(d));
    total += (coefficient * numerator) / factorial(powers.reduce((value, n) => value + n, d));
  }
  return total;
}

/** All ways to share `total` among `parts`. */
function compositions(total: number, parts: number): number[][] {
  if (parts === 1) return [[total]];
  return Array.from({ length: total + 1 }, (_, rest) =>
    compositions(rest, parts - 1).map((tail) => [total - rest, ...tail]),
  ).flat();
}

/** The Lagrange basis of one degree on a simplex. */
export class LagrangeElement {
  /** Each node as `degree` times its barycentric coordinates: the vertices in order, then those on edges, faces and inside. */
  readonly lattice: readonly (readonly number[])[];
  /** Each node's barycentric coordinates. */
  readonly nodes: readonly (readonly number[])[];
  /** The mean of each basis function over the simplex. */
  readonly means: readonly number[];
  private readonly basis: readonly Polynomial[];
  private readonly knownSlopes = new Map<string, number[]>();
  private readonly knownMasses = new Map<LagrangeElement, number[][]>();

  constructor(
    readonly dimension: number,
    readonly degree: number,
  ) {
    const support = (node: readonly number[]): number => node.filter((n) => n > 0).length;
    this.lattice = compositions(degree, dimension + 1).sort((a, b) => support(a) - support(b));
    this.nodes = this.lattice.map((node) => node.map((n) => (degree > 0 ? n / degree : 1 / (dimension + 1))));
    // Silvester's formula: the product over i and j < node[i] of (degree · λᵢ − j) / (j + 1).
    const none = new Array<number>(dimension + 1).fill(0);
    this.basis = this.lattice.map((node) => {
      let polynomial: Polynomial = [{ coefficient: 1, powers: none }];
      node.forEach((count, i) => {
        for (let j = 0; j < count; j++) {
          const factor = [{ coefficient: degree / (j + 1), powers: none.with(i, 1) }];
          if (j > 0) factor.push({ coefficient: -j / (j + 1), powers: none });
          polynomial = product(polynomial, factor);
        }
      });
      return polynomial;
    });
    this.means = this.basis.map(mean);
  }

  /** The basis functions' values at a point in barycentric coordinates. */
  values(lambda: readonly number[]): number[] {
    return this.basis.map((polynomial) => valueAt(polynomial, lambda));
  }

  /** The basis functions' derivatives at a point, along the edge from vertex `from` to vertex `to`. */
  slopes(lambda: readonly number[], from: number, to: number): number[] {
    return memo(this.knownSlopes, `${lambda.join()} ${from} ${to}`, () =>
      this.basis.map((phi) => valueAt(derivative(phi, to), lambda) - valueAt(derivative(phi, from), lambda)),
    );
  }

  /** Their derivatives by λ₁ … λ_d, one list after the other. */
  slopesFromFirst(lambda: readonly number[]): Float64Array {
    return Float64Array.from(lambda.slice(1).flatMap((_, v) => this.slopes(lambda, 0, v + 1)));
  }

  /** The mean over the simplex of each of this element's functions (rows) times each of another's (columns). */
  mass(other: LagrangeElement = this): number[][] {
    return memo(this.knownMasses, other, () =>
      this.basis.map((phi) => other.basis.map((psi) => mean(product(phi, psi)))),
    );
  }
}

const elements = new Map<string, LagrangeElement>();

export function lagrange(dimension: number, degree: number): LagrangeElement {
  return memo(elements, `${dimension} ${degree}`, () => new LagrangeElement(dimension, degree));
}
