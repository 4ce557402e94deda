// A term's matrix as a few products of the cell's data, each with a constant matrix of the reference simplex.
import { Expr, sum } from "../expr.js";
import type { Entries } from "../operators.js";
import { lagrange, type LagrangeElement } from "./lagrange.js";
import { tidier } from "./tidy.js";
import { givenGradients, identityIn, type Tensor } from "./sampler.js";
import type { Quantity, Term } from "./form.js";

/** A basis function's quantity is a sum of parts: each a polynomial of `range`, times a row of the cell's data. */
interface Expansion {
  range: LagrangeElement;
  parts: { row: readonly Expr[]; samples: readonly number[][] }[];
}

function expansionOf(quantity: Quantity, element: LagrangeElement, data: readonly Expr[]): Expansion {
  const { dimension: d, degree, nodes } = element;
  if (quantity === "value") {
    const samples = nodes.map((_, point) => nodes.map((_, i) => Number(i === point)));
    return { range: element, parts: [{ row: [Expr.of(1)], samples }] };
  }
  const range = lagrange(d, degree - 1);
  const parts = givenGradients(d, data).map((row, v) => ({
    row,
    samples: range.nodes.map((lambda) => element.slopes(lambda, 0, v + 1)),
  }));
  return { range, parts };
}

export function termEntries(
  term: Term<string>,
  elements: Record<"trial" | "test", LagrangeElement>,
  trialComponents: number,
  coefficients: Record<string, Expr>,
  data: readonly Expr[],
): Entries {
  const [trial, test] = [expansionOf(term.trial, elements.trial, data), expansionOf(term.test, elements.test, data)];
  const mass = test.range.mass(trial.range);
  const identity = identityIn(trial.range.dimension);
  const components = [...Array(trialComponents).keys()];

  const products = trial.parts.flatMap((from) => {
    const inComponent = (e: number): Tensor => components.map((c) => from.row.map((x) => x.times(Number(c === e))));
    const responses = components.map((e) => term.law(inComponent(e), coefficients, identity));
    const weighed = mass.map((weights) =>
      from.samples[0].map((_, j) => weights.reduce((total, weight, b) => total + weight * from.samples[b][j], 0)),
    );
    return test.parts.map((to) => ({
      factors: responses.map((rows) => rows.map((row) => sum(row.map((x, axis) => x.times(to.row[axis]))))),
      reference: (i: number, j: number) => weighed.reduce((total, row, a) => total + to.samples[a][i] * row[j], 0),
    }));
  });
  const tidy = tidier();
  return (i, c, j, e) => sum(products.map(({ factors, reference }) => factors[e][c].times(tidy(reference(i, j)))));
}
