/** What the user asks of the view. Places and distances are in CSS pixels. */
export interface Gestures {
  /** A drag or an arrow key is about to move the view. */
  begin(): void;
  /** Orbits; pans if it is `sideways`, or the body is flat. */
  drag(dx: number, dy: number, sideways: boolean): void;
  /** Without a place, these two act on the middle of the view. */
  zoom(factor: number, at?: Pixel): void;
  pick(at?: Pixel): void;
  reset(): void;
}

export type Pixel = [x: number, y: number];

/** A press that strays no further than this is a click or a tap. */
const CLICK_RADIUS = 5;
const [KEY_PIXELS, KEY_ZOOM] = [24, 1.25];
/** Per pixel, line and page, which are a wheel event's units. */
const WHEEL_ZOOM = [0.0015, 0.05, 0.5];
/** A pinch on a touchpad arrives as small turns of the wheel with Ctrl held. */
const [TOUCHPAD_GAIN, MOST_PER_TURN] = [6, 0.7];
const ARROWS: Record<string, Pixel> = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

/** Turns a canvas's events into gestures until `signal` aborts. */
export function listen(canvas: HTMLCanvasElement, gestures: Gestures, signal: AbortSignal): void {
  const on = <Name extends keyof HTMLElementEventMap>(
    name: Name,
    act: (event: HTMLElementEventMap[Name]) => void,
  ): void => canvas.addEventListener(name, act, { signal, passive: false });
  const pixelOf = ({ offsetX, offsetY }: MouseEvent): Pixel => {
    const { paddingLeft, paddingTop } = getComputedStyle(canvas);
    return [offsetX - parseFloat(paddingLeft), offsetY - parseFloat(paddingTop)];
  };
  const pointers = new Map<number, Pixel>();
  let isClick = false;

  on("pointerdown", (event) => {
    isClick = pointers.size === 0 && event.button === 0;
    pointers.set(event.pointerId, pixelOf(event));
    // The pointer of an event that a script made cannot be captured.
    if (event.isTrusted) canvas.setPointerCapture(event.pointerId);
    gestures.begin();
  });
  on("pointermove", (event) => {
    const before = pointers.get(event.pointerId);
    if (!before) return;
    const now = pixelOf(event);
    if (isClick && distance(before, now) <= CLICK_RADIUS) return;
    isClick = false;
    pointers.set(event.pointerId, now);
    const [dx, dy] = [now[0] - before[0], now[1] - before[1]];
    const other = [...pointers].find(([id]) => id !== event.pointerId)?.[1];
    if (!other) return gestures.drag(dx, dy, event.shiftKey || event.buttons > 1);
    gestures.drag(dx / 2, dy / 2, true);
    const spread = Math.max(1, distance(now, other)) / Math.max(1, distance(before, other));
    gestures.zoom(spread, [(now[0] + other[0]) / 2, (now[1] + other[1]) / 2]);
  });
  on("pointerup", (event) => {
    if (pointers.delete(event.pointerId) && isClick) gestures.pick(pixelOf(event));
  });
  on("pointercancel", (event) => pointers.delete(event.pointerId));
  // The right button pans.
  on("contextmenu", (event) => event.preventDefault());

  on("wheel", (event) => {
    event.preventDefault();
    const turn = event.deltaY * WHEEL_ZOOM[event.deltaMode] * (event.ctrlKey ? TOUCHPAD_GAIN : 1);
    gestures.zoom(Math.exp(-Math.max(-MOST_PER_TURN, Math.min(MOST_PER_TURN, turn))), pixelOf(event));
  });
  on("keydown", (event) => {
    if (!event.ctrlKey && !event.metaKey && !event.altKey && pressKey(event, gestures)) event.preventDefault();
  });
}

/** Whether the key means anything here. */
function pressKey({ key, shiftKey }: KeyboardEvent, gestures: Gestures): boolean {
  if (Object.hasOwn(ARROWS, key)) {
    gestures.begin();
    gestures.drag(KEY_PIXELS * ARROWS[key][0], KEY_PIXELS * ARROWS[key][1], shiftKey);
  } else if (key === "+" || key === "=") gestures.zoom(KEY_ZOOM);
  else if (key === "-") gestures.zoom(1 / KEY_ZOOM);
  else if (key === "Home" || key === "0") gestures.reset();
  else if (key === "Enter") gestures.pick();
  else return false;
  return true;
}

const distance = (a: Pixel, b: Pixel): number => Math.hypot(a[0] - b[0], a[1] - b[1]);
