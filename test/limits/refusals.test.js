import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { InputError } from "porogpu";
import { expect, onTestFinished, test } from "vitest";
import { OVERSIZED } from "./oversized.js";
import { use } from "./use.js";

test.each(Object.entries(OVERSIZED))("%s: refused", async (_, [write, message]) => {
  const folder = mkdtempSync(join(tmpdir(), "porogpu-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const outcome = await use(write(folder)).catch((error) => error);
  expect(outcome).toBeInstanceOf(InputError);
  expect(outcome.message).toContain(message);
});
