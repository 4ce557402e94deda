import { createHash } from "node:crypto";
import { checkCase } from "../../case/check.js";
import type { Case } from "../../case/types.js";
import { InputError } from "../../errors.js";
import { LIMITS } from "../../limits.js";
import { MissingFileError } from "../../mesh/formats/open-file.js";
import { cellCount } from "../../mesh/mesh.js";
import { Files } from "../../run/files.js";
import { loadInputs } from "../../run/inputs.js";
import { readBytes } from "../../run/read-bytes.js";
import { applyRow } from "../../sweep/apply-row.js";
import type { Row } from "../../sweep/design.js";
import type { RunnerOptions } from "../../sweep/runner.js";
import { resolveFile } from "../case-file.js";
import { resolveFiles } from "../named-files.js";

/** All that the numbers of a sweep depend on. It holds the case itself, whose file may change while tasks wait. */
export interface Plan {
  version: string;
  problem: Case;
  /** What the paths in rows are relative to. */
  caseFolder: string;
  rows: Row[];
  /** Besides the final one. */
  times: "all" | number[];
  options: Required<Pick<RunnerOptions, "backend" | "precision" | "threads">>;
  /** The digest of each file that the runs read, or null where they look for one that is not there. */
  files: Record<string, string | null>;
  /** Of the largest mesh that was looked at. */
  cells: number;
}

export type Recipe = Omit<Plan, "rows">;

export const digest = (data: string | Uint8Array): string => createHash("sha256").update(data).digest("hex");

export function caseOf({ problem, caseFolder }: Pick<Plan, "problem" | "caseFolder">, row: Row): Case {
  const checked = { problem: checkCase(applyRow(problem, row)), locate: (error: unknown) => error };
  return resolveFiles(checked, (file) => resolveFile(caseFolder, file)).problem;
}

export async function readWithDigest(path: string): Promise<{ bytes?: Uint8Array; digest: string | null }> {
  try {
    const bytes = await readBytes(path, LIMITS.meshBytes);
    return { bytes, digest: digest(bytes) };
  } catch (error) {
    if (error instanceof MissingFileError) return { digest: null };
    throw error;
  }
}

/** The same for rows that read the same files. A boundary's name may be that of a file, unless a selection has it. */
function filesKey({ mesh, select, tables, boundaries }: Case): string {
  const names = Array.isArray(boundaries) ? boundaries.map((boundary) => boundary?.on) : [];
  const sources = JSON.stringify([mesh, select, tables], (key, value: unknown) =>
    key === "file" || typeof value === "object" ? value : 0,
  );
  return sources + JSON.stringify(names);
}

/** Loads the inputs once for each set of files, since a mesh may name further ones. Throws if no row's can be loaded. */
export async function withFiles(draft: Omit<Plan, "files" | "cells">): Promise<Plan> {
  const plan: Plan = { ...draft, files: {}, cells: 0 };
  const open = async (path: string): Promise<Uint8Array | undefined> => {
    const { bytes, digest } = await readWithDigest(path);
    plan.files[path] = digest;
    return bytes;
  };
  const loaded = new Set<string>();
  let refusal: InputError | undefined;
  for (const row of plan.rows) {
    try {
      const key = filesKey(applyRow(plan.problem, row));
      if (loaded.has(key)) continue;
      const { mesh } = await loadInputs(caseOf(plan, row), new Files({ open, onNotice: () => undefined }));
      plan.cells = Math.max(plan.cells, cellCount(mesh));
      loaded.add(key);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      refusal ??= error;
    }
  }
  if (loaded.size === 0) throw refusal!;
  return plan;
}

const PARTS: Partial<Record<keyof Plan, string>> = {
  version: "the version of porogpu",
  caseFolder: "the case's folder",
  problem: "the case",
  rows: "the design",
  times: "--times",
  options: "--backend, --precision or --threads",
};

/** In words, or undefined if the plans are the same. */
export function difference(old: Plan, now: Plan): string | undefined {
  const differs = (key: string): boolean =>
    JSON.stringify(old[key as keyof Plan]) !== JSON.stringify(now[key as keyof Plan]);
  const part = Object.entries(PARTS).find(([key]) => differs(key))?.[1];
  return part ?? Object.keys({ ...old.files, ...now.files }).find((path) => old.files[path] !== now.files[path]);
}
