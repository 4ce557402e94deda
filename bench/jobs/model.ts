import { checkCase } from "../../src/case/check.js";
import type { Case, MeshSource } from "../../src/case/types.js";
import { boxMesh } from "../../src/mesh/box.js";
import { type Mesh, scaleMesh } from "../../src/mesh/mesh.js";
import { parseMesh } from "../../src/mesh/read.js";
import { biotModel } from "../../src/models/biot.js";
import { readBytes } from "../../src/run/files.js";
import type { System } from "../../src/schemes/system.js";

/** What a target passes to `simulate`. */
export interface BackendChoice {
  backend: "cpu" | "gpu";
  threads?: number;
}

export async function meshOf(source: MeshSource): Promise<Mesh> {
  if ("box" in source) return boxMesh(source.box);
  if ("file" in source) return scaleMesh(await parseMesh(await readBytes(source.file), source.file), source.scale ?? 1);
  return source;
}

export async function systemOf(problem: Case): Promise<System> {
  return biotModel(checkCase(problem), await meshOf(problem.mesh)).system;
}

/** The materials' bound on the coupling strength ω. */
export async function couplingBound({ problem }: { problem: Case }): Promise<number> {
  return (await systemOf(problem)).bounds!.omega;
}

export function largestMagnitude(values: Float64Array): number {
  let largest = 0;
  for (let i = 0; i < values.length; i++) largest = Math.max(largest, Math.abs(values[i]));
  return largest;
}

export const secondsSince = (started: number): number => (performance.now() - started) / 1000;
