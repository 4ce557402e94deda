/** Short enough for a narrow column, with a true minus. */
export function formatValue(value: number, digits = 4): string {
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  const text = size !== 0 && (size < 1e-3 || size >= 1e6) ? rounded.toExponential() : String(rounded);
  return text.replace("e+", "e").replaceAll("-", "−");
}

const LONG_UNITS: [name: string, seconds: number][] = [
  ["years", 31_557_600],
  ["days", 86_400],
  ["hours", 3600],
];

/** The longest unit of which there are at least `count` in that many seconds. */
export function unitFor(seconds: number, count: number): [name: string, seconds: number] {
  return LONG_UNITS.find(([, size]) => seconds >= count * size) ?? ["s", 1];
}

export function formatTime(time: number, isSI: boolean): string {
  if (!isSI) return formatValue(time, 6);
  const [unit, size] = unitFor(time, 2);
  return `${formatValue(time, 6)} s${size > 1 ? ` (${formatValue(time / size, 3)} ${unit})` : ""}`;
}

export function formatBytes(bytes: number): string {
  return bytes < 1e6 ? `${Math.ceil(bytes / 1e3)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
}
