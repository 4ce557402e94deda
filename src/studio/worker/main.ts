// The studio's worker. The page starts one to check cases and read meshes, and one for each run.
import type { Methods, Reply, Request } from "../protocol.js";
import { failureOf } from "./failure.js";
import { Inspector } from "./inspector.js";
import { Solver } from "./solver.js";

const reply = (message: Reply): void => postMessage(message);
const inspector = new Inspector();
const solver = new Solver((event) => reply({ event }));

const methods: Methods = {
  setFiles: (files) => inspector.setFiles(files),
  inspect: (source, options) => inspector.inspect(source, options),
  starterFor: (meshName) => inspector.starterFor(meshName),
  solve: (job) => solver.solve(job),
  setPaused: (isPaused) => solver.setPaused(isPaused),
  cancel: () => solver.cancel(),
  frame: (index, withBalance) => solver.recording.frame(index, withBalance),
  traces: (points, ofCells) => solver.recording.traces(points, ofCells),
  vtu: (index) => solver.recording.vtu(index),
  probesCsv: (points) => solver.recording.probesCsv(points),
  balanceCsv: () => solver.recording.balanceCsv(),
};

async function answer({ id, method, args }: Request): Promise<void> {
  try {
    reply({ id, value: await (methods[method] as (...args: unknown[]) => unknown)(...args) });
  } catch (error) {
    reply({ id, failure: failureOf(error) });
  }
}

addEventListener("message", ({ data }: MessageEvent<Request>) => void answer(data));
