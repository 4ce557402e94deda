// node bench/reading.js [NAME…]: how the cost of reading grows when an input is ten times as large. It needs a build.
import { FORMATS } from "./reading/formats.js";
import { chosen, measure } from "./reading/measure.js";
import { SHAPES } from "./reading/shapes.js";

console.log(`| Input | s | s at 10× | Ratio | MB | MB at 10× | Ratio |\n${"| --- ".repeat(7)}|`);
for (const [name, write] of chosen({ ...FORMATS, ...SHAPES })) {
  const [small, large] = [await measure((folder) => write(folder, 1)), await measure((folder) => write(folder, 10))];
  const columns = (key, digits) => [
    small[key].toFixed(digits),
    large[key].toFixed(digits),
    (large[key] / small[key]).toFixed(1),
  ];
  console.log(`| ${[name, ...columns("seconds", 2), ...columns("megabytes", 0)].join(" | ")} |`);
  if (Boolean(large.refusal) === name.endsWith("refused")) continue;
  console.error(`Unexpected: ${large.refusal?.slice(0, 300) ?? "accepted"}`);
  process.exitCode = 1;
}
