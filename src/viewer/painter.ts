import { DeviceError } from "../errors.js";
import { openRenderer } from "./render/open.js";
import type { Frame, Renderer } from "./render/renderer.js";

/** After so many losses in a row WebGPU is given up, and after as many again WebGL too. */
const MOST_LOSSES = 2;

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

  constructor(
    public renderer: Renderer,
    private readonly nextJob: () => Job,
  ) {}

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
    for (let losses = 0; !this.isDisposed; losses++) {
      if (await this.renderer.draw(job.frame, (picture) => this.isDisposed || job.present(picture))) return;
      await this.replaceRenderer(losses);
    }
  }

  private async replaceRenderer(losses: number): Promise<void> {
    if (this.isDisposed) return;
    if (losses >= 2 * MOST_LOSSES) throw new DeviceError("The viewer keeps losing its graphics device.");
    this.renderer.dispose();
    this.renderer = await openRenderer(undefined, losses < MOST_LOSSES);
    if (this.isDisposed) this.renderer.dispose();
  }
}
