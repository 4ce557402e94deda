import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { createProgressDisplay } from "../../src/cli/progress.js";
import { formatDuration } from "../../src/io/numbers.js";

beforeEach(() => {
  vi.useFakeTimers();
  vi.stubEnv("TERM", "xterm");
});
afterEach(() => {
  vi.useRealTimers();
  vi.unstubAllEnvs();
});

function capture(isTTY: boolean) {
  const output = { text: "" };
  const stream = { isTTY, columns: 80, write: (text: string) => (output.text += text) };
  return { output, display: createProgressDisplay(stream as unknown as NodeJS.WriteStream) };
}

/** The lines that a terminal would show: each redraw starts by moving to column 1. */
function screen(text: string): string[] {
  return text.split("\n").map((line) =>
    line
      .split("\x1b[1G")
      .at(-1)!
      .replaceAll(/\p{Cc}(\[\d*K|[78])/gu, ""),
  );
}

const at = (step: number) => ({
  step,
  steps: 10,
  time: step / 10,
  secondsLeft: step > 0 ? 20 * (10 - step) : undefined,
});

test("a log gets the first step, the last, and one every few seconds", () => {
  const { output, display } = capture(false);
  for (let step = 0; step <= 10; step++) {
    display.update(at(step));
    vi.advanceTimersByTime(900);
  }
  expect(output.text).toBe("step 0/10, t = 0\nstep 6/10, t = 0.6, 1 min 20 s left\nstep 10/10, t = 1\n");
});

test("on a terminal a notice takes its own line, and the bar goes on below it", () => {
  const { output, display } = capture(true);
  display.update(at(0));
  display.update(at(5));
  display.print("notice: careful");
  expect(screen(output.text)).toEqual([
    "notice: careful",
    "[============------------] step 5/10, t = 0.5, 1 min 40 s left",
  ]);
  display.close();
  expect(screen(output.text)).toEqual(["notice: careful", ""]);
  expect(vi.getTimerCount()).toBe(0);
});

test.each([
  [0.123, "0.12 s"],
  [59.7, "1 min 0 s"],
  [7199, "2 h 0 min"],
])("%d seconds read as %s", (seconds, text) => expect(formatDuration(seconds)).toBe(text));
