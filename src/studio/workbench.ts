import { Checker } from "./checker.js";
import { byId, whenChanged } from "./dom.js";
import { Editor } from "./panels/editor.js";
import { showGroups } from "./panels/groups.js";
import { clearAlert, showAlert, showMessages } from "./panels/messages.js";
import { showRun, showStatus } from "./panels/run-bar.js";
import { type Project, shareFiles } from "./project.js";
import type { Inspection, Job } from "./protocol.js";
import { Results } from "./results.js";
import { Run } from "./run.js";

const MILLISECONDS_AFTER_TYPING = 250;

/** The open case: its text, what is wrong with it, and its run. */
export class Workbench {
  project: Project = { name: "case.yaml", text: "", files: new Map() };
  /** Of the latest text that was checked. */
  inspection?: Inspection;
  readonly checker = new Checker();
  readonly results = new Results();
  private readonly editor = new Editor((text) => this.edited(text));
  private readonly ifMeshChanged = whenChanged();
  private readonly ifMessagesChanged = whenChanged();
  private typingTimer?: number;
  /** Presses of Run that are waiting for their check. */
  private starting = 0;

  constructor() {
    byId("run").onclick = () => void this.run();
    byId("pause").onclick = () => this.results.run?.setPaused(this.results.run.status === "running");
    byId("cancel").onclick = () => this.results.run?.cancel();
    byId("widen").onclick = () => (byId("widen").ariaPressed = String(byId("studio").classList.toggle("wide")));
    byId("studio").onkeydown = (event) => {
      if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
      event.preventDefault();
      void this.run();
    };
  }

  /** Takes the place of the open case, with its run and its view. */
  open(project: Project): void {
    this.results.startFrom(project.origin?.example);
    this.inspection = undefined;
    this.showMesh(undefined);
    this.change(project);
  }

  change(project: Project): void {
    clearAlert();
    this.project = project;
    this.editor.setText(project.text);
    byId("case-name").textContent = project.name;
    const own = [...project.files.keys()].filter((name) => name !== project.origin?.example.mesh);
    byId("files").textContent = own.length > 0 ? `Your files: ${own.join(", ")}` : "";
    this.show();
  }

  /** Undefined if the case has changed meanwhile. */
  async check(anySize = false): Promise<Inspection | undefined> {
    clearTimeout(this.typingTimer);
    const { project } = this;
    const inspection = await this.checker.inspect(project, anySize).catch(showAlert);
    if (!inspection || project !== this.project) return undefined;
    this.inspection = inspection;
    const { mesh, probes, failure } = inspection;
    if (mesh || !failure) this.showMesh(mesh);
    else if (!this.results.picture.canSave) this.results.picture.clear("The mesh appears once the case can be read.");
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
    if (failure && !this.results.run?.isActive) showStatus("Not run", "The cause is shown under the case.");
    if (!mesh) return;
    const { name, text, files, origin } = this.project;
    const backend = byId<HTMLSelectElement>("backend").value as Job["backend"];
    const original = origin && { name: origin.example.case, text: origin.text };
    const run = new Run({ name, text, files, mesh, backend, original }, () => {
      this.results.runChanged();
      this.show();
    });
    this.results.follow(run, restAt);
    this.show();
  }

  private edited(text: string): void {
    this.project = { ...this.project, text };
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
        picture.reveal(mesh!);
        picture.set({ highlight });
      });
    });
  }

  private show(): void {
    const { project, inspection, editor } = this;
    const { run } = this.results;
    const isCurrent =
      run?.job.text === project.text && shareFiles(run.job.files, project.files, inspection?.usedFiles ?? []);
    byId("changed").hidden = !run || isCurrent;
    showRun(run);
    if (this.starting > 0 || (!run && !inspection)) showStatus("Checking", "");
    else if (!run && inspection?.failure) showStatus("Not ready", "The cause is shown under the case.");
    else if (!run) showStatus("Ready", "Press Run, or Ctrl+Enter.");

    // The lines of a run's error are those of the text that it ran.
    const ofRun = run?.failure && (isCurrent || run.failure.line === undefined) ? run.failure : undefined;
    const failure = inspection?.failure ?? ofRun;
    const notices = [...new Set([...(inspection?.notices ?? []), ...(run?.notices ?? [])])];
    this.ifMessagesChanged([JSON.stringify([failure, notices]), failure], () => {
      editor.mark(failure);
      showMessages(failure, notices, (failure) => editor.goTo(failure));
    });
  }
}
