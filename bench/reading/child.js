// Uses one file, and prints what that cost. Time is the processor's, so that other work on the machine matters little.
import { InputError } from "porogpu";
import { use } from "../../test/limits/use.js";

const before = process.resourceUsage();
const refusal = await use(process.argv[2]).then(
  () => undefined,
  (error) => (error instanceof InputError ? error.message : Promise.reject(error)),
);
const after = process.resourceUsage();
const spent = (key) => after[key] - before[key];
const seconds = (spent("userCPUTime") + spent("systemCPUTime")) / 1e6;
console.log(JSON.stringify({ seconds, megabytes: spent("maxRSS") / 1024, refusal }));
