import { byId, element } from "./dom.js";
import { type Example, GALLERY } from "./gallery.js";
import { unpackCase } from "./link.js";
import { showAlert } from "./panels/messages.js";
import { exampleProject, type Project, starterProject, withFiles } from "./project.js";
import type { FileSet } from "./protocol.js";
import type { Workbench } from "./workbench.js";

const OWN_CAPTION = "Press a group's name, under the case, to see where it lies. Click the body to place a probe.";
const LINK_CAPTION = "This case came with the link. Look it over, and press Run.";

const exampleNamed = (id?: string | null): Example | undefined => GALLERY.find((example) => example.id === id);

/** Where cases come from: the gallery, a link, and the user's files. */
export class Sources {
  /** Counts the requests, so that one which loads slowly cannot replace a later one. */
  private latest = 0;
  /** The user's own work, put aside while an example is open. */
  private own?: Project;
  private readonly ownChip = element("button", { hidden: true, onclick: () => void this.openOwn() }, "Your case");
  private readonly chips = new Map(
    GALLERY.map((example) => [
      example,
      element("button", { onclick: () => void this.openExample(example) }, example.title),
    ]),
  );

  constructor(private readonly workbench: Workbench) {
    byId("examples").append(...this.chips.values(), this.ownChip);
  }

  /** A case from a link never runs unasked. */
  async openFragment(): Promise<void> {
    const fragment = new URLSearchParams(location.hash.slice(1));
    const packed = fragment.get("case");
    if (packed === null) return this.openExample(exampleNamed(fragment.get("example")) ?? GALLERY[0]);
    const request = ++this.latest;
    try {
      const { name, text, example: id } = await unpackCase(packed);
      const example = exampleNamed(id);
      const base = example ? await exampleProject(example) : { files: new Map() };
      if (request !== this.latest) return;
      this.putAside();
      this.open({ ...base, name, text }, LINK_CAPTION);
      await this.workbench.check();
    } catch (error) {
      if (this.workbench.project.text === "") await this.openExample(GALLERY[0]);
      showAlert(error);
    }
  }

  async addFiles(dropped: FileSet): Promise<void> {
    const { workbench } = this;
    const request = ++this.latest;
    const before = workbench.project;
    const project = withFiles(before, dropped, workbench.inspection?.failure?.missingFile !== undefined);
    if (project.text !== before.text || project.origin !== before.origin) this.open(project);
    else workbench.change(project);

    const errors: unknown[] = [];
    for (const mesh of project.waiting ?? []) {
      const text = await workbench.checker
        .starterFor(mesh, project.files)
        .catch((error: unknown) => void errors.push(error));
      if (request !== this.latest) return;
      if (text === undefined) continue;
      this.open(starterProject(project, mesh, text));
      errors.length = 0;
      break;
    }
    if (errors.length > 0) showAlert(errors[0]);
    await workbench.check();
  }

  private async openExample(example: Example): Promise<void> {
    const request = ++this.latest;
    const project = await exampleProject(example).catch(showAlert);
    if (!project || request !== this.latest) return;
    this.putAside();
    this.open(project, example.caption, example);
    history.replaceState(null, "", `#example=${example.id}`);
    await this.workbench.run(example.restAt);
  }

  private async openOwn(): Promise<void> {
    if (this.ownChip.ariaPressed === "true") return;
    this.latest++;
    this.open(this.own!);
    await this.workbench.check();
  }

  private putAside(): void {
    const { project } = this.workbench;
    if (project.text !== "" && project.text !== project.origin?.text) this.own = project;
  }

  /** @param chosen The example whose chip to press, if not that of the user's case. */
  private open(project: Project, caption = OWN_CAPTION, chosen?: Example): void {
    if (!chosen && caption === OWN_CAPTION) history.replaceState(null, "", location.pathname + location.search);
    if (!chosen) this.own = project;
    for (const [example, chip] of this.chips) chip.ariaPressed = String(example === chosen);
    this.ownChip.ariaPressed = String(!chosen);
    this.ownChip.hidden = !this.own;
    byId("caption").textContent = caption;
    showCredit(project.origin?.example);
    this.workbench.open(project);
  }
}

function showCredit(example?: Example): void {
  const { text = "", links = {} } = example?.credit ?? {};
  const anchors = Object.entries(links).map(([title, href]) => element("a", { href, target: "_blank" }, title));
  byId("credit").replaceChildren(text, ...anchors);
  byId("credit").hidden = text === "";
}
