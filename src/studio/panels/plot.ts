import uPlot from "uplot";
import { formatNumber } from "../../viewer/overlay/ticks.js";
import { formatValue, unitFor } from "../format.js";
import type { Theme } from "../theme.js";

export interface Curve {
  times: number[];
  values: number[];
  colour: string;
  style: "line" | "dots";
}

export interface TimeAxis {
  end: number;
  isSI: boolean;
  /** Where a logarithmic axis starts. */
  logFrom?: number;
}

const INKS = { light: { text: "#586575", grid: "#e9edf1" }, dark: { text: "#9aa6b6", grid: "#252b36" } };
const FONT = '11px -apple-system, "Segoe UI", Roboto, Lato, system-ui, sans-serif';
const labels = (_: uPlot, ticks: (number | null)[]): string[] =>
  ticks.map((tick) => (tick === null ? "" : formatValue(tick, 6)));

/** All in one notation, and with the digits that tell them apart. */
function evenLabels(_: uPlot, ticks: number[]): string[] {
  const size = Math.max(...ticks.map(Math.abs));
  return ticks.map((tick) => formatNumber(tick, size));
}
/** Room for the longest label, so that none loses its sign or first digit. */
const widthFor = (_: uPlot, texts: string[] | null): number =>
  Math.max(52, ...(texts ?? []).map(({ length }) => 8 + 7 * length));

/** Curves against time, with a mark at the time in the picture. The table of probes is its legend. */
export class Plot {
  private chart?: uPlot;
  private layout = "";
  /** The extremes so far of the plotted quantity, if the axis is to span them all. */
  private held?: { of: string; low: number; high: number };
  private now?: number;
  private unit = unitFor(0, 1);

  constructor(
    private readonly box: HTMLElement,
    private readonly onSeek: (time: number) => void,
  ) {
    new ResizeObserver(() => {
      if (box.clientWidth > 0) this.chart?.setSize(this.size);
    }).observe(box);
  }

  private get size(): { width: number; height: number } {
    return { width: this.box.clientWidth || 300, height: this.box.clientHeight || 150 };
  }

  /** Starts the vertical axis afresh. While it is held, it only widens. */
  holdScale(isHeld: boolean): void {
    this.held = isHeld ? { of: "", low: Infinity, high: -Infinity } : undefined;
  }

  draw(quantity: string, curves: Curve[], axis: TimeAxis, theme: Theme): void {
    if (this.held && this.held.of !== quantity) this.held = { of: quantity, low: Infinity, high: -Infinity };
    if (curves.length === 0) return this.clear();
    const [, seconds] = (this.unit = axis.isSI ? unitFor(axis.end, 5) : ["", 1]);
    // A logarithmic axis has no place for t = 0.
    const tables = curves.map(({ times, values }): uPlot.AlignedData => {
      const first = axis.logFrom === undefined ? 0 : 1;
      return [times.slice(first).map((time) => time / seconds), values.slice(first)];
    });
    const data = uPlot.join(tables);
    const layout = JSON.stringify([curves.map(({ colour, style }) => [colour, style]), axis, theme]);
    if (layout === this.layout) return this.chart!.setData(data);
    this.layout = layout;
    this.chart?.destroy();
    const chart = (this.chart = new uPlot(this.options(curves, axis, theme), data, this.box));
    chart.over.onclick = ({ offsetX }) => this.onSeek(seconds * chart.posToVal(offsetX, "x"));
  }

  markTime(time: number | undefined): void {
    this.now = time;
    this.chart?.redraw(false);
  }

  private clear(): void {
    this.chart?.destroy();
    [this.chart, this.layout] = [undefined, ""];
  }

  private options(curves: Curve[], { end, logFrom }: TimeAxis, theme: Theme): uPlot.Options {
    const [unit, seconds] = this.unit;
    const { text, grid } = INKS[theme];
    const axis: uPlot.Axis = {
      stroke: text,
      font: FONT,
      grid: { stroke: grid, width: 1 },
      ticks: { show: false },
      gap: 4,
      values: labels,
    };
    const decades = (_: uPlot, ticks: number[]): (number | null)[] =>
      ticks.map((tick) => (tick.toExponential(0).startsWith("1") ? tick : null));
    const series = curves.map(({ colour, style }): uPlot.Series => ({
      stroke: colour,
      width: 1.5,
      spanGaps: true,
      pxAlign: false,
      points: { show: style === "dots", size: 4, width: 0, fill: colour },
      ...(style === "dots" && { paths: () => null }),
    }));
    return {
      ...this.size,
      padding: [6, 14, 0, 0],
      legend: { show: false },
      cursor: { y: false, points: { show: false }, drag: { x: false, y: false } },
      scales: {
        x: {
          time: false,
          distr: logFrom === undefined ? 1 : 3,
          range: () => [(logFrom ?? 0) / seconds, end / seconds],
        },
        y: { range: (_, low, high) => this.verticalRange(low, high) },
      },
      axes: [
        {
          ...axis,
          size: 18,
          space: 64,
          label: unit ? `Time, ${unit}` : "Time",
          labelSize: 14,
          labelFont: FONT,
          ...(logFrom !== undefined && { filter: decades, grid: { ...axis.grid, filter: decades } }),
        },
        { ...axis, values: evenLabels, size: widthFor, space: 24 },
      ],
      series: [{}, ...series],
      hooks: { draw: [(chart) => this.drawNow(chart, text)] },
    };
  }

  private verticalRange(low: number | null, high: number | null): uPlot.Range.MinMax {
    if (low === null || high === null) return [null, null];
    const { held } = this;
    if (held) [low, high] = [(held.low = Math.min(held.low, low)), (held.high = Math.max(held.high, high))];
    return uPlot.rangeNum(low, high, 0.1, true);
  }

  private drawNow(chart: uPlot, colour: string): void {
    if (this.now === undefined) return;
    const { ctx, bbox } = chart;
    const x = chart.valToPos(Math.max(this.now / this.unit[1], chart.scales.x.min ?? 0), "x", true);
    ctx.save();
    ctx.fillStyle = colour;
    ctx.fillRect(Math.round(x), bbox.top, devicePixelRatio, bbox.height);
    ctx.restore();
  }
}
