// What outlasts a reload. It is in sessionStorage, which stays on the machine and goes with the tab.
import { readShared, type SharedCase } from "./link.js";

export interface Shelf {
  /** The user's cases. Their files are too large to keep. */
  cases: SharedCase[];
  /** The index of the one that was open, or −1. */
  open: number;
  /** The page's fragment then. With another, the user has asked for something else. */
  fragment: string;
}

const KEY = "porogpu-studio";

export function saveShelf(shelf: Shelf): void {
  try {
    // If the new one does not fit, an older one must not come back in its place.
    sessionStorage.removeItem(KEY);
    sessionStorage.setItem(KEY, JSON.stringify(shelf));
  } catch {
    // Storage may be full or forbidden, and the studio works without it.
  }
}

export function loadShelf(): Shelf | undefined {
  try {
    const shelf = JSON.parse(sessionStorage.getItem(KEY)!) as Shelf;
    return { ...shelf, cases: shelf.cases.map(readShared) };
  } catch {
    return undefined;
  }
}
