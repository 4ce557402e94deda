// The process that scripts/fuzz.js watches. It tries one seed after another, and writes a line for each.
import { writeSync } from "node:fs";
import { inspect } from "node:util";
import { attempt, trialOf } from "./targets.js";

const [target, first, shows] = process.argv.slice(2);

if (shows) {
  const { input } = trialOf(target, Number(first));
  const asText = (_: string, value: { type?: string; data: number[] } | null): unknown =>
    value?.type === "Buffer" ? Buffer.from(value.data).toString("latin1") : value;
  console.log(JSON.stringify(input, asText));
  console.log(await attempt(target, Number(first), true));
} else {
  for (let seed = Number(first); ; seed++) {
    const start = process.cpuUsage();
    const line = await attempt(target, seed, true).then(
      (outcome) => ({ outcome }),
      (error: unknown) => ({ finding: inspect(error).slice(0, 600) }),
    );
    const { user, system } = process.cpuUsage(start);
    const cost = { seconds: (user + system) / 1e6, bytes: 1024 * process.resourceUsage().maxRSS };
    writeSync(3, `${JSON.stringify({ ...line, ...cost })}\n`);
  }
}
