/** File systems allow 255 bytes in a name, and the step number and extension need some. */
const MAX_STEM_BYTES = 200;

/** A name that is one visible file name inside the folder, on every system. */
export function fileStem(name: string): string {
  const safe = name
    .replace(/[\p{Cc}\p{Cs}\p{Noncharacter_Code_Point}/\\:*?"<>|]|^\./gu, "_")
    .replace(/^(con|prn|aux|nul|com\d|lpt\d)(?=\.|$)/i, "$1_"); // Windows' devices
  const { read } = new TextEncoder().encodeInto(safe, new Uint8Array(MAX_STEM_BYTES));
  return safe.slice(0, read) || "results";
}

export function gridFileName(stem: string, step: number): string {
  return `${stem}_${String(step).padStart(4, "0")}.vtu`;
}

/** The step that a file of this series holds. */
export function stepOfGridFile(stem: string, file: string): number | undefined {
  const step = parseInt(file.slice(stem.length + 1));
  return step >= 0 && file === gridFileName(stem, step) ? step : undefined;
}
