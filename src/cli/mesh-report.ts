// What `porogpu mesh` prints.
import type { MeshSummary } from "../mesh/describe.js";
import { formatCount, formatNumber } from "../io/numbers.js";
import { formatTable } from "./text.js";

export function formatMesh(mesh: MeshSummary): string {
  const { dimension, bounds } = mesh;
  const facts = [
    ["dimension", String(dimension)],
    ["points", formatCount(mesh.points)],
    [dimension === 2 ? "triangles" : "tetrahedra", formatCount(mesh.cells)],
    [dimension === 2 ? "area" : "volume", formatNumber(mesh.measure)],
    ...bounds.min.map((min, axis) => ["xyz"[axis], `${formatNumber(min)} to ${formatNumber(bounds.max[axis])}`]),
  ];
  return [
    formatTable(facts, "left"),
    formatGroups(["region", "cells"], mesh.regions) ?? "no regions\n",
    formatGroups(["boundary", "facets"], mesh.boundaries) ?? "no boundaries\n",
    formatGroups(["node set", "points"], mesh.nodeSets),
    formatCellData(mesh.cellData),
  ]
    .filter((part) => part !== undefined)
    .join("\n");
}

function formatCellData(arrays: MeshSummary["cellData"]): string | undefined {
  const rows = Object.entries(arrays).map(([name, { components, range }]) => [
    name,
    String(components),
    ...(range?.map(formatNumber) ?? ["none", "none"]),
  ]);
  return rows.length === 0 ? undefined : formatTable([["cell data", "components", "min", "max"], ...rows], "right");
}

function formatGroups(header: string[], groups: Record<string, number>): string | undefined {
  const rows = Object.entries(groups).map(([name, count]) => [name, formatCount(count)]);
  return rows.length === 0 ? undefined : formatTable([header, ...rows], "right");
}
