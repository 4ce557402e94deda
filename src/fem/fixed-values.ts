import { strideOf } from "../../kernels/operators.js";
import { distinctNodes, nodesOn, type Patch } from "./patch.js";
import { type Space, type SpaceTimeData, valueAtNode } from "./space.js";

export interface Fixing {
  patch: Patch;
  component: number;
  value: SpaceTimeData;
}

/** A field's Dirichlet conditions on one space. Where they meet, the later one wins. */
export class FixedValues {
  /** 1 on free entries; 0 on fixed ones and on padding. */
  readonly free: Float64Array;
  private readonly stride: number;
  private readonly fixings: (Fixing & { nodes: Uint32Array })[];

  constructor(
    private readonly space: Space,
    components: number,
    fixings: readonly Fixing[],
  ) {
    const stride = (this.stride = strideOf(components));
    const free = (this.free = new Float64Array(space.nodeCount * stride));
    for (let node = 0; node < space.nodeCount; node++) for (let c = 0; c < components; c++) free[node * stride + c] = 1;
    // Last first, so that each entry belongs to one condition and an overruled formula is never evaluated.
    this.fixings = fixings.toReversed().map((fixing) => {
      const entry = (node: number): number => node * stride + fixing.component;
      const nodes = distinctNodes(nodesOn(fixing.patch, space)).filter((node) => free[entry(node)] === 1);
      for (const node of nodes) free[entry(node)] = 0;
      return { ...fixing, nodes };
    });
  }

  /** Writes the values for that time into a field. */
  impose(field: Float64Array, t: number): void {
    const { space, stride } = this;
    for (const { nodes, component, value } of this.fixings) {
      const uniform = value.variesInSpace ? undefined : value.at(0, 0, 0, t);
      for (let k = 0; k < nodes.length; k++) {
        field[nodes[k] * stride + component] = uniform ?? valueAtNode(space, nodes[k], value.at, t);
      }
    }
  }
}
