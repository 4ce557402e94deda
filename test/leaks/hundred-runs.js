// node --expose-gc hundred-runs.js cpu|mixed
// Prints a census after 20 runs and after 100, as JSON. It never calls process.exit.
import { getEventListeners } from "node:events";
import { boxMesh } from "../../dist/index.js";
import { Census } from "./census.js";
import { columnOn, ENDINGS, outcomeOf } from "./runs.js";

const census = new Census();
const { signal } = new AbortController();
const settings = [{ threads: 1 }, { threads: 3 }, { precision: "f64" }].map((cpu) => ({ backend: "cpu", ...cpu }));

let dawn, device;
if (process.argv[2] === "mixed") {
  const { create, globals } = await import("webgpu");
  census.watchGpu(globals);
  dawn = create(["backend=opengles"]);
  const adapter = await dawn.requestAdapter({ featureLevel: "compatibility" });
  if (!adapter) throw new Error("The software adapter llvmpipe is missing; npm test installs it.");
  device = await adapter.requestDevice();
  // A device of the run's own compiles every shader anew. One run in ten still meets each ending after the first census.
  settings.push({ device }, ...settings, { device }, { backend: "gpu", threads: 2 }, settings[0]);
}

const surprises = [];

async function run(index) {
  const [expected, start] = ENDINGS[index % ENDINGS.length];
  const mesh = boxMesh({ size: [1, 1], cells: [4, 4] });
  // The points, since a copy of the mesh object would share them.
  census.meshes.add(mesh.points);
  const outcome = await outcomeOf(
    start(columnOn(mesh), { ...settings[index % settings.length], signal, onNotice() {} }),
  );
  if (outcome !== expected) surprises.push({ index, expected, outcome });
}

const listeners = () => process.eventNames().reduce((sum, name) => sum + process.listenerCount(name), 0);
const censuses = [];
for (let index = 0; index < 100; index++) {
  await run(index);
  if (index !== 19 && index !== 99) continue;
  censuses.push({
    ...(await census.take()),
    listeners: { signal: getEventListeners(signal, "abort").length, process: listeners() },
    handles: process.getActiveResourcesInfo(),
  });
}
console.log(JSON.stringify({ surprises, early: censuses[0], late: censuses[1] }));
device?.destroy();
// Dawn shuts down when its entry object is collected, so it must last until here.
void dawn;
