import { evolveOnMesh, type MeshProblem } from "../../src/parabolic/index.js";
import type { BackendChoice } from "./model.js";

/** One `evolveOnMesh`, as a user calls it, with the final value at every point. */
export async function solveEquation({ problem, choice }: { problem: MeshProblem; choice: BackendChoice }) {
  const { adapter, unknowns, seconds, work, final } = await evolveOnMesh(problem, choice);
  return { adapter, unknowns, seconds, work, u: Array.from(final.u) };
}
