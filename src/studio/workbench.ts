import { Checker } from "./checker.js";
import { byId, whenChanged } from "./dom.js";
import { type Caveat, caveatOn, showCaveat } from "./panels/caveat.js";
import { Editor } from "./panels/editor.js";
import { showGroups } from "./panels/groups.js";
import { clearAlert, showAlert, showMessages } from "./panels/messages.js";
import { showControls, showStatus, statusOf } from "./panels/run-bar.js";
import { type Project, shareFiles } from "./project.js";
import type { Inspection, Job } from "./protocol.js";
import { ModelBench } from "./reduced/model-bench.js";
import { Results } from "./results.js";
import { Run } from "./run.js";

const MILLISECONDS_AFTER_TYPING = 250;
/** A quicker check passes without a word, so that the status does not flicker at each edit. */
const MILLISECONDS_UNTIL_SLOW = 300;
const SEE_CAUSE = "The cause is shown under the case.";

/** The open case: its text, what is wrong with it, and its run. */
export class Workbench {
  project: Project = { name: "case.yaml", text: "", files: new Map() };
  /** Of the latest text that was checked. */
  inspection?: Inspection;
  /** Hears of each change to the project. */
  onChange?: () => void;
  readonly results = new Results();
  readonly models = new ModelBench(this.results, () => this.modelChanged());
  private readonly checker = new Checker();
  private readonly editor = new Editor((text, isRewrite) => this.edited(text, isRewrite));
  private readonly units = byId<HTMLInputElement>("si");
  private readonly ifUnitsChanged = whenChanged();
  private readonly ifMeshChanged = whenChanged();
  private readonly ifMessagesChanged = whenChanged();
  private typingTimer?: number;
  /** Presses of Run that are waiting for their check. */
  private starting = 0;
  /** Calls to the checker that are taking long. */
  private slow = 0;
  /** Whether the last of those was cancelled. */
  private isStopped = false;

  constructor() {
    byId("run").onclick = () => void this.run();
    byId("pause").onclick = () => this.results.run?.setPaused(this.results.run.status === "running");
    byId("cancel").onclick = () => this.cancel();
    this.units.onchange = () => this.update({ ...this.project, isSI: this.units.checked });
    byId("widen").onclick = () => (byId("widen").ariaPressed = String(byId("studio").classList.toggle("wide")));
    byId("studio").onkeydown = (event) => {
      if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
      event.preventDefault();
      void this.run();
    };
  }

  get caveat(): Caveat | undefined {
    return caveatOn(this.results.run, this.isCurrent);
  }

  /** Whether the run is of the text and the files as they are now. */
  private get isCurrent(): boolean {
    const { project, inspection } = this;
    const job = this.results.run?.job;
    return job?.text === project.text && shareFiles(job.files, project.files, inspection?.usedFiles ?? []);
  }

  private get isReading(): boolean {
    return this.starting > 0 || this.slow > 0;
  }

  /** Takes the place of the open case, with its run and its view. */
  open(project: Project): void {
    this.models.close();
    byId("studio").classList.toggle("reduced", project.model !== undefined);
    byId<HTMLButtonElement>("share").disabled = project.model !== undefined;
    this.results.startFrom(project.origin?.example);
    this.inspection = undefined;
    this.isStopped = false;
    this.showMesh(undefined);
    this.change(project);
  }

  change(project: Project): void {
    clearAlert();
    this.editor.setText(project.text);
    byId("case-name").textContent = project.name;
    const own = [...project.files.keys()].filter((name) => name !== project.origin?.example.mesh);
    byId("files").textContent = own.length > 0 ? `Your files: ${own.join(", ")}` : "";
    this.update(project);
  }

  starterFor(meshName: string): Promise<string> {
    return this.awaitReading(this.checker.starterFor(meshName, this.project.files));
  }

  /** Undefined if the case has changed meanwhile. */
  async check(anySize = false): Promise<Inspection | undefined> {
    clearTimeout(this.typingTimer);
    const { project } = this;
    if (project.model) return undefined;
    const inspection = await this.awaitReading(this.checker.inspect(project, anySize)).catch(showAlert);
    const { text, files } = this.project;
    if (!inspection || text !== project.text || files !== project.files) return undefined;
    this.inspection = inspection;
    const { mesh, probes, failure } = inspection;
    if (mesh || !failure) this.showMesh(mesh);
    else if (!this.results.picture.canSave) this.results.picture.clear("The mesh appears once the case can be read.");
    // An edit of the mesh may have been undone.
    if (this.isCurrent && mesh !== this.results.run?.job.mesh) this.results.showAgain();
    if (probes) this.results.probes.setCase(probes, mesh?.dimension);
    this.show();
    return inspection;
  }

