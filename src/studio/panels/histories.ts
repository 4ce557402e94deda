import type { AnyFields } from "../../run/quantities.js";
import { describeQuantity } from "../../viewer/quantities.js";
import type { Quantity } from "../../viewer/types.js";
import { byId, element, setText } from "../dom.js";
import { formatValue } from "../format.js";
import type { Points, Trace } from "../protocol.js";
import type { Run } from "../run.js";
import type { Theme } from "../theme.js";
import { isOfCells, valuesIn } from "../trace-values.js";
import { type Curve, Plot } from "./plot.js";
import { colourOf, type Column, type ProbeList } from "./probe-list.js";
import { quantitiesIn, QuantityMenu } from "./quantity-menu.js";

/** The first three say little of a change. */
const KELVIN_DIGITS = 6;

/** The probes' values: over the whole run in plots, and at one frame in their table. */
export class Histories {
  private run?: Run;
  /** By point, not by name: a probe may have moved since they were asked for. */
  private traces = new Map<string, Trace>();
  private frame?: number;
  private theme: Theme = "light";
  private isSI = false;
  private readonly axis = byId<HTMLSelectElement>("axis");
  private readonly menu = new QuantityMenu(byId<HTMLSelectElement>("plotted"));
  private hasHeat = false;
  private readonly plots: [Plot, () => Quantity][];

  constructor(
    private readonly list: ProbeList,
    onSeek: (frame: number) => void,
    private readonly askForTraces: () => void,
  ) {
    const seek = (time: number): void => {
      const distances = this.run?.times.map((other) => Math.abs(other - time)) ?? [];
      if (distances.length > 0) onSeek(distances.indexOf(Math.min(...distances)));
    };
    this.plots = [
      [new Plot(byId("pressure-plot"), seek), () => this.menu.value],
      [new Plot(byId("temperature-plot"), seek), () => "temperature"],
      [new Plot(byId("displacement-plot"), seek), () => this.displacement],
    ];
    this.axis.onchange = () => this.draw();
    byId("plotted").onchange = () => this.choiceChanged();
    this.startFrom();
  }

  /** The plotted quantity, if the samples do not hold it. */
  get ofCells(): Quantity | undefined {
    return isOfCells(this.menu.value) ? this.menu.value : undefined;
  }

  private get displacement(): Quantity {
    return `displacement${["", ".x", ".y", ".z"][Number(this.axis.value) + 1]}` as Quantity;
  }

  /** Forgets the choices of the last case. */
  startFrom(axis = -1, plotted?: string): void {
    this.offerAxes(3, axis);
    for (const [plot] of this.plots) plot.holdScale(false);
    this.menu.choose(plotted);
    this.setOffers(quantitiesIn(undefined, 3));
  }

  /** Offers the quantities of a run's step. */
  offer(fields: AnyFields, dimension: number): void {
    this.setOffers(quantitiesIn(fields, dimension));
    this.choiceChanged();
  }

  /** @param chosen An axis, or −1 for the length. */
  offerAxes(dimension: number, chosen = Number(this.axis.value || -1)): void {
    const names = ["length", ..."xyz".slice(0, dimension)];
    const options = names.map((name, k) =>
      element("option", { value: String(k - 1), selected: k - 1 === chosen }, name),
    );
    this.axis.replaceChildren(...options);
  }

  /** From now on the axes only widen, so that it is the curves that are seen to change. */
  holdScales(): void {
    for (const [plot] of this.plots) plot.holdScale(true);
    this.draw();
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
    const hasExact = !this.ofCells && [...this.traces.values()].some(({ exact }) => exact);
    byId("exact-key").hidden = !hasExact;
    const column = (quantity: Quantity, valuesOf = valuesIn, outside = "outside"): Column => ({
      ...describeQuantity(quantity),
      textAt: (point) => {
        const trace = this.traces.get(String(point));
        const value = trace && valuesOf(trace, quantity)[frame ?? -1];
        return trace && !trace.samples
          ? outside
          : value === undefined
            ? "–"
            : formatValue(value, quantity === "temperature" ? KELVIN_DIGITS : undefined);
      },
    });
    const exactValues: typeof valuesIn = ({ exact }, quantity) => valuesIn({ samples: exact?.atFrames }, quantity);
    this.list.showValues([
      column(this.menu.value),
      { ...column("pressure", exactValues, ""), symbol: "exact p", unit: "", isHidden: !hasExact },
      { ...column("temperature"), isHidden: !this.hasHeat },
      column(this.displacement),
    ]);
  }

  draw(): void {
    const { times = [], plan } = this.run ?? {};
    byId("probes").classList.toggle("steady", plan?.isSteady === true);
    const axis = { end: plan?.end || 1, isSI: this.isSI, logFrom: plan?.spansDecades ? times.at(1) : undefined };
    const { title, unit } = describeQuantity(this.menu.value);
    setText(byId("plotted-unit"), unit);
    byId("pressure-plot").ariaLabel = `${title} at the probes against time`;
    for (const [plot, chosen] of this.plots) {
      const quantity = chosen();
      const curves = [...this.list.points.values()].flatMap((point, k): Curve[] => {
        const trace = this.traces.get(String(point)) ?? {};
        const values = valuesIn(trace, quantity);
        if (values.length === 0 || plan?.isSteady) return [];
        const [colour, exact] = [colourOf(k), isOfCells(quantity) ? undefined : trace.exact];
        const style = exact || values.length === 1 ? "dots" : "line";
        const computed: Curve = { times: times.slice(0, values.length), values, colour, style };
        if (!exact) return [computed];
        return [{ times: exact.times, values: valuesIn(exact, quantity), colour, style: "line" }, computed];
      });
      plot.draw(quantity, curves, axis, this.theme);
    }
    this.showFrame(this.frame);
  }

  private choiceChanged(): void {
    this.draw();
    this.askForTraces();
  }

  /** The temperature and the displacement have plots of their own. */
  private setOffers(quantities: Quantity[]): void {
    this.hasHeat = quantities.includes("temperature");
    byId("temperature-figure").hidden = !this.hasHeat;
    this.menu.offer(quantities.filter((quantity) => !/^(displacement|temperature)/.test(quantity)));
  }
}
