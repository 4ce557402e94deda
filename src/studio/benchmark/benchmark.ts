import { adapterName, findAdapter, isSoftware } from "../../../kernels/gpu/adapter.js";
import { formatCount } from "../../io/numbers.js";
import { byId, element } from "../dom.js";
import { formatValue } from "../format.js";
import { Contestant, type Finish } from "./contestant.js";
import { difference, SIZES, unknownsOf } from "./problem.js";

const NO_GPU = "This browser offers no WebGPU here, so only the CPU is timed.";
const SOFTWARE = "The WebGPU adapter is software that runs on your CPU. Its time says nothing about a real GPU.";

function verdictOn(cpu: Finish | undefined, gpu: Finish | undefined, adapter: GPUAdapter | null): string {
  if (!adapter && cpu) return "Finished on the CPU alone.";
  if (!adapter || !cpu || !gpu) return "A run failed, so there is nothing to compare.";
  const ratio = cpu.seconds.total / gpu.seconds.total;
  const rival = isSoftware(adapter.info) ? "software adapter" : "GPU";
  const [faster, slower] = ratio > 1 ? [rival, "CPU"] : ["CPU", rival];
  return (
    `The ${faster} was ${formatValue(Math.max(ratio, 1 / ratio), 2)} times as fast as the ${slower}. ` +
    `Their answers differ by at most ${formatValue(difference(cpu.fields, gpu.fields), 2)} of the largest value.`
  );
}

/** @param onStart Should stop whatever else would take the machine's time. */
export async function setUpBenchmark(onStart: () => void): Promise<void> {
  const [cpu, gpu] = [new Contestant("cpu"), new Contestant("gpu")];
  const [start, cancel] = [byId<HTMLButtonElement>("benchmark-run"), byId<HTMLButtonElement>("benchmark-cancel")];
  const [size, note, verdict] = [byId<HTMLSelectElement>("benchmark-size"), byId("adapter-note"), byId("verdict")];

  const adapter = await findAdapter(true).catch(() => null);
  const isReal = adapter !== null && !isSoftware(adapter.info);
  note.hidden = isReal;
  note.textContent = adapter ? SOFTWARE : NO_GPU;
  gpu.adapter.textContent = adapter ? adapterName(adapter.info) : "No WebGPU";
  cpu.adapter.textContent = `WebAssembly SIMD${crossOriginIsolated ? "" : ", on one thread"}`;
  size.append(
    ...SIZES.map((cells) => element("option", { value: String(cells) }, `${formatCount(unknownsOf(cells))} unknowns`)),
  );
  size.selectedIndex = isReal ? 3 : 1;

  const setRunning = (isRunning: boolean): void => {
    const hadFocus = [start, cancel].some((button) => button === document.activeElement);
    size.disabled = start.disabled = isRunning;
    cancel.disabled = !isRunning;
    if (hadFocus) (isRunning ? cancel : start).focus();
  };
  const compare = async (): Promise<void> => {
    onStart();
    setRunning(true);
    verdict.textContent = "Running…";
    gpu.reset(adapter ? "Waiting for the CPU" : "");
    try {
      const onCpu = await cpu.run(Number(size.value));
      const onGpu = adapter ? await gpu.run(Number(size.value)) : undefined;
      verdict.textContent = verdictOn(onCpu, onGpu, adapter);
    } catch {
      verdict.textContent = "Cancelled.";
    }
    setRunning(false);
  };
  // The times that are shown would pass for those of the new size.
  size.onchange = () => {
    for (const contestant of [cpu, gpu]) contestant.reset("");
    verdict.textContent = "";
  };
  start.onclick = () => void compare();
  cancel.onclick = () => [cpu, gpu].forEach((contestant) => contestant.cancel());
}
