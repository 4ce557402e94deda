// porogpu/study: for those who compare solvers.
import { checkCase } from "./case/check.js";
import { object, number, oneOf, parse } from "./case/schema-parts.js";
import { spansOf } from "./case/stages.js";
import type { Case } from "./case/types.js";
import { InputError } from "./errors.js";
import { congruence as diagonalise, type Congruence } from "./linalg/congruence.js";
import { needsProjecting } from "./linalg/constraints.js";
import { biotModel } from "./models/biot.js";
import { openBackends } from "./run/backends.js";
import { Files } from "./run/files.js";
import { loadInputs } from "./run/inputs.js";
import { initialState } from "./schemes/initial.js";
import { Setup } from "./schemes/setup.js";
import { type Study, study, type StudySettings } from "./schemes/study.js";
import { Workspace } from "./schemes/workspace.js";
import * as z from "zod/mini";

export type { Congruence, Study, StudySettings };

const settingsSchema = object({
  blocks: z.optional(oneOf("multigrid", "exact")),
  networks: z.optional(oneOf("congruence", "separate")),
  load: z.optional(oneOf("case", "random")),
  reduction: z.optional(number("a number from 1e-100 to 1", (input) => input >= 1e-100 && input <= 1)),
});

/** Runs block-preconditioned MINRES on the first implicit Euler step of a case, in f64 on the CPU, from zero. */
export async function studyPreconditioner(
  input: Case,
  given: StudySettings = {},
): Promise<Study & { unknowns: number }> {
  const [problem, settings] = [checkCase(input), parse(settingsSchema, given, "settings")];
  if (problem.discretization) throw new InputError("discretization", "this study is of continuous elements");
  const [span] = spansOf(problem.time);
  if (!span) throw new InputError("time", "a study needs a step");
  const { system } = biotModel(problem, await loadInputs(problem, new Files({ onNotice: console.warn })));
  if (needsProjecting(system.A)) throw new InputError("boundaries", "a study takes no plates or inclined rollers");
  const backends = await openBackends({ backend: "cpu", precision: "f64" }, system.unknowns, () => undefined);
  try {
    const workspace = await Workspace.create(await Setup.create(system, backends), span, 1, {});
    return { ...(await study(workspace, await initialState(workspace), settings)), unknowns: system.unknowns };
  } finally {
    backends.close();
  }
}

/** The mixtures of networks that diagonalise their permeabilities K, all positive, and a symmetric matrix G at once. */
export function congruence(K: readonly number[], G: readonly (readonly number[])[]): Congruence {
  if (!Array.isArray(K) || !K.every((entry) => entry > 0 && entry < Infinity))
    throw new InputError("K", "must be a list of numbers above 0");
  const fits = (row: unknown): boolean => Array.isArray(row) && row.length === K.length;
  if (
    !fits(G) ||
    !G.every(fits) ||
    !G.every((row, i) => row.every((entry, j) => Number.isFinite(entry) && entry === G[j][i]))
  )
    throw new InputError("G", `must be ${K.length} rows of a symmetric matrix`);
  return diagonalise(K, G);
}
