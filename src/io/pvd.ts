import { xmlAttributes } from "./xml.js";

/** A ParaView collection (.pvd) is this, an entry per step, and `PVD_TAIL`. */
export const PVD_HEAD = '<?xml version="1.0"?>\n<VTKFile type="Collection" version="1.0">\n<Collection>\n';
export const PVD_TAIL = "</Collection>\n</VTKFile>\n";

/** @param file Relative to the collection. */
export function pvdEntry(time: number, file: string): string {
  return `  <DataSet${xmlAttributes({ timestep: time, part: 0, file })}/>\n`;
}

/** The entries that `pvdEntry` wrote. */
export function pvdEntriesIn(text: string): { line: string; numbers: number[] }[] {
  return Array.from(text.matchAll(/^ {2}<DataSet timestep="([^"]*)"[^\n]*\/>\n/gm), ([line, time]) => ({
    line,
    numbers: [Number(time)],
  }));
}
