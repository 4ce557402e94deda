import { Scope } from "../../../kernels/scope.js";
import { InputError } from "../../errors.js";
import { SparseLu } from "../../linalg/direct/lu.js";
import type { Tally } from "../../linalg/solver.js";
import type { Choice } from "../../run/backends.js";
import type { Backends } from "../../schemes/inverse.js";
import type { Reporter } from "../../schemes/scheme.js";
import type { ParabolicSolver } from "../problem.js";
import { type LinearSolver, type LinearSystem, matrixOf, shapeOf } from "./system.js";

/** Up to this many unknowns, factors are cheap even for a mesh in 3D. */
const DIRECT_UP_TO = 5000;
const TOLERANCES = { direct: 1e-12, iterative: 1e-8 };

type Method = keyof typeof TOLERANCES;

/** What the solves of a run cost. `iterations` are those of the Krylov methods. */
export interface SolveWork extends Tally {
  /** Factorisations, or preconditioners built. */
  setups: number;
  newtonIterations: number;
}

export function methodFor({ method = "auto" }: ParabolicSolver, unknowns: number, { backend, device }: Choice): Method {
  const wantsGpu = backend === "gpu" || device !== undefined;
  if (method === "direct" && wantsGpu)
    throw new InputError("solver.method", '"direct" runs on the CPU; use "iterative", or the backend "cpu"');
  return method !== "auto" ? method : wantsGpu || unknowns > DIRECT_UP_TO ? "iterative" : "direct";
}

/** Every linear solve of one stage of a run. */
export class Solvers {
  /** The share of a step's change that its solves may get wrong. */
  readonly tolerance: number;
  /** What is allocated on these is freed with the stage. */
  readonly backends: Backends;
  private readonly scope = new Scope();

  constructor(
    { host, device }: Backends,
    readonly method: Method,
    private readonly settings: ParabolicSolver,
    readonly work: SolveWork,
    private readonly reporter: Reporter,
  ) {
    this.tolerance = settings.tolerance ?? TOLERANCES[method];
    this.backends = { host: this.scope.host(host), device: this.scope.backend(device) };
  }

  /** Factorises the system, or builds its preconditioner. Throws a `SolverError` if it is found singular. */
  async prepare(system: LinearSystem): Promise<LinearSolver> {
    const { s, n, m } = shapeOf(system);
    if (this.backends.device.queued && !system.isSmall) throw new InputError("options.backend", "use the CPU");
    const lu = new SparseLu(matrixOf(system), { label: system.label });
    this.work.setups++;
    return {
      solve: async (load, g) => {
        const whole = new Float64Array(s * (n + m));
        whole.set(load);
        if (g) whole.set(g, s * n);
        const x = lu.solve(whole);
        this.work.solves++;
        return { u: x.slice(0, s * n), multiplier: x.slice(s * n) };
      },
      release: () => undefined,
    };
  }

  release(): void {
    this.scope.release();
  }
}
