import { join } from "node:path";
import type { Case } from "porogpu";
import { describe, expect, test } from "vitest";
import { fieldDifference, loadedBlock } from "../support/backends-case.js";
import { type PageResult, ROOT, runIn, runInNode, usePages } from "./pages.js";

/** Ten times the solvers' default tolerance, which two runs meet in different ways. */
const AGREEMENT = 1e-4;

const openPage = usePages();
const small = loadedBlock([3, 3, 2]);
/** Large enough to be given threads, and for its kernels to be cut into parts. */
const large = loadedBlock([7, 7, 7]);
const [smallInNode, largeInNode] = [await runInNode(small), await runInNode(large)];

describe("the GPU", () => {
  test("agrees with f64 in Node, under a policy that forbids eval", async () => {
    const page = await openPage("strict.html");
    const result = await runIn(page, small, { backend: "gpu" });
    expect(result).toMatchObject({ backend: "gpu", adapter: expect.stringMatching(/swiftshader.*software/i) });
    expect(fieldDifference(result, smallInNode)).toBeLessThan(AGREEMENT);
    expect(await page.evaluate(() => violations)).toEqual([]);

    // The policy is in force: code from a string is refused.
    await page.evaluate(() => setTimeout("0"));
    await expect.poll(() => page.evaluate(() => violations), { timeout: 30_000 }).toEqual(["eval"]);
  });

  test("may be the caller's own device, which outlasts an aborted run and a finished one", async () => {
    const page = await openPage("plain.html");
    const { aborted, result, echo, uncaptured } = await page.evaluate(async (problem) => {
      const device = await (await navigator.gpu.requestAdapter())!.requestDevice();
      const uncaptured: string[] = [];
      device.onuncapturederror = ({ error }) => uncaptured.push(error.message);
      const own = device.createBuffer({ size: 4, usage: GPUBufferUsage.MAP_READ | GPUBufferUsage.COPY_DST });

      const controller = new AbortController();
      const onStep = ({ index }: { index: number }) => index === 1 && controller.abort("enough");
      const aborted = await run(problem, { device, signal: controller.signal, onStep }).catch((reason) => reason);
      const result = await run(problem, { device });

      device.queue.writeBuffer(own, 0, Uint32Array.of(42));
      await own.mapAsync(GPUMapMode.READ);
      return { aborted, result, echo: new Uint32Array(own.getMappedRange())[0], uncaptured };
    }, small);
    expect({ aborted, echo, uncaptured }).toEqual({ aborted: "enough", echo: 42, uncaptured: [] });
    expect(result.backend).toBe("gpu");
    expect(fieldDifference(result, smallInNode)).toBeLessThan(AGREEMENT);
  });

  test("is passed over by default, since the adapter is software", async () => {
    const result = await runIn(await openPage("plain.html"), small);
    expect(result.backend).toBe("cpu");
    expect(fieldDifference(result, smallInNode)).toBeLessThan(AGREEMENT);
  });
});

describe("the CPU", () => {
  test("has threads in an isolated page, under a policy that forbids eval", async () => {
    const page = await openPage("strict.html", { isolated: true });
    const finished = page.evaluate(async (problem) => {
      const workersSeen = new Promise((resolve) => addEventListener("workers-seen", resolve));
      return run(problem, { backend: "cpu", threads: 3, onStep: () => workersSeen });
    }, large);
    await expect.poll(() => page.workers().length, { timeout: 30_000 }).toBe(2);
    await page.evaluate(() => dispatchEvent(new Event("workers-seen")));

    const result = await finished;
    expect(result.adapter).toContain("3 threads");
    expect(fieldDifference(result, largeInNode)).toBeLessThan(AGREEMENT);
    expect(await page.evaluate(() => violations)).toEqual([]);
    await expect.poll(() => page.workers().length, { timeout: 30_000 }).toBe(0);
  });

  test("has one thread in any other page", async () => {
    const result = await runIn(await openPage("plain.html"), large, { backend: "cpu", threads: 3 });
    expect(result.adapter).toMatch(/\b1 thread$/);
    expect(fieldDifference(result, largeInNode)).toBeLessThan(AGREEMENT);
  });

  test("does without its workers where a policy forbids them", async () => {
    const page = await openPage("no-workers.html", { isolated: true });
    const result = await runIn(page, large, { backend: "cpu", threads: 2 });
    expect(fieldDifference(result, largeInNode)).toBeLessThan(AGREEMENT);
    expect(await page.evaluate(() => violations)).toEqual([expect.stringContaining("worker.js")]);
  });

  test("lets a timer's abort through, and rejects with its reason", async () => {
    const page = await openPage("plain.html");
    const reason = await page.evaluate(
      (problem) => {
        const controller = new AbortController();
        const onProgress = () => void setTimeout(() => controller.abort("enough"));
        return run(problem, { backend: "cpu", signal: controller.signal, onProgress }).catch((reason) => reason);
      },
      loadedBlock([7, 7, 7], 2000),
    );
    expect(reason).toBe("enough");
  });
});

