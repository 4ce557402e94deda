import { join } from "node:path";
import { Command, InvalidArgumentError } from "commander";
import { root } from "../scripts/shell.js";
import { TARGET_NAMES } from "./targets.js";

const listOf = (parse) => (text) => [...new Set(text.split(",").map(parse))];

const among = (names) => (text) => {
  if (!names.includes(text)) throw new InvalidArgumentError(`Choose from ${names.join(", ")}.`);
  return text;
};

function positive(text) {
  if (!(Number(text) > 0 && Number(text) < Infinity)) throw new InvalidArgumentError("Give positive numbers.");
  return Number(text);
}

function count(text) {
  if (!Number.isInteger(positive(text))) throw new InvalidArgumentError("Give whole numbers.");
  return Number(text);
}

const rising = (parse) => (text) => listOf(parse)(text).sort((a, b) => a - b);

export function parseOptions({ quick, long }) {
  const all = [...quick, ...long];
  const options = new Command("npm run bench --")
    .description(`Times porogpu and checks what it times. Without options it runs ${quick.join(", ")}.`)
    .option("--only <sections>", `some of ${all.join(", ")}`, listOf(among(all)))
    .option("--all", `add the long studies: ${long.join(", ")}`)
    .option("--case <file>", "replaces the default cases; may be repeated", (file, files = []) => [...files, file])
    .option(
      "--targets <names>",
      `some of ${TARGET_NAMES.join(", ")} (default: all that are here)`,
      listOf(among(TARGET_NAMES)),
    )
    .option("--repeat <n>", "rounds; a software adapter solves once", count, 3)
    .option("--boxes <cells>", "scaling: cells along an edge", rising(count), [16, 35])
    .option("--squares <cells>", "bulk-surface: cells along a side", rising(count), [160, 226, 320, 452])
    .option("--steps <counts>", "schemes: numbers of time steps", rising(count), [5, 10, 20, 40, 80, 160])
    .option("--omegas <values>", "relaxation: coupling strengths", rising(positive), [0.3, 1, 3, 10, 30.3, 100])
    .option("--out <folder>", "for report.md, results.json and the plots", join(root, "bench/results"))
    .parse()
    .opts();
  return { ...options, sections: options.only ?? (options.all ? all : quick) };
}