  /** @param restAt For a run that starts by itself: the time at which its playback stops. */
  async run(restAt?: number): Promise<void> {
    this.starting++;
    this.show();
    const { mesh, failure } = (await this.check(true)) ?? {};
    this.starting--;
    if (!mesh) this.show();
    if (failure && !this.results.run?.isActive) showStatus("Not run", SEE_CAUSE);
    if (!mesh) return;
    const { name, text, files, origin } = this.project;
    const backend = byId<HTMLSelectElement>("backend").value as Job["backend"];
    const original = origin && { name: origin.example.case, text: origin.text };
    const run = new Run({ name, text, files, mesh, backend, original }, () => {
      this.results.runChanged();
      this.show();
    });
    run.start();
    this.results.follow(run, restAt);
    this.show();
  }

  private modelChanged(): void {
    const mesh = this.results.run?.mesh;
    if (mesh) this.showMesh(mesh);
    this.show();
  }

  private cancel(): void {
    if (this.models.isPreparing) return this.models.cancel();
    if (!this.isReading) return this.results.run?.cancel();
    clearTimeout(this.typingTimer);
    this.checker.restart();
    this.isStopped = !this.results.run?.isActive;
    if (!this.results.picture.canSave) this.results.picture.clear("The mesh appears when you run the case.");
  }

  private async awaitReading<Value>(reading: Promise<Value>): Promise<Value> {
    this.isStopped = false;
    let isSlow = false;
    const timer = setTimeout(() => {
      isSlow = true;
      this.slow++;
      this.show();
    }, MILLISECONDS_UNTIL_SLOW);
    try {
      return await reading;
    } finally {
      clearTimeout(timer);
      this.slow -= Number(isSlow);
      this.show();
    }
  }

  private update(project: Project): void {
    this.project = project;
    this.units.checked = project.isSI === true;
    this.ifUnitsChanged([this.units.checked], () => this.results.setUnits(this.units.checked));
    this.show();
    this.onChange?.();
  }

  private edited(text: string, isRewrite: boolean): void {
    this.update({ ...this.project, text, isSI: this.project.isSI && !isRewrite });
    clearTimeout(this.typingTimer);
    this.typingTimer = window.setTimeout(() => void this.check(), MILLISECONDS_AFTER_TYPING);
  }

  private showMesh(mesh: Inspection["mesh"]): void {
    const { picture } = this.results;
    if (!mesh && this.inspection) picture.clear("The mesh appears when you run the case.");
    this.ifMeshChanged([mesh], () => {
      picture.set({ highlight: null });
      if (mesh) picture.reveal(mesh);
      showGroups(mesh, (highlight) => {
        this.results.reveal(mesh!);
        picture.set({ highlight });
      });
    });
  }

  private status(): [word: string, detail: string] {
    const { inspection } = this;
    const { run } = this.results;
    if (this.project.model) return this.models.status;
    if (this.slow > 0) return ["Reading", "the case and its mesh…"];
    if (this.starting > 0) return ["Checking", ""];
    if (run?.isActive) return statusOf(run);
    if (this.isStopped) return ["Cancelled", "before the mesh was read."];
    if (run && this.isCurrent) return statusOf(run);
    if (!inspection) return ["Checking", ""];
    return inspection.failure ? ["Not ready", SEE_CAUSE] : ["Ready", "Press Run, or Ctrl+Enter."];
  }

  private show(): void {
    const { inspection, editor, isCurrent, models } = this;
    const { run } = this.results;
    showCaveat(byId("caveat"), this.caveat);
    if (this.project.model) showControls(undefined, models.isPreparing, models.progress);
    else showControls(isCurrent || run?.isActive ? run : undefined, this.isReading);
    showStatus(...this.status());

    // The lines of a run's error are those of the text that it ran.
    const ofRun = run?.failure && (isCurrent || run.failure.line === undefined) ? run.failure : undefined;
    const failure = inspection?.failure ?? models.failure ?? ofRun;
    const notices = [...new Set([...(inspection?.notices ?? []), ...(run?.notices ?? [])])];
    this.ifMessagesChanged([JSON.stringify([failure, notices]), failure], () => {
      editor.mark(failure);
      showMessages(failure, notices, (failure) => editor.goTo(failure));
    });
  }
}
