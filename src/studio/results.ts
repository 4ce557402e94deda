import type { Mesh } from "../mesh/mesh.js";
import type { AnyFields } from "../run/quantities.js";
import { byId, setUpTabs } from "./dom.js";
import type { Example } from "./gallery.js";
import { roundInside } from "./inside.js";
import { clearBalance, showBalance } from "./panels/balance.js";
import { Histories } from "./panels/histories.js";
import { showAlert } from "./panels/messages.js";
import { Picture } from "./panels/picture.js";
import { ProbeList } from "./panels/probe-list.js";
import { Timeline } from "./panels/timeline.js";
import { ReducedRun } from "./reduced/reduced-run.js";
import type { Run } from "./run.js";
import type { Theme } from "./theme.js";

/** Histories that need every step of a reduced model on the whole mesh wait until its sliders have rested this long. */
const MILLISECONDS_AT_REST = 150;
const NO_BALANCE = "A reduced model has no reactions and no balances. Run the full case for those.";

/** Runs a task, and once more afterwards if it was asked for meanwhile, however often. */
class Refresh {
  isBusy = false;
  private isWanted = false;

  constructor(private readonly task: () => Promise<void>) {}

  request(): void {
    this.isWanted = true;
    if (!this.isBusy) void this.drain();
  }

  private async drain(): Promise<void> {
    this.isBusy = true;
    while (this.isWanted) {
      this.isWanted = false;
      await this.task().catch(showAlert);
    }
    this.isBusy = false;
  }
}

/** Shows a run: one frame in the picture and the tables, and all of them in the plots. */
export class Results {
  run?: Run;
  /** The frame in the picture. */
  frame?: number;
  /** The newest frame that the viewer has seen. */
  private measured = 0;
  private restTimer?: number;
  readonly picture = new Picture((mesh, point) => this.probes.add(roundInside(mesh, point)));
  readonly probes: ProbeList = new ProbeList(() => this.probesChanged());
  private readonly frames = new Refresh(() => this.fetchFrame());
  private readonly traces = new Refresh(() => this.fetchTraces());
  private readonly timeline = new Timeline(
    () => this.frames.request(),
    () => this.frames.isBusy,
  );
  private readonly histories = new Histories(
    this.probes,
    (frame) => this.timeline.seek(frame),
    () => this.traces.request(),
  );

  constructor() {
    setUpTabs(byId("dock-tabs"), () => this.frames.request());
    this.startFrom();
  }

  /** Forgets the run, the probes and the view of the last case. */
  startFrom(example?: Example): void {
    this.follow(undefined);
    this.picture.startFrom(example);
    this.histories.startFrom(example?.axis, example?.view?.quantity);
    this.probes.clear();
  }

  follow(run: Run | undefined, restAt?: number): void {
    this.run?.remote.close();
    [this.run, this.frame, this.measured] = [run, undefined, 0];
    this.timeline.follow(run, restAt);
    this.timeline.label(undefined);
    clearBalance("Run the case to see its reactions and its balances.");
    if (run) {
      this.histories.offerAxes(run.job.mesh.dimension);
      this.picture.show(run.job.mesh);
    }
    this.histories.showFrame(undefined);
    this.histories.show(run);
  }

  /** Shows a reduced model at that frame, on scales that take in its extremes. */
  explore(run: ReducedRun, frame: number, extremes: AnyFields[]): void {
    this.follow(run);
    clearBalance(NO_BALANCE);
    this.probes.setCase(run.info.probes, run.mesh.dimension);
    this.holdScales(extremes);
    this.timeline.seek(frame);
  }

  /** Of many changes during one solve, only the last is solved next. */
  valuesChanged(): void {
    this.frames.request();
  }

  holdScales(steps: AnyFields[]): void {
    this.picture.holdScales(steps);
    this.histories.holdScales();
  }

  runChanged(): void {
    this.timeline.update();
    if (this.frame === undefined && !this.frames.isBusy) this.frames.request();
    this.traces.request();
  }

  /** Puts the run back in the picture, after another mesh has been there. */
  showAgain(): void {
    this.measured = 0;
    this.frames.request();
  }

  /** Shows a mesh alone, unless the picture has it already, or the run's refinement of it. */
  reveal(mesh: Mesh): void {
    const { run, picture } = this;
    if (mesh !== run?.job.mesh || !picture.shows(run.mesh)) picture.reveal(mesh);
  }

  setTheme(theme: Theme): void {
    this.picture.set({ theme });
    this.histories.setTheme(theme);
  }

  setUnits(isSI: boolean): void {
    byId("studio").classList.toggle("si", isSI);
    this.picture.set({ units: isSI ? "SI" : null });
    this.histories.setUnits(isSI);
    this.timeline.isSI = isSI;
    this.timeline.update();
    this.timeline.label(this.run?.times[this.frame ?? -1]);
  }

  private probesChanged(): void {
    this.picture.set({ markers: Object.fromEntries(this.probes.points) });
    this.histories.draw();
    this.traces.request();
  }

  private async fetchFrame(): Promise<void> {
    const { run, timeline } = this;
    if (!run?.times.length) return;
    const { index } = timeline;
    if (run instanceof ReducedRun && run.isBehind) return this.fetchOutcome(run, index);
    if (run instanceof ReducedRun && run.failure) return;
    const newest = run.times.length - 1;
    const isAhead = newest > Math.max(index, this.measured) && !(run instanceof ReducedRun);
    const [{ fields, balance }, ahead] = await Promise.all([
      run.remote.call("frame", index, !byId("balance").hidden),
      isAhead ? run.remote.call("frame", newest, false) : undefined,
    ]);
    this.measured = newest;
    // It is never drawn, but the viewer's scales take it in, and so keep steadier during playback.
    if (ahead) this.picture.show(run.mesh, ahead.fields);
    this.showFrame(run, index, fields);
    if (balance) showBalance(balance, run.job.mesh.dimension);
    else clearBalance(run instanceof ReducedRun ? NO_BALANCE : "Working it out…");
  }

  /** The picture, the table, the plots and the sliders' numbers all change at once. */
  private async fetchOutcome(run: ReducedRun, index: number): Promise<void> {
    clearTimeout(this.restTimer);
    const outcome = await run.solveFor(run.wanted, index);
    this.histories.show(run, run.info.probes, outcome.traces);
    this.showFrame(run, index, outcome.fields);
    run.accept(outcome);
    this.restTimer = window.setTimeout(() => this.traces.request(), MILLISECONDS_AT_REST);
  }

  /** Without fields, the mesh alone. */
  private showFrame(run: Run, index: number, fields?: AnyFields): void {
    const isFirst = this.frame === undefined;
    this.frame = fields && index;
    this.picture.show(run.mesh, fields);
    this.timeline.label(fields && run.times[index]);
    if (isFirst && fields) this.histories.offer(fields, run.job.mesh.dimension);
    this.histories.showFrame(this.frame);
  }

  private async fetchTraces(): Promise<void> {
    const { run } = this;
    const { points } = this.probes;
    // Only a frame tells which quantities the run has.
    const ofCells = this.frame === undefined ? undefined : this.histories.ofCells;
    // The worker of a reduced model may hold other values' steps than the picture does.
    const model = run instanceof ReducedRun ? run : undefined;
    if (!run?.times.length || model?.isBehind || model?.failure) return;
    const values = model?.shown;
    const traces = await run.remote.call("traces", points, ofCells);
    if (model?.shown === values) this.histories.show(run, points, traces);
  }
}
