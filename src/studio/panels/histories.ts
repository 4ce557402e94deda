import type { Sample } from "../../run/results.js";
import { byId, element } from "../dom.js";
import { formatValue } from "../format.js";
import type { Points, Trace } from "../protocol.js";
import type { Run } from "../run.js";
import type { Theme } from "../theme.js";
import { type Curve, Plot } from "./plot.js";
import { colourOf, type ProbeList } from "./probe-list.js";

/** The probes' values: over the whole run in two plots, and at one frame in their table. */
export class Histories {
  private run?: Run;
  /** By point, not by name: a probe may have moved since they were asked for. */
  private traces = new Map<string, Trace>();
  private frame?: number;
  private theme: Theme = "light";
  private isSI = false;
  private readonly axis = byId<HTMLSelectElement>("axis");
  private readonly plots: [Plot, (sample: Sample) => number][];

  constructor(
    private readonly list: ProbeList,
    onSeek: (frame: number) => void,
  ) {
    const seek = (time: number): void => {
      const distances = this.run?.times.map((other) => Math.abs(other - time)) ?? [];
      if (distances.length > 0) onSeek(distances.indexOf(Math.min(...distances)));
    };
    this.plots = [
      [new Plot(byId("pressure-plot"), seek), ({ pressure }) => pressure],
      [new Plot(byId("displacement-plot"), seek), (sample) => this.displacementOf(sample)],
    ];
    this.axis.onchange = () => this.draw();
    this.offerAxes(3);
  }

  /** @param chosen An axis, or −1 for the length. */
  offerAxes(dimension: number, chosen = Number(this.axis.value || -1)): void {
    const names = ["length", ..."xyz".slice(0, dimension)];
    const options = names.map((name, k) =>
      element("option", { value: String(k - 1), selected: k - 1 === chosen }, name),
    );
    this.axis.replaceChildren(...options);
  }

  setTheme(theme: Theme): void {
    this.theme = theme;
    this.draw();
  }

  setUnits(isSI: boolean): void {
    this.isSI = isSI;
    this.draw();
  }

  /** @param points Those that the traces were asked for. */
  show(run: Run | undefined, points: Points = new Map(), traces = new Map<string, Trace>()): void {
    this.run = run;
    this.traces = new Map([...traces].map(([name, trace]) => [String(points.get(name)), trace]));
    this.draw();
  }

  showFrame(frame: number | undefined): void {
    this.frame = frame;
    for (const [plot] of this.plots) plot.markTime(frame === undefined ? undefined : this.run?.times[frame]);
    const hasExact = [...this.traces.values()].some(({ exact }) => exact);
    byId("exact-key").hidden = !hasExact;
    this.list.showValues(hasExact, Number(this.axis.value), (point) => {
      const trace = this.traces.get(String(point));
      if (trace && !trace.samples) return ["outside", "", "outside"];
      const [sample, exact] = [trace?.samples, trace?.exact?.atFrames].map((samples) => samples?.[frame ?? -1]);
      const values = [sample?.pressure, exact?.pressure, sample && this.displacementOf(sample)];
      return values.map((value) => (value === undefined ? "–" : formatValue(value))) as [string, string, string];
    });
  }

  private displacementOf({ displacement }: Sample): number {
    return displacement[Number(this.axis.value)] ?? Math.hypot(...displacement);
  }

  draw(): void {
    const { times = [], plan } = this.run ?? {};
    byId("probes").classList.toggle("steady", plan?.isSteady === true);
    const axis = { end: plan?.end || 1, isSI: this.isSI, logFrom: plan?.spansDecades ? times.at(1) : undefined };
    for (const [plot, valueOf] of this.plots) {
      const curves = [...this.list.points.values()].flatMap((point, k): Curve[] => {
        const { samples, exact } = this.traces.get(String(point)) ?? {};
        if (!samples || plan?.isSteady) return [];
        const colour = colourOf(k);
        const style = exact || samples.length === 1 ? "dots" : "line";
        const computed: Curve = { times: times.slice(0, samples.length), values: samples.map(valueOf), colour, style };
        if (!exact) return [computed];
        return [{ times: exact.times, values: exact.samples.map(valueOf), colour, style: "line" }, computed];
      });
      plot.draw(curves, axis, this.theme);
    }
    this.showFrame(this.frame);
  }
}
