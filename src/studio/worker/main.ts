// The studio's worker. The page starts one to check cases and read meshes, and one for each run or reduced model.
import type { Methods, Reply, Request } from "../protocol.js";
import { Explorer } from "./explorer.js";
import { failureOf } from "./failure.js";
import { Inspector } from "./inspector.js";
import type { Recording } from "./recording.js";
import { Solver } from "./solver.js";

const reply = (message: Reply): void => postMessage(message);
const inspector = new Inspector();
const solver = new Solver((event) => reply({ event }));
const explorer = new Explorer((event) => reply({ event }));
const recording = (): Recording => explorer.recording ?? solver.recording;

const methods: Methods = {
  setFiles: (files) => inspector.setFiles(files),
  inspect: (source, options) => inspector.inspect(source, options),
  starterFor: (meshName) => inspector.starterFor(meshName),
  solve: (job) => solver.solve(job),
  setPaused: (isPaused) => solver.setPaused(isPaused),
  cancel: () => solver.cancel(),
  frame: (index, withBalance) => recording().frame(index, withBalance),
  traces: (points, ofCells) => recording().traces(points, ofCells),
  vtu: (index) => recording().vtu(index),
  probesCsv: (points) => recording().probesCsv(points),
  balanceCsv: () => recording().balanceCsv(),
  loadModel: (name, bytes) => explorer.load(name, bytes),
  trainModel: (job, training) => explorer.train(job, training),
  setValues: (values) => explorer.setValues(values),
  saveModel: () => explorer.save(),
};

async function answer({ id, method, args }: Request): Promise<void> {
  try {
    reply({ id, value: await (methods[method] as (...args: unknown[]) => unknown)(...args) });
  } catch (error) {
    reply({ id, failure: failureOf(error) });
  }
}

addEventListener("message", ({ data }: MessageEvent<Request>) => void answer(data));
