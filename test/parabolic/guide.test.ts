import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";

const root = fileURLToPath(new URL("../..", import.meta.url));

test("the guide's examples run as one program, and print what their comments say", () => {
  const guide = readFileSync(`${root}/docs/parabolic.md`, "utf8");
  const program = [...guide.matchAll(/^```js\n(.*?)^```/gms)].map(([, code]) => code).join("\n");
  const promised = [...program.matchAll(/console\.log\(.*\); \/\/ (.*)/g)].map(([, line]) => line);
  const printed = execFileSync(process.execPath, ["--input-type=module"], {
    cwd: root,
    input: program,
    encoding: "utf8",
  });
  expect(promised.length).toBeGreaterThanOrEqual(3);
  expect(printed.trimEnd().split("\n")).toEqual(promised);
});
