// npm run bench [-- OPTIONS OF bench/main.js]
import { installAndBuild } from "./setup.js";
import { runNode } from "./shell.js";

installAndBuild({ declarations: false });
runNode(["bench/main.js", ...process.argv.slice(2)]);
