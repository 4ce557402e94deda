// Compares whole fields over time between runs on one mesh. The fields stay in the process that made them.
import { type Case, simulate } from "../../src/index.js";
import { combination, innerProduct } from "../../src/linalg/arrays.js";

type Field = "displacement" | "pressure" | "temperature";
/** The initial state, then equally spaced times up to the end. */
type History = Partial<Record<Field, Float64Array>>[];

interface Run {
  problem: Case;
  /** How many times after the start are compared. It divides the number of steps. */
  levels: number;
}

const references = new Map<string, History>();

async function runKeepingFields({ problem, levels }: Run) {
  const history: History = [];
  const { scheme, seconds, work } = await simulate(problem, {
    backend: "cpu",
    onNotice: () => undefined,
    onStep(step) {
      if (step.index % (problem.time.steps / levels) !== 0) return;
      const { displacement, pressure, temperature } = step.fields();
      history.push({ displacement, pressure, ...(temperature && { temperature }) });
    },
  });
  return { history, scheme, work, seconds };
}

function distance(a: Float64Array, b: Float64Array): number {
  const difference = combination([1, -1], [a, b]);
  return Math.sqrt(innerProduct(difference, difference));
}

/** Averaged over time, and relative to the change since the start, which a large resting value would hide. */
function errorsOf(history: History, reference: History): Record<string, number> {
  const errorIn = (field: Field): number => {
    let [error, change] = [0, 0];
    for (let level = 1; level < reference.length; level++) {
      error += distance(history[level][field], reference[level][field]);
      change += distance(reference[level][field], reference[0][field]);
    }
    return error / change;
  };
  return Object.fromEntries((Object.keys(history[0]) as Field[]).map((field) => [field, errorIn(field)]));
}

/** Runs a case and compares it with the named references. With `keepAs`, it becomes one itself. */
export async function compareRun({ against, keepAs, ...run }: Run & { against: string[]; keepAs?: string }) {
  const { history, ...summary } = await runKeepingFields(run);
  const errors = Object.fromEntries(against.map((name) => [name, errorsOf(history, references.get(name)!)]));
  if (keepAs) references.set(keepAs, history);
  return { ...summary, errors };
}
