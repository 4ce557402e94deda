import { simulate } from "porogpu";

/** The root mean square of the error over some samples of a field, relative to that of the field less `origin`. */
function relativeError(computed, exact, field, origin = 0) {
  const [values, wanted] = [computed, exact].map((samples) => samples.flatMap((sample) => sample[field]));
  return (
    Math.hypot(...values.map((value, k) => value - wanted[k])) / Math.hypot(...wanted.map((value) => value - origin))
  );
}

/**
 * Runs a benchmark's case.
 * @returns The run's `result`, its `steps` at the benchmark's times, the `history` of its probes,
 * and for each field the largest of the `errors` at those times.
 */
export async function compare(benchmark, problem, options) {
  const steps = [];
  const history = [];
  const onStep = (step) => {
    history.push({ time: step.time, probes: step.probes });
    if (benchmark.times.some((time) => Math.abs(step.time - time) < 1e-9 * time)) steps.push(step);
  };
  const result = await simulate(problem, { ...options, onStep });
  if (steps.length < benchmark.times.length) throw new Error(`Steps have to end at t = ${benchmark.times.join(", ")}.`);

  const series = benchmark.series(problem);
  const points = benchmark.points(problem);
  const samples = steps.map((step) => [points.map((point) => step.sample(point)), points.map(series(step.time))]);
  const worst = (field, origin) =>
    Math.max(...samples.map(([computed, exact]) => relativeError(computed, exact, field, origin)));
  const errors = { pressure: worst("pressure"), displacement: worst("displacement") };
  if (problem.referenceTemperature) errors.temperature = worst("temperature", problem.referenceTemperature);
  return { result, steps, history, errors };
}
