import { strideOf } from "../../../kernels/operators.js";
import type { SpaceTimeFunction } from "../../case/expression.js";
import { InputError } from "../../errors.js";
import type { Directed } from "../surfaces.js";
import type { Both, Setting } from "./assembly.js";
import type { Face } from "./body.js";
import { normalAt, ruleOn } from "./rules.js";
import type { Interpolation, SplineSpace } from "./space.js";

/** On a face, a component is sign · value. */
interface Hold {
  face: Face;
  component: number;
  sign: number;
  value: SpaceTimeFunction;
}

/** A normal whose other entries are smaller lies along an axis. */
const ALIGNED = 1e-7;

/** A field's fixed coefficients: those of all functions that live on a held face. Values are interpolated side by side. */
export class Fixed {
  /** 1 on the entries to solve for. */
  readonly free: Float64Array;
  /** What holds each fixed entry. */
  readonly holds = new Map<number, Hold>();
  private readonly sides: Interpolation[] = [];
  private readonly stride: number;

  /** @param holds Where they meet, the later one wins. */
  constructor(
    private readonly space: SplineSpace,
    components: number,
    holds: readonly Hold[],
  ) {
    const stride = (this.stride = strideOf(components));
    for (const hold of holds) {
      const { stencil, mapped } = ruleOn(space.patch, hold.face.element, 1, hold.face);
      for (const i of space.tabulate(stencil, mapped).functions)
        if (space.isOn(hold.face, i)) this.holds.set(i * stride + hold.component, hold);
    }
    this.free = new Float64Array(space.count * stride).map((_, at) =>
      Number(at % stride < components && !this.holds.has(at)),
    );
  }

  /** Zero on the free entries. */
  at(t: number): Float64Array {
    const values = new Float64Array(this.free.length);
    const found: Map<SpaceTimeFunction, Map<number, number>>[] = [];
    for (const [entry, { face, sign, value }] of this.holds) {
      if (!value.variesInSpace) {
        values[entry] = sign * value.at(0, 0, 0, t);
        continue;
      }
      const side = 2 * face.axis + face.end;
      const known = (found[side] ??= new Map());
      if (!known.has(value)) {
        const interpolation = (this.sides[side] ??= this.space.interpolation(face));
        const coefficients = interpolation.coefficientsOf(([x, y, z]) => value.at(x, y, z, t));
        known.set(value, new Map(interpolation.functions.map((i, k) => [i, coefficients[k]])));
      }
      values[entry] = sign * known.get(value)!.get(Math.floor(entry / this.stride))!;
    }
    return values;
  }
}

export function fixedOf({ body, spaces, points }: Setting): Both<Fixed> {
  const { patch, posed, faces } = body;
  const order = [...posed.places.keys()];
  const sorted = (holds: Hold[]): Hold[] => holds.sort((a, b) => order.indexOf(a.value) - order.indexOf(b.value));

  function holdOf(face: Face, { direction, value, isNormal }: Directed): Hold {
    const component = direction.findIndex((entry) => Math.abs(entry) > 0.7);
    const normals = isNormal ? ruleOn(patch, face.element, points, face).mapped.map((at) => normalAt(at, face)) : [];
    if (normals.some((normal) => normal.some((entry, c) => c !== component && Math.abs(entry) > ALIGNED))) {
      throw new InputError(
        posed.places.get(value)!,
        'the discretization "iga" has rollers only on flat sides that face along an axis; fix components of the displacement instead',
      );
    }
    return { face, component, sign: Math.sign(direction[component]), value };
  }
  const held = faces.flatMap((face) => face.surface.held.map((directed) => holdOf(face, directed)));
  const drained = faces.flatMap((face) => {
    const { pressure } = face.surface.networks[0];
    return pressure ? { face, component: 0, sign: 1, value: pressure } : [];
  });
  return { u: new Fixed(spaces.u, patch.dimension, sorted(held)), p: new Fixed(spaces.p, 1, sorted(drained)) };
}
