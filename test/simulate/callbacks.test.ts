import { type Progress, simulate, type Step } from "porogpu";
import { describe, expect, test, vi } from "vitest";
import { useQuickAdapter } from "./adapter.js";
import { column } from "./cases.js";

useQuickAdapter();

const CPU = { backend: "cpu" } as const;
const nextTask = () => new Promise((resolve) => setImmediate(resolve));

test("each state goes to onStep, which the run waits for, and then to onProgress", async () => {
  const events: string[] = [];
  await simulate(
    { ...column, time: { end: 1, steps: 2 } },
    {
      ...CPU,
      async onStep({ index, time }) {
        await nextTask();
        events.push(`step ${index} at ${time}`);
      },
      onProgress: ({ step, steps, time }) => events.push(`${step}/${steps} at ${time}`),
    },
  );
  expect(events).toEqual(["step 0 at 0", "0/2 at 0", "step 1 at 0.5", "1/2 at 0.5", "step 2 at 1", "2/2 at 1"]);
});

test("progress has no estimate before the first step, and ends exactly at the final time", async () => {
  const reports: Progress[] = [];
  const time = { end: 0.1, steps: 3 };
  const result = await simulate({ ...column, time }, { ...CPU, onProgress: (progress) => reports.push(progress) });
  expect(reports.map(({ secondsLeft }) => secondsLeft)).toEqual([undefined, expect.any(Number), expect.any(Number), 0]);
  expect([reports[3].time, result.time, result.final.time]).toEqual([0.1, 0.1, 0.1]);
});

test("a step stays valid after the run, and is what a run that ends there returns", async () => {
  const steps: Step[] = [];
  const whole = await simulate(column, { ...CPU, onStep: (step) => steps.push(step) });
  const half = await simulate({ ...column, time: { end: 0.1, steps: 2 } }, CPU);
  expect(steps[2].probes).toEqual(half.probes);
  expect(steps[2].fields()).toEqual(half.final.fields());
  expect(steps[2].sample(column.probes.middle)).toEqual(half.probes.middle);
  expect(steps[4].probes).toEqual(whole.probes);
});

test("writing into a step's fields does not disturb the run", async () => {
  const onStep = (step: Step) => Object.values(step.fields()).forEach((values) => values.fill(NaN));
  expect((await simulate(column, { ...CPU, onStep })).probes).toEqual((await simulate(column, CPU)).probes);
});

test("what onStep throws rejects the run", async () => {
  const error = new Error("The disk is full.");
  await expect(simulate(column, { ...CPU, onStep: () => Promise.reject(error) })).rejects.toBe(error);
});

test("notices go to onNotice and into the result", async () => {
  const onNotice = vi.fn();
  const { notices } = await simulate({ ...column, scheme: { name: "implicit", iterations: 3 } }, { ...CPU, onNotice });
  expect(notices).toEqual([expect.stringContaining("scheme.iterations")]);
  expect(onNotice.mock.calls).toEqual([notices]);
});

describe.each(["cpu", "gpu"] as const)("an AbortSignal on the %s", (backend) => {
  const reason = new Error("Stopped by the user.");

  test("that is aborted already rejects with its reason before any work", async () => {
    const source = vi.fn(() => 0);
    const signal = AbortSignal.abort(reason);
    await expect(simulate({ ...column, source }, { backend, signal })).rejects.toBe(reason);
    expect(source).not.toHaveBeenCalled();
  });

  test("that is aborted in onStep allows no further step, and spoils no later run", async () => {
    const controller = new AbortController();
    const seen: Step[] = [];
    const onStep = (step: Step) => seen.push(step) === 3 && controller.abort(reason);
    await expect(simulate(column, { backend, signal: controller.signal, onStep })).rejects.toBe(reason);
    expect(seen).toHaveLength(3);
    const again = await simulate({ ...column, time: { end: 0.1, steps: 2 } }, { backend });
    expect(again.probes).toEqual(seen[2].probes);
  });

  test("that is aborted by another task gets through to a run that would take long", async () => {
    const controller = new AbortController();
    const onProgress = ({ step }: Progress) => step === 1 && setImmediate(() => controller.abort(reason));
    const endless = { ...column, source: "sin(t)", time: { end: 1e4, steps: 1e5 } };
    await expect(simulate(endless, { backend, signal: controller.signal, onProgress })).rejects.toBe(reason);
  });

  test("gets through to a long run at rest, which has nothing to solve", async () => {
    const controller = new AbortController();
    const onProgress = ({ step }: Progress) => step === 1 && setImmediate(() => controller.abort(reason));
    const resting = { ...column, boundaries: column.boundaries.slice(0, 2), time: { end: 1, steps: 5e4 } };
    await expect(simulate(resting, { backend, signal: controller.signal, onProgress })).rejects.toBe(reason);
  });
});
