import { formatCount } from "../../io/numbers.js";
import type { ReduceProgress } from "../../reduced/index.js";
import type { AnyFields } from "../../run/quantities.js";
import { byId, element, headingRow, tableRow } from "../dom.js";
import { formatValue } from "../format.js";
import type { Project } from "../project.js";
import type { Failure, ModelInfo, Training } from "../protocol.js";
import { Closed, failureFrom, Remote } from "../remote.js";
import type { Results } from "../results.js";
import { type OpenModel, ReducedRun } from "./reduced-run.js";
import { Slider } from "./slider.js";

/** Results that lag behind the sliders for longer are faded. */
const MILLISECONDS_UNTIL_STALE = 250;

/** Rejects if the bytes are no model, before anything on the page has changed. */
export async function loadModel(name: string, bytes: Uint8Array): Promise<OpenModel> {
  const remote = new Remote();
  try {
    return { remote, info: await remote.call("loadModel", name, bytes) };
  } catch (error) {
    remote.close();
    throw error;
  }
}

function showErrors({ modes, errors }: ModelInfo): void {
  const rows = [...modes].map(([field, count]) =>
    tableRow(field, [formatCount(count), errors ? `${formatValue(100 * errors[field], 2)} %` : "not measured"]),
  );
  byId("model-errors").replaceChildren(headingRow(["Field", "Modes", "Error at unseen values"]), ...rows);
}

/** A reduced model in the place of a case: its training, its sliders and its measured errors. */
export class ModelBench {
  /** Why there is no model. */
  failure?: Failure;
  /** From 0 to 1. */
  progress = 0;
  status: [word: string, detail: string] = ["", ""];
  /** The worker, until its model is shown. */
  private preparing?: Remote;
  private staleTimer?: number;

  constructor(
    private readonly results: Results,
    private readonly onChange: () => void,
  ) {
    byId("fit-scales").onclick = () => results.holdScales([]);
  }

  get isPreparing(): boolean {
    return this.preparing !== undefined;
  }

  close(): void {
    this.preparing?.close();
    this.preparing = this.failure = undefined;
    this.progress = 0;
    this.markStale(false);
    byId("model-body").hidden = true;
  }

  cancel(): void {
    this.close();
    this.results.picture.clear("Open the model again to start afresh.");
    this.report("Cancelled", "before the model was ready.");
  }

  /** @param restAt The time to show first. Default: the last. */
  async start(project: Project, source: OpenModel | Training, restAt = Infinity): Promise<void> {
    const job = { name: project.name, text: project.text, files: project.files, backend: "cpu" } as const;
    const remote = (this.preparing = "remote" in source ? source.remote : this.trainer(source));
    try {
      if ("remote" in source) this.report("Reading", "the reduced model…");
      const info = "remote" in source ? source.info : await remote.call("trainModel", job, source);
      const run: ReducedRun = new ReducedRun({ remote, info }, job, () => changed());
      const frame = info.times.findLastIndex((time) => time <= restAt);
      const extremes = await run.extremesAt(frame);
      const changed = this.showSliders(run, extremes);
      [this.preparing, this.progress] = [undefined, 1];
      showErrors(info);
      this.results.explore(run, frame, extremes);
      this.report("Reduced model", "Solved again at each change.");
    } catch (error) {
      if (error instanceof Closed) return;
      this.close();
      this.failure = failureFrom(error);
      this.results.picture.clear("There is no model to show.");
      this.report("Failed", "The cause is shown under the model's name.");
    }
  }

  private trainer({ samples, checks }: Training): Remote {
    const show = ({ phase, done, runs }: ReduceProgress): void => {
      this.progress = ({ training: 0, terms: samples, checking: samples + 1 }[phase] + done) / (samples + 1 + checks);
      const count = `${done + 1} of ${runs}`;
      const details = {
        training: `Full run ${count}.`,
        terms: "Projecting on the modes.",
        checking: `Measuring the error: full run ${count}.`,
      };
      this.report("Training", details[phase]);
    };
    this.results.picture.clear("The picture appears once the model is trained.");
    this.report("Training", "Setting up…");
    return new Remote((event) => event.kind === "training" && show(event.progress));
  }

  /** Returns what to do when the page shows other values. */
  private showSliders(run: ReducedRun, extremes: AnyFields[]): () => void {
    const sliders = Object.entries(run.info.parameters).map(([key, range]) => {
      const slider = new Slider(key, range, run.wanted[key], (value) => {
        run.wanted = { ...run.wanted, [key]: value };
        if (this.staleTimer === undefined) this.markStale(true);
        this.results.valuesChanged();
      });
      return { key, slider };
    });
    const none = element("p", {}, "This model was trained on one run, and has no parameters.");
    byId("sliders").replaceChildren(...(sliders.length > 0 ? sliders.map(({ slider }) => slider.node) : [none]));
    byId("model-body").hidden = false;

    let wasOutside = false;
    return () => {
      for (const { key, slider } of sliders) slider.show(run.shown![key]);
      // A wild value must not spoil the scales for good.
      if (wasOutside) this.results.holdScales(extremes);
      wasOutside = run.isOutsideRange;
      this.markStale(run.isBehind);
      this.onChange();
    };
  }

  private markStale(isBehind: boolean): void {
    const { classList } = byId("studio");
    clearTimeout(this.staleTimer);
    classList.remove("stale");
    byId("dock").ariaBusy = byId("picture").ariaBusy = String(isBehind);
    this.staleTimer = isBehind ? window.setTimeout(() => classList.add("stale"), MILLISECONDS_UNTIL_STALE) : undefined;
  }

  private report(word: string, detail: string): void {
    this.status = [word, detail];
    this.onChange();
  }
}
