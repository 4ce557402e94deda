// The series as lines, and the computed values as dots.
import * as Plot from "@observablehq/plot";
import { render } from "../../bench/plots.js";

const pressure = (probe) => ({ name: `p at ${probe}`, probe, read: (sample) => sample.pressure });
const displacement = (probe, axis) => ({
  name: `u${"xyz"[axis]} at ${probe}`,
  probe,
  read: (sample) => sample.displacement[axis],
});

/** For each benchmark, a line through the body and the probes to follow. */
const VIEWS = {
  terzaghi: { axis: "y", point: (s) => [0, s], traces: [pressure("base"), displacement("top", 1)], time: "log" },
  mandel: { axis: "x", point: (s) => [s, 0], traces: [pressure("centre"), displacement("corner", 0)], time: "log" },
  cryer: { axis: "z", point: (s) => [0, 0, s], traces: [pressure("centre"), displacement("pole", 2)], time: "log" },
  "barry-mercer": {
    axis: "x, at y = 0.5",
    point: (s) => [s, 0.5],
    traces: [pressure("centre"), displacement("side", 0)],
    time: "linear",
  },
  "heated-column": {
    axis: "y",
    point: (s) => [0, s],
    traces: [pressure("base"), displacement("top", 1)],
    time: "log",
    tickFormat: "~s",
  },
};

const spread = (count) => Array.from({ length: count + 1 }, (_, k) => k / count);

function comparisonPlot(title, { x, y, exact, computed }) {
  const names = [...new Set(exact.map(({ name }) => name))];
  const channels = { x: "x", y: "y", stroke: "name" };
  const legend = names.map((name, k) =>
    Plot.text([name], { text: () => `○ ${name}`, fill: () => name, frameAnchor: "top-left", dx: 130 * k, dy: -24 }),
  );
  return render(title, {
    width: 480,
    height: 360,
    marginLeft: 60,
    x: { grid: true, labelAnchor: "center", labelArrow: false, tickFormat: "~g", ...x },
    y: { grid: true, labelAnchor: "center", labelArrow: false, nice: true, ...y },
    color: { domain: names },
    marks: [Plot.line(exact, channels), Plot.dot(computed, { ...channels, r: 2.5 }), ...legend],
  });
}

/** The pressure along a line, at the times of the comparison. */
export function profilePlot(name, title, series, steps) {
  const { axis, point } = VIEWS[name];
  const curve = (time, sample, count) =>
    spread(count).map((s) => ({ name: `t = ${time} s`, x: s, y: sample(point(s)).pressure / 1e3 }));
  return comparisonPlot(`${title}: pressure`, {
    x: { label: `${axis} (m)` },
    y: { label: "kPa" },
    exact: steps.flatMap(({ time }) => curve(time, series(time), 100)),
    computed: steps.flatMap(({ time, sample }) => curve(time, sample, 20)),
  });
}

/** The probes through time, each relative to its largest exact value. */
export function historyPlot(name, title, series, probes, history) {
  const { traces, time: type, tickFormat = "~g" } = VIEWS[name];
  const shown = history.slice(1);
  const curves = traces.map(({ name, probe, read }) => {
    const exact = shown.map(({ time }) => ({ name, x: time, y: read(series(time)(probes[probe])) }));
    const computed = shown.map((step) => ({ name, x: step.time, y: read(step.probes[probe]) }));
    const largest = Math.max(...exact.map(({ y }) => Math.abs(y)));
    return [exact, computed].map((points) => points.map((point) => ({ ...point, y: point.y / largest })));
  });
  return comparisonPlot(`${title}: probes`, {
    x: { label: "t (s)", type, tickFormat },
    y: { label: "share of the largest exact value" },
    exact: curves.flatMap(([exact]) => exact),
    computed: curves.flatMap(([, computed]) => computed),
  });
}
