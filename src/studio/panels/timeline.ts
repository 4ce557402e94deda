import { byId, setText } from "../dom.js";
import { formatTime } from "../format.js";
import type { Run } from "../run.js";

const MILLISECONDS_PER_FRAME = 70;
/** Playback skips frames, so as to show at most about this many. */
const MOST_PLAYED = 100;

/** Which frame to show. Playback trails a run that is fast, and waits for one that is slow. */
export class Timeline {
  /** The frame that is wanted; the picture follows. */
  index = 0;
  isSI = false;
  private run?: Run;
  private timer?: number;
  private restAt = Infinity;
  private readonly slider = byId<HTMLInputElement>("time");
  private readonly button = byId<HTMLButtonElement>("play");

  /** @param isBehind Whether the picture has yet to show `index`. */
  constructor(
    private readonly onSeek: () => void,
    private readonly isBehind: () => boolean,
  ) {
    this.slider.oninput = () => this.seek(this.slider.valueAsNumber);
    this.button.onclick = () => {
      const mustPlay = this.timer === undefined;
      if (mustPlay && this.index === this.last && !this.run?.isActive) this.moveTo(0);
      this.restAt = Infinity;
      this.setPlaying(mustPlay);
    };
    this.update();
  }

  private get last(): number {
    return (this.run?.times.length ?? 0) - 1;
  }

  follow(run: Run | undefined, restAt = Infinity): void {
    [this.run, this.restAt, this.index] = [run, restAt, 0];
    this.setPlaying(run !== undefined);
    this.update();
  }

  /** Stops playback there, or at the latest frame if the run has not come so far. */
  seek(index: number): void {
    this.setPlaying(false);
    this.moveTo(Math.min(index, this.last));
  }

  update(): void {
    const { run, slider, index } = this;
    slider.disabled = this.button.disabled = this.last < 0 || run?.plan?.isSteady === true;
    slider.max = String(Math.max(0, run?.isActive ? (run.plan?.frames ?? 0) - 1 : this.last));
    slider.valueAsNumber = index;
    slider.ariaValueText = this.last < 0 ? "" : formatTime(run!.times[index], this.isSI);
  }

  /** Names the frame that the picture shows. */
  label(time: number | undefined): void {
    const text =
      time === undefined ? "" : this.run?.plan?.isSteady ? "steady state" : `t = ${formatTime(time, this.isSI)}`;
    setText(byId("time-text"), text);
  }

  private moveTo(index: number): void {
    this.index = index;
    this.update();
    this.onSeek();
  }

  private setPlaying(isPlaying: boolean): void {
    clearInterval(this.timer);
    this.timer = isPlaying ? window.setInterval(() => this.advance(), MILLISECONDS_PER_FRAME) : undefined;
    this.button.ariaPressed = String(isPlaying);
  }

  private advance(): void {
    const { times, isActive, plan } = this.run!;
    if (this.isBehind()) return;
    if (times[this.index] >= this.restAt || (this.index >= this.last && !isActive)) return this.setPlaying(false);
    if (this.index >= this.last) return;
    // Playback that nobody asked for must not move for those who asked for less motion.
    const isStill = this.restAt < Infinity && matchMedia("(prefers-reduced-motion: reduce)").matches;
    const rest = times.findIndex((time) => time >= this.restAt);
    const next = isStill ? Infinity : this.index + Math.ceil(plan!.frames / MOST_PLAYED);
    this.moveTo(Math.min(next, rest < 0 ? this.last : rest));
  }
}
