import { expect, test } from "vitest";
import { attempt, TARGETS } from "./targets.js";

test.each(Object.keys(TARGETS))("a mutated %s gives a result or a typed error", async (target) => {
  const outcomes = new Set<string>();
  for (let seed = 1; seed <= 250; seed++) {
    const outcome = await attempt(target, seed, false).catch((cause: unknown) => {
      throw new Error(`See: node scripts/fuzz.js --only ${target} --show ${seed}`, { cause });
    });
    outcomes.add(outcome);
  }
  // Else the mutations would be too mild, or a seed broken.
  expect([...outcomes].sort()).toEqual(["accepted", "refused"]);
});
