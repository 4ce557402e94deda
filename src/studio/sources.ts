import { byId, element, setText } from "./dom.js";
import { type Example, exampleNamed, GALLERY } from "./gallery.js";
import { unpackCase } from "./link.js";
import { showAlert } from "./panels/messages.js";
import {
  exampleProject,
  fromShared,
  isModelFile,
  type Project,
  starterProject,
  toShared,
  withFiles,
} from "./project.js";
import type { FileSet } from "./protocol.js";
import { loadModel } from "./reduced/model-bench.js";
import { Closed, failureFrom } from "./remote.js";
import { loadShelf, saveShelf } from "./shelf.js";
import type { Workbench } from "./workbench.js";

const OWN_CAPTION = "Press a group's name, under the case, to see where it lies. Click the body to place a probe.";
const LINK_CAPTION = "This case came with the link. Look it over, and press Run.";
const MODEL_CAPTION = "A reduced model: move a slider, or type a value, and the results follow.";
const RELOAD_CAPTION = "Your case is as you left it. Its results and your files do not outlast a reload.";

/** One case of each kind is kept, so that playing with an example cannot displace the user's own. */
type Slot = "own" | "edited" | "model";
const slotOf = ({ origin, model }: Project): Slot => (model ? "model" : origin ? "edited" : "own");

/** Where cases come from: the gallery, a link, the user's files, and the page before a reload. */
export class Sources {
  /** Counts the requests, so that one which loads slowly cannot replace a later one. */
  private latest = 0;
  private readonly kept = new Map<Slot, Project>();
  /** The example that was opened from the gallery, if the open case began so. */
  private chosen?: Example;
  /** While a reduced model is open, dropped files go to this. */
  private lastCase: Project = { name: "case.yaml", text: "", files: new Map() };

  private readonly exampleChips = GALLERY.map((example) =>
    element("button", { onclick: () => void this.openExample(example) }, example.title),
  );
  private readonly keptChips = new Map(
    (["own", "edited", "model"] as const).map((slot) => [
      slot,
      element("button", { hidden: true, onclick: () => void this.openKept(slot) }),
    ]),
  );

  constructor(private readonly workbench: Workbench) {
    byId("examples").append(...this.exampleChips, ...this.keptChips.values());
    workbench.onChange = () => this.keep();
  }

  async start(): Promise<void> {
    const request = ++this.latest;
    const { cases = [], open = -1, fragment } = loadShelf() ?? {};
    const projects = await Promise.all(cases.map((shared) => fromShared(shared).catch(showAlert)));
    if (request !== this.latest) return;
    for (const project of projects) if (project) this.kept.set(slotOf(project), project);
    const project = projects[open];
    if (!project || fragment !== location.hash) return this.openFragment();
    this.open(project, RELOAD_CAPTION);
    await this.workbench.check();
  }

  /** A case from a link never runs unasked. */
  async openFragment(): Promise<void> {
    const fragment = new URLSearchParams(location.hash.slice(1));
    const packed = fragment.get("case");
    if (packed === null) return this.openExample(exampleNamed(fragment.get("example")) ?? GALLERY[0]);
    const request = ++this.latest;
    try {
      const project = await fromShared(await unpackCase(packed));
      if (request !== this.latest) return;
      this.open(project, LINK_CAPTION);
      await this.workbench.check();
    } catch (error) {
      if (this.workbench.project.text === "" && !this.workbench.project.model) await this.openExample(GALLERY[0]);
      showAlert(error);
    }
  }

