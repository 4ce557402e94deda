// npm start [-- OPTIONS OF porogpu run]
import { installAndBuild } from "./setup.js";
import { runNode } from "./shell.js";

installAndBuild({ declarations: false });
runNode(["dist/cli.js", "run", "examples/brain/brain.json", "--out", "out/brain", "--force", ...process.argv.slice(2)]);
