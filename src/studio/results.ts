import type { Mesh } from "../mesh/mesh.js";
import { byId, setUpTabs } from "./dom.js";
import type { Example } from "./gallery.js";
import { roundInside } from "./inside.js";
import { clearBalance, showBalance } from "./panels/balance.js";
import { Histories } from "./panels/histories.js";
import { showAlert } from "./panels/messages.js";
import { Picture } from "./panels/picture.js";
import { ProbeList } from "./panels/probe-list.js";
import { Timeline } from "./panels/timeline.js";
import type { Run } from "./run.js";
import type { Theme } from "./theme.js";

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
    this.histories.startFrom(example?.axis);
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
    const newest = run.times.length - 1;
    const isAhead = newest > Math.max(index, this.measured);
    const [{ fields, balance }, ahead] = await Promise.all([
      run.remote.call("frame", index, !byId("balance").hidden),
      isAhead ? run.remote.call("frame", newest, false) : undefined,
    ]);
    const isFirst = this.frame === undefined;
    [this.frame, this.measured] = [index, newest];
    // It is never drawn, but the viewer's scales take it in, and so keep steadier during playback.
    if (ahead) this.picture.show(run.mesh, ahead.fields);
    this.picture.show(run.mesh, fields);
    timeline.label(run.times[index]);
    if (isFirst) this.histories.offer(fields, run.job.mesh.dimension);
    this.histories.showFrame(index);
    if (balance) showBalance(balance, run.job.mesh.dimension);
    else clearBalance("Working it out…");
  }

  private async fetchTraces(): Promise<void> {
    const { run } = this;
    const { points } = this.probes;
    // Only a frame tells which quantities the run has.
    const ofCells = this.frame === undefined ? undefined : this.histories.ofCells;
    if (run?.times.length) this.histories.show(run, points, await run.remote.call("traces", points, ofCells));
  }
}