test.each(["cpu", "gpu"] as const)("a policy that forbids WebAssembly too only slows the %s down", async (backend) => {
  const page = await openPage("no-wasm.html");
  const result = await runIn(page, small, { backend });
  expect(result.adapter).toMatch(backend === "cpu" ? /^JavaScript/ : /swiftshader/i);
  expect(result.notices).toContainEqual(expect.stringContaining("wasm-unsafe-eval"));
  expect(fieldDifference(result, smallInNode)).toBeLessThan(AGREEMENT);
  expect(await page.evaluate(() => violations)).toEqual(["wasm-eval"]);
});

test("a page without WebGPU runs on the CPU, and refuses the backend gpu", async () => {
  const page = await openPage("plain.html");
  await page.evaluate(() => delete Navigator.prototype.gpu);
  expect(fieldDifference(await runIn(page, small), smallInNode)).toBeLessThan(AGREEMENT);
  const refusal = await page.evaluate((problem) => run(problem, { backend: "gpu" }).catch(String), small);
  expect(refusal).toMatch(/^DeviceError: No WebGPU adapter/);
});

test.each([
  [{ backend: "gpu" }, /swiftshader/i, small, smallInNode],
  [{ backend: "cpu", threads: 2 }, /2 threads/, large, largeInNode],
])("a Worker runs with %j", async (options, adapter, problem, expected) => {
  const page = await openPage("strict.html", { isolated: true });
  const result = await page.evaluate(
    (message) =>
      new Promise<PageResult>((resolve, reject) => {
        const worker = new Worker("worker.js", { type: "module" });
        Object.assign(worker, { onmessage: ({ data }) => resolve(data), onerror: reject }).postMessage(message);
      }),
    [problem, options],
  );
  expect(result.adapter).toMatch(adapter);
  expect(fieldDifference(result, expected)).toBeLessThan(AGREEMENT);
});

test("a field arrives in a buffer on the caller's device", async () => {
  const page = await openPage("plain.html");
  const { values, isReused, refusals } = await page.evaluate(async (problem) => {
    const { fieldBuffer, simulate } = await library;
    const device = await (await navigator.gpu.requestAdapter())!.requestDevice();
    const buffers: GPUBuffer[] = [];
    const onStep = (step) => buffers.push(fieldBuffer(device, step, "displacement", buffers[0]));
    const { final } = await simulate(problem, { device, onStep });

    const copy = device.createBuffer({
      size: buffers[0].size,
      usage: GPUBufferUsage.MAP_READ | GPUBufferUsage.COPY_DST,
    });
    const encoder = device.createCommandEncoder();
    encoder.copyBufferToBuffer(buffers[0], 0, copy, 0, copy.size);
    device.queue.submit([encoder.finish()]);
    await copy.mapAsync(GPUMapMode.READ);
    const refusal = async (...rest) => fieldBuffer(device, final, ...rest);
    return {
      values: [...new Float32Array(copy.getMappedRange())],
      isReused: new Set(buffers).size === 1,
      refusals: [await refusal("presure").catch(String), await refusal("stress", buffers[0]).catch(String)],
    };
  }, small);
  expect(fieldDifference({ ...smallInNode, displacement: values }, smallInNode)).toBeLessThan(AGREEMENT);
  expect(isReused).toBe(true);
  expect(refusals).toEqual([
    expect.stringContaining('did you mean "pressure"'),
    expect.stringMatching(/needs \d+ bytes/),
  ]);
});

describe("a mesh file", () => {
  const layers = (file: string): Case => ({
    ...small,
    mesh: { file },
    boundaries: [{ on: "inlet", displacement: [0, 0, 0], pressure: 0 }],
    bodyForce: [0, "1e3 * t", "-1e4 * t"],
  });

  test("is fetched by a URL relative to the page", async () => {
    const result = await runIn(await openPage("plain.html"), layers("../mesh/fixtures/layers-41-binary.msh"));
    const inNode = await runInNode(layers(join(ROOT, "test/mesh/fixtures/layers-41-binary.msh")));
    expect(fieldDifference(result, inNode)).toBeLessThan(AGREEMENT);
  });

  test("that is missing gives an InputError with the server's answer", async () => {
    const page = await openPage("plain.html");
    const message = await page.evaluate((problem) => run(problem).catch(String), layers("absent.msh"));
    expect(message).toMatch(/^InputError: absent\.msh: .*404/);
  });
});
