import { DeviceError } from "../errors.js";
import { openRenderer } from "./render/open.js";
import type { Frame, Renderer } from "./render/renderer.js";

/** After so many losses WebGPU is given up. After twice as many within one frame, so is the frame. */
const MOST_LOSSES = 3;

/** A frame, and what puts its picture on the screen. */
export interface Job {
  frame: Frame;
  present(picture: CanvasImageSource): void;
}

/** Draws when something has changed, one frame at a time, and replaces a renderer that was lost. */
export class Painter {
  private isStale = false;
  private isDisposed = false;
  private request?: number;
  private queue: Promise<void> = Promise.resolve();
  private losses = 0;

  constructor(
    public renderer: Renderer,
    private readonly nextJob: () => Job,
  ) {
    this.watch();
  }

  invalidate(): void {
    if (this.isDisposed) return;
    this.isStale = true;
    this.request ??= requestAnimationFrame(() => {
      this.request = undefined;
      this.flush().catch(reportError);
    });
  }

  /** Resolves once the canvas shows all changes so far. It needs no animation frame, which hidden tabs never get. */
  flush(): Promise<void> {
    const painted = this.queue.then(() => this.paint());
    this.queue = painted.catch(() => undefined);
    return painted;
  }

  dispose(): void {
    this.isDisposed = true;
    if (this.request !== undefined) cancelAnimationFrame(this.request);
    this.renderer.dispose();
  }

  private async paint(): Promise<void> {
    if (!this.isStale || this.isDisposed) return;
    this.isStale = false;
    const job = this.nextJob();
    for (let tries = 1; !this.isDisposed; tries++) {
      if (await this.renderer.draw(job.frame, (picture) => this.isDisposed || job.present(picture))) return;
      if (tries > 2 * MOST_LOSSES) throw new DeviceError("lost", "The viewer keeps losing its graphics device.");
      await this.replaceRenderer();
    }
  }

  private async replaceRenderer(): Promise<void> {
    if (this.isDisposed) return;
    this.renderer.dispose();
    this.renderer = await openRenderer(undefined, ++this.losses < MOST_LOSSES);
    if (this.isDisposed) this.renderer.dispose();
    else this.watch();
  }

  private watch(): void {
    // Weakly, since the caller's device may outlive the viewer, and holds on to this callback.
    const painter = new WeakRef(this);
    void this.renderer.lost?.then(() => painter.deref()?.invalidate());
  }
}
