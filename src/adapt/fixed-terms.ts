import { type Fixing, isTie } from "../fem/restraints.js";
import type { Facets } from "../fem/facets.js";
import type { Term } from "./given-terms.js";
import type { Setting } from "./setting.js";
import { type Gaps, SpaceOscillation } from "./space-oscillation.js";
import { weigh } from "./weights.js";

/** An error on a facet dies away within the cell. Its square fills about this share of the cell's height. */
const DEPTH = 0.2;
/** A formula need not hold on the rim of its facets, where a later condition may overrule it. */
const OFF_THE_RIM = 1 - 1e-9;

/** A field's fixed values, each on the sides where no later one overrules it. */
export function fixedTerms(facets: Facets, fixings: readonly Fixing[], weight = 1): Term[] {
  const taken = new Set<string>();
  return fixings.toReversed().flatMap(({ site, component, value }) => {
    const keyOf = (side: number): string => `${component} ${facets.facetOf[side]}`;
    const places = facets.sidesIn(site.patch).filter((side) => !taken.has(keyOf(side)));
    for (const side of places) taken.add(keyOf(side));
    return isTie(value) ? [] : { places, density: value, weight: () => weight };
  });
}

/** What elements of a degree miss of fixed values. No residual shows that. */
export class FixedOscillation {
  private readonly facets: Facets;
  private readonly oscillation: SpaceOscillation;
  private readonly depths: Float64Array;

  constructor({ facets, isWeighted }: Setting, terms: readonly Term[], degree: number) {
    this.facets = facets;
    this.oscillation = new SpaceOscillation(facets, "facets", isWeighted ? terms : [], 1, {
      degree,
      shrink: OFF_THE_RIM,
    });
    this.depths = facets.heights.map((height) => DEPTH * height);
  }

  at(t: number): Gaps {
    return this.oscillation.at(t);
  }

  /** ‖e‖² in each cell, of the error that gaps or their differences from others cause there. */
  squares(gaps: Gaps, less?: Gaps): Float64Array {
    const { facets, oscillation, depths } = this;
    const cells = new Float64Array(facets.grid.cellCount);
    if (gaps.length === 0) return cells;
    const onFacets = oscillation.addSquares(new Float64Array(facets.count), 1, gaps, less);
    return weigh(facets, { cells, sides: depths }, { cells, facets: onFacets });
  }
}
