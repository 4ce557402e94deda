// SVG by Observable Plot. Its own titles and legends are HTML, so here they are marks.
import * as Plot from "@observablehq/plot";
import { parseHTML } from "linkedom";
import { figure } from "./format.js";
import { median } from "./rounds.js";

const distinct = (values) => [...new Set(values)];

export function render(title, { marks, ...options }) {
  const svg = Plot.plot({
    document: parseHTML("<!doctype html><html></html>").document,
    width: 860,
    marginTop: 60,
    marginBottom: 45,
    marks: [
      ...marks,
      Plot.text([title], { frameAnchor: "top", dy: -50, fontSize: 15, fx: null, fy: null, facet: "super" }),
    ],
    ...options,
  });
  svg.setAttribute("xmlns", "http://www.w3.org/2000/svg");
  svg.setAttribute("style", "background: white; color: black; font-size: 12px");
  return svg.outerHTML;
}

/** Bars of medians, with the range as a line. @param {{ group: string, name: string, values: number[] }[]} bars */
export function barPlot({ title, axis, bars }) {
  const rows = bars
    .filter(({ values }) => values.length > 0)
    .map(({ values, ...bar }) => ({
      ...bar,
      middle: median(values),
      least: Math.min(...values),
      most: Math.max(...values),
    }));
  const [groups, names] = [distinct(rows.map(({ group }) => group)), distinct(rows.map(({ name }) => name))];
  const place = { fy: "group", y: "name" };
  return render(title, {
    height: 105 + groups.length * (20 * names.length + 12),
    marginLeft: 170,
    marginRight: 210,
    x: { label: axis, grid: true, labelAnchor: "center" },
    y: { label: null, domain: names },
    fy: { label: null, domain: groups, axis: null },
    color: { domain: names },
    marks: [
      Plot.axisFy({ anchor: "right", label: null, dx: 40 }),
      Plot.barX(rows, { ...place, x: "middle", fill: "name" }),
      Plot.ruleY(rows, { ...place, x1: "least", x2: "most" }),
      Plot.text(rows, { ...place, x: "most", text: ({ middle }) => figure(middle), textAnchor: "start", dx: 4 }),
    ],
  });
}

/** Curves on logarithmic axes. @param {{ series: string, x: number, y: number }[]} points In the order to join them. */
export function curvePlot({ title, xAxis, yAxis, points }) {
  const series = distinct(points.map((point) => point.series));
  const legend = series.map((name, k) =>
    Plot.text([name], {
      text: () => `● ${name}`,
      fill: () => name,
      frameAnchor: "top-right",
      textAnchor: "start",
      dx: 15,
      dy: 20 * k,
    }),
  );
  return render(title, {
    height: 520,
    marginLeft: 65,
    marginRight: 200,
    x: { type: "log", label: xAxis, grid: true, tickFormat: "~g", labelAnchor: "center", inset: 10 },
    y: { type: "log", label: yAxis, grid: true, tickFormat: "~g", labelAnchor: "center", inset: 10 },
    color: { domain: series },
    marks: [
      Plot.line(points, { x: "x", y: "y", stroke: "series" }),
      Plot.dot(points, { x: "x", y: "y", fill: "series" }),
      ...legend,
    ],
  });
}
