import { Zip, ZipPassThrough } from "fflate";
import { gridFileName } from "../io/file-names.js";
import { PVD_HEAD, PVD_TAIL, pvdEntry } from "../io/pvd.js";
import type { Points } from "./protocol.js";
import { ReducedRun } from "./reduced/reduced-run.js";
import type { Run } from "./run.js";

/** A plain zip file counts its bytes in 32 bits. */
const MOST_BYTES = 4e9;

/** What `porogpu run --out` writes. Each part becomes a blob at once, which the browser may keep on disk. */
export async function zipSeries(
  run: Run,
  stem: string,
  probes: Points,
  onProgress: (done: number, all: number) => void,
): Promise<Blob> {
  const { remote, times } = run;
  const parts: Blob[] = [];
  let size = 0;
  const zip = new Zip((error, chunk) => {
    if (error) throw error;
    parts.push(new Blob([chunk]));
    size += chunk.length;
  });
  const add = (name: string, content: Uint8Array | string): void => {
    const file = new ZipPassThrough(name);
    zip.add(file);
    file.push(typeof content === "string" ? new TextEncoder().encode(content) : content, true);
    if (size > MOST_BYTES) throw new Error("The series is too large for a zip file; `porogpu run --out` writes it.");
  };

  add("probes.csv", await remote.call("probesCsv", probes));
  if (run instanceof ReducedRun) {
    const { shown: values, info, notices } = run;
    add(
      "reduced-model.json",
      JSON.stringify({ values, parameters: info.parameters, errors: info.errors, notices }, null, 2),
    );
  } else add("balance.csv", await remote.call("balanceCsv"));
  let entries = "";
  // The run may still be going.
  const frames = [...times];
  for (const [index, time] of frames.entries()) {
    onProgress(index, frames.length);
    const { step, bytes } = await remote.call("vtu", index);
    add(gridFileName(stem, step), bytes);
    entries += pvdEntry(time, gridFileName(stem, step));
  }
  add(`${stem}.pvd`, PVD_HEAD + entries + PVD_TAIL);
  zip.end();
  return new Blob(parts);
}
