// Only the built package has its worker.js, so this is where real threads share a job.
import type { Worker } from "node:worker_threads";
import { simulate } from "porogpu";
import { expect, onTestFinished, test } from "vitest";
import { fieldDifference, loadedBlock } from "../support/backends-case.js";

/** Watches the workers that start from now on. The library itself carries on without one that fails. */
function watchWorkers(): { online: Promise<unknown>; exit: Promise<unknown>; errors: Error[] }[] {
  const workers: ReturnType<typeof watchWorkers> = [];
  const watch = (worker: Worker): void => {
    const errors: Error[] = [];
    worker.on("error", (error) => errors.push(error));
    const [online, exit] = ["online", "exit"].map((event) => new Promise((resolve) => worker.once(event, resolve)));
    workers.push({ online, exit, errors });
  };
  process.on("worker", watch);
  onTestFinished(() => void process.off("worker", watch));
  return workers;
}

// Only the order within dot products changes, but CG amplifies that rounding until it has converged.
// So runs agree to within the solvers' tolerance, and no closer.
test.each([
  { precision: "f64", tolerance: 1e-12 },
  { precision: "mixed", tolerance: 1e-5 },
] as const)("1, 2 and 3 threads agree (precision $precision), and then end", async ({ precision, tolerance }) => {
  const workers = watchWorkers();
  const onStep = () => Promise.all(workers.map(({ online }) => online));
  const problem = { ...loadedBlock([11, 10, 10], 2), scheme: { order: 1 as const }, solver: { tolerance } };
  const run = (threads: number) => simulate(problem, { backend: "cpu", precision, threads, onStep });
  const alone = await run(1);
  expect(alone.unknowns).toBeGreaterThan(30_000);
  expect(workers).toHaveLength(0);

  for (const threads of [2, 3]) {
    const shared = await run(threads);
    expect(shared.adapter).toContain(`${threads} threads`);
    expect(fieldDifference(shared.final.fields(), alone.final.fields())).toBeLessThan(tolerance);
  }
  await Promise.all(workers.map(({ exit }) => exit));
  expect(workers.map(({ errors }) => errors)).toEqual([[], [], []]);
});

test("a threaded run repeats to the bit, whichever thread takes which part", async () => {
  const run = async () => (await simulate(loadedBlock([7, 7, 7]), { backend: "cpu", threads: 3 })).final.fields();
  expect(fieldDifference(await run(), await run())).toBe(0);
});
