// node bench/limits.js [NAME…]: what the refusal of an input beyond each limit costs. It needs a build.
import { OVERSIZED } from "../test/limits/oversized.js";
import { chosen, measure } from "./reading/measure.js";

console.log("| Input | s | MB |\n| --- | --- | --- |");
for (const [name, [write, message]] of chosen(OVERSIZED)) {
  const { seconds, megabytes, refusal = "accepted" } = await measure(write);
  console.log(`| ${name} | ${seconds.toFixed(2)} | ${megabytes.toFixed(0)} |`);
  if (refusal.includes(message)) continue;
  console.error(`Unexpected: ${refusal}`);
  process.exitCode = 1;
}