  async addFiles(dropped: FileSet): Promise<void> {
    const { workbench } = this;
    const model = [...dropped].find(isModelFile);
    if (model) {
      const [name, bytes] = model;
      await this.openModel({ name, text: "", files: new Map() }, bytes);
      if (dropped.size > 1) showAlert(`Only ${name} was opened: a reduced model needs no other file.`);
      return;
    }
    const request = ++this.latest;
    const before = this.lastCase;
    const project = withFiles(before, dropped, workbench.inspection?.failure?.missingFile !== undefined);
    const example = project.text === project.origin?.text ? project.origin.example : undefined;
    if (project.text !== before.text || project.origin !== before.origin) this.open(project);
    else if (workbench.project.model) this.open(project, example?.caption, example);
    else workbench.change(project);

    const errors = new Map<string, unknown>();
    for (const mesh of project.waiting ?? []) {
      const text = await workbench.starterFor(mesh).catch((error: unknown) => void errors.set(mesh, error));
      if (request !== this.latest) return;
      if (errors.get(mesh) instanceof Closed) {
        workbench.change({ ...workbench.project, waiting: [] });
        return showAlert(`${mesh}: its reading was stopped. Drop it again to start from it.`);
      }
      if (text === undefined) continue;
      this.open(starterProject(project, mesh, text));
      errors.clear();
      break;
    }
    if (errors.size > 0) {
      // Only a mesh that lacks a companion is worth another try at the next drop.
      const waiting = [...errors].filter(([, error]) => failureFrom(error).missingFile).map(([mesh]) => mesh);
      workbench.change({ ...workbench.project, waiting });
      showAlert([...errors.values()][0]);
    }
    await workbench.check();
  }

  private async openExample(example: Example): Promise<void> {
    const request = ++this.latest;
    const project = await exampleProject(example).catch(showAlert);
    if (!project || request !== this.latest) return;
    const { caption, training, restAt } = example;
    this.open({ ...project, model: training }, caption, example);
    await (training ? this.workbench.models.start(project, training, restAt) : this.workbench.run(restAt));
  }

  /** A file that is no model changes nothing. */
  private async openModel(project: Project, bytes: Uint8Array): Promise<void> {
    const request = ++this.latest;
    const model = await loadModel(project.name, bytes);
    if (request !== this.latest) return model.remote.close();
    this.open({ ...project, model: bytes }, MODEL_CAPTION);
    await this.workbench.models.start(project, model);
  }

  private async openKept(slot: Slot): Promise<void> {
    const project = this.kept.get(slot)!;
    if (project === this.workbench.project) return;
    if (project.model instanceof Uint8Array) return this.openModel(project, project.model).catch(showAlert);
    this.latest++;
    this.open(project);
    await this.workbench.check();
  }

  private open(project: Project, caption = OWN_CAPTION, chosen?: Example): void {
    this.chosen = chosen;
    const address = chosen ? `#example=${chosen.id}` : location.pathname + location.search;
    if (caption !== LINK_CAPTION) history.replaceState(null, "", address);
    // What they offer is of the last case.
    for (const dialog of document.querySelectorAll("dialog")) dialog.close();
    byId("caption").textContent = caption;
    showCredit(project.origin?.example);
    this.workbench.open(project);
  }

  /** Keeps the open case, unless it is an example as it came. */
  private keep(): void {
    const { kept, workbench } = this;
    const { project } = workbench;
    if (project.text !== project.origin?.text) this.chosen = undefined;
    if (!project.model) this.lastCase = project;
    if (!this.chosen && (project.text !== "" || project.model)) kept.set(slotOf(project), project);

    this.exampleChips.forEach((chip, k) => (chip.ariaPressed = String(GALLERY[k] === this.chosen)));
    for (const [slot, chip] of this.keptChips) {
      const example = kept.get(slot)?.origin?.example;
      chip.hidden = !kept.has(slot);
      chip.ariaPressed = String(kept.get(slot) === project);
      setText(chip, example ? `Your ${example.title}` : slot === "model" ? "Your model" : "Your case");
    }
    const projects = [...kept.values()].filter(({ model }) => !model);
    saveShelf({ cases: projects.map(toShared), open: projects.indexOf(project), fragment: location.hash });
  }
}

function showCredit(example?: Example): void {
  const { text = "", links = {} } = example?.credit ?? {};
  const anchors = Object.entries(links).map(([title, href]) => element("a", { href, target: "_blank" }, title));
  byId("credit").replaceChildren(text, ...anchors);
  byId("credit").hidden = text === "";
}
