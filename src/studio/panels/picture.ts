import type { Mesh } from "../../mesh/mesh.js";
import type { AnyFields } from "../../run/quantities.js";
import { createViewer } from "../../viewer/index.js";
import type { Scene, Viewer, ViewSettings } from "../../viewer/types.js";
import { byId, whenChanged } from "../dom.js";
import type { Example } from "../gallery.js";
import { failureFrom } from "../remote.js";
import { quantitiesIn } from "./quantity-menu.js";
import { ViewTools } from "./view-tools.js";

/** The viewer, which may start late or not at all, and its controls. */
export class Picture {
  private viewer?: Viewer;
  private scene?: Scene;
  private from?: number[];
  private settings: Partial<ViewSettings> = {};
  /** Steps that the scales take in, though they are never drawn. */
  private held?: AnyFields[];
  private readonly ifHeldChanged = whenChanged();
  private emptyText = "Loading…";
  private failureText?: string;
  private readonly tools = new ViewTools(() => this.update());

  constructor(onPick: (mesh: Mesh, point: number[]) => void) {
    byId("reset-view").onclick = () => this.viewer?.resetCamera(this.from);
    createViewer(byId<HTMLCanvasElement>("canvas"), { onPick: (point) => onPick(this.scene!.mesh, point) }).then(
      (viewer) => {
        this.viewer = viewer;
        this.draw(true);
      },
      (error: unknown) => {
        this.failureText = `There is no picture, but all else works. ${failureFrom(error).message}`;
        this.update();
      },
    );
  }

  get canSave(): boolean {
    return this.viewer !== undefined && this.scene !== undefined;
  }

  /** Goes back to an example's first view, or to the plain one. */
  startFrom(example?: Example): void {
    this.from = example?.from;
    this.held = undefined;
    this.tools.reset(example?.view);
    this.settings.highlight = null;
    this.clear("Reading the mesh…");
  }

  clear(reason: string): void {
    this.scene = undefined;
    this.emptyText = reason;
    this.update();
  }

  show(mesh: Mesh, fields?: AnyFields): void {
    const isNewMesh = mesh !== this.scene?.mesh;
    this.scene = { mesh, fields: fields && (() => fields) };
    if (isNewMesh || fields) this.tools.offer(mesh.dimension, quantitiesIn(fields, mesh.dimension));
    this.draw(isNewMesh);
  }

  shows(mesh: Mesh): boolean {
    return mesh === this.scene?.mesh;
  }

  /** Shows a mesh alone, unless it is in the picture already. */
  reveal(mesh: Mesh): void {
    if (!this.shows(mesh)) this.show(mesh);
  }

  set(settings: Partial<ViewSettings>): void {
    Object.assign(this.settings, settings);
    this.update();
  }

  /** Starts the scales afresh, from these steps and the one that is shown. */
  holdScales(steps: AnyFields[]): void {
    this.held = [...steps];
    this.update();
  }

  toPng(): Promise<Blob> {
    return this.viewer!.toPng();
  }

  private draw(isNewMesh: boolean): void {
    // The fields of a run follow a mesh alone, which takes any quantity.
    if (this.scene?.fields) this.viewer?.set({ quantity: this.tools.settings.quantity });
    if (this.scene) this.viewer?.show(this.scene);
    this.update();
    if (this.scene && isNewMesh) this.viewer?.resetCamera(this.from);
  }

  private update(): void {
    const { viewer, scene, settings } = this;
    const placeholder = byId("placeholder");
    placeholder.hidden = this.canSave;
    placeholder.textContent = this.failureText ?? this.emptyText;
    if (!viewer || !scene) return;
    // The results may be those of an earlier mesh, with other groups and another dimension.
    const { highlight, markers = {} } = settings;
    const fits = ([, point]: [string, readonly number[]]): boolean => point.length === scene.mesh.dimension;
    viewer.set({
      ...settings,
      ...this.tools.settings,
      highlight: highlight && Object.hasOwn(scene.mesh[highlight.kind] ?? {}, highlight.name) ? highlight : null,
      markers: Object.fromEntries(Object.entries(markers).filter(fits)),
    });
    // The viewer measures only the quantity that it shows, and forgets at a mesh alone.
    this.ifHeldChanged([this.held, this.tools.settings.quantity, !scene.fields], () => {
      if (!this.held || !scene.fields) return;
      viewer.show({ mesh: scene.mesh });
      for (const fields of this.held) viewer.show({ mesh: scene.mesh, fields: () => fields });
      viewer.show(scene);
    });
  }
}
