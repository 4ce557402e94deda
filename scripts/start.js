// npm start [-- OPTIONS OF porogpu run]
import { installAndBuild } from "./setup.js";
import { root } from "./shell.js";

installAndBuild({ declarations: false });
const options = process.argv.slice(2);
const earlier = options.includes("--resume") ? [] : ["--force"];
// In this process, so that signals reach the run.
process.chdir(root);
process.argv.splice(2, Infinity, "run", "examples/brain/brain.json", "--out", "out/brain", ...earlier, ...options);
await import("../dist/cli.js");
