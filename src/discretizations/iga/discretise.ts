import { memo } from "../../../kernels/memo.js";
import { spansOf } from "../../case/stages.js";
import type { Location } from "../../fem/evaluate.js";
import { rigidMotions } from "../../fem/rigid-motions.js";
import { largestMagnitude } from "../../linalg/arrays.js";
import { patchOf } from "../../mesh/nurbs/nurbs.js";
import type { Patch } from "../../mesh/nurbs/patch.js";
import type { SchemeSummary } from "../../schemes/scheme.js";
import type { Discrete, Discretise, Marching, Moment, View } from "../discrete.js";
import type { Posed } from "../posed.js";
import { assemble, type Both, both, type Setting } from "./assembly.js";
import { Body } from "./body.js";
import { fixedOf } from "./fixed.js";
import { History } from "./history.js";
import { Ledger } from "./ledger.js";
import { loadsOf } from "./loads.js";
import { nurbsOf, type Settings, settingsOf } from "./settings.js";
import { type Equations, Slab, solveSlab } from "./slab.js";
import { SplineSpace } from "./space.js";
import { type Plan, SpatialSolver } from "./spatial.js";
import { cautionsOn, startOf } from "./start.js";
import { TimeAxis } from "./time.js";
import { sampleAt, stressAndFlux } from "./values.js";

/** The CPU factorises while a cut through the body has no more unknowns than this, and the body no more than that. */
const DIRECT = { cut: 500, all: 100_000 };
const TOLERANCE = 1e-8;

/** The space-time isogeometric method of Arf and Simeon. Each stage of the case's time is one cylinder. */
export class SpaceTime implements Discrete {
  readonly unknowns: number;
  readonly scheme: SchemeSummary;
  readonly setting: Setting;
  readonly history: History;
  private readonly settings: Settings;
  private readonly equations: Equations;
  private readonly ledger: Ledger;

  constructor(posed: Posed, patch: Patch, notice: (message: string) => void) {
    const { time, quadrature = 0 } = posed.problem;
    const { degrees, continuity } = (this.settings = settingsOf(posed.problem, patch));
    const spaces = both((field) => new SplineSpace(patch, degrees[field], continuity));
    const highest = Math.max(degrees.u, ...patch.axes.map(({ degree }) => degree));
    const points = Math.max(highest + 1, Math.ceil((quadrature + 1) / 2));
    const setting = (this.setting = { body: new Body(posed, patch), spaces, points });
    const fixed = fixedOf(setting);
    posed.requireWellPosed().forEach(notice);
    this.equations = { fixed, loads: loadsOf(setting), matrices: assemble(setting) };
    cautionsOn(setting, this.equations, this.settings).forEach(notice);
    this.history = new History(spansOf(time), degrees.time);
    this.ledger = new Ledger(setting, this.equations, this.history);
    this.unknowns = patch.dimension * spaces.u.count + spaces.p.count;
    const [name, order] = time === "steady" ? (["steady", 0] as const) : (["space-time", degrees.time] as const);
    this.scheme = { name, order, iterations: null, omega: null };
  }

  async *march(marching: Marching, after?: Moment): AsyncGenerator<Moment> {
    const { setting, equations, history } = this;
    const plan = this.planFor(marching);
    const solver = new SpatialSolver(marching, equations.matrices, plan);
    const momentAt = (step: number): Moment => {
      const time = history.timeOf(step);
      const { u, p } = history.in(step, time);
      return { step, time, size: largestMagnitude(u) + largestMagnitude(p) };
    };
    history.start ??= this.settings.startsFromZero
      ? both((field) => new Float64Array(plan.free[field].length))
      : await startOf(setting, equations, solver, plan.step);
    if (!after) yield momentAt(0);
    for (const [stage, { steps, stepsBefore }] of history.spans.entries()) {
      if (stage === history.slabs.length) {
        const times = Array.from({ length: steps + 1 }, (_, k) => history.timeOf(stepsBefore + k));
        const axis = new TimeAxis(times, history.degree);
        const coefficients = await solveSlab(equations, solver, axis, history.at(times[0]));
        history.slabs.push(new Slab(times, axis.splines, coefficients));
      }
      for (let step = Math.max(stepsBefore, after?.step ?? 0) + 1; step <= stepsBefore + steps; step++)
        yield momentAt(step);
    }
  }

  locate(point: readonly number[], place: string): Location {
    const { body } = this.setting;
    return body.locationOf(body.locate(point, place));
  }

  view({ step, time }: Moment): View {
    const { setting } = this;
    const { grid } = setting.body.posed;
    let known: Both | undefined;
    const state = (): Both => (known ??= this.history.in(step, time));
    const sample = (location: Location): ReturnType<View["at"]> =>
      sampleAt(setting, state(), setting.body.parametersOf(location));
    const atVertices = new Map<number, ReturnType<View["at"]>>();
    return {
      at(location) {
        // Fields ask for a vertex once in each of its cells.
        const { cell, lambda } = location;
        if (lambda.filter((share) => share !== 0).length > 1) return sample(location);
        const vertex = grid.cells[cell * lambda.length + lambda.findIndex((share) => share !== 0)];
        return memo(atVertices, vertex, () => sample(location));
      },
      inCell: (cell) => stressAndFlux(setting, state(), cell),
      books: () => this.ledger.books(step, time),
    };
  }

  private planFor({ device }: Marching): Plan {
    const { body, spaces } = this.setting;
    const { preconditioner = "auto", tolerance = TOLERANCE } = body.posed.problem.solver ?? {};
    const cut =
      (this.unknowns / Math.max(...spaces.u.counts)) *
      (Math.min(spaces.u.degree - 1, this.settings.continuity ?? Infinity) + 1);
    const isSmall = !device.queued && cut <= DIRECT.cut && this.unknowns <= DIRECT.all;
    return {
      method: preconditioner !== "auto" ? preconditioner : isSmall ? "direct" : "multigrid",
      tolerance,
      step: this.history.spans[0]?.tau ?? 1,
      free: both((field) => this.equations.fixed[field].free),
      rigidMotions() {
        const [d, vertexCount, all] = [body.patch.dimension, spaces.u.count, spaces.u.interpolation()];
        if (d === 1) return [new Float64Array(vertexCount).fill(1)];
        const axes = Array.from({ length: d }, (_, c) => all.coefficientsOf((x) => x[c]));
        const coordinates = new Float64Array(d * vertexCount).map((_, at) => axes[at % d][Math.floor(at / d)]);
        return rigidMotions({ dimension: body.posed.grid.dimension, vertexCount, coordinates });
      },
    };
  }
}

export const discretise: Discretise = (posed, notice) => new SpaceTime(posed, patchOf(nurbsOf(posed.problem)), notice);
