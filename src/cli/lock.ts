import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { dirname } from "node:path";
import { InputError } from "../errors.js";

/** A process on another machine cannot be asked, and is taken for dead: that is where a requeued job comes from. */
function livingHolder(path: string): number | undefined {
  try {
    const [pid, host] = readFileSync(path, "utf8").split(" ");
    if (host !== hostname() || !(Number(pid) > 0) || Number(pid) === process.pid) return undefined;
    process.kill(Number(pid), 0);
    return Number(pid);
  } catch {
    return undefined;
  }
}

/** Keeps a second run out until this process ends. */
export function lock(path: string): void {
  const claim = (flag: string): boolean => {
    try {
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, `${process.pid} ${hostname()}`, { flag });
      return true;
    } catch {
      // Where nothing can be written, the first result will say why.
      return false;
    }
  };
  if (!claim("wx")) {
    const holder = livingHolder(path);
    if (holder)
      throw new InputError(path, `another run, process ${holder}, is writing here. Stop it, or write elsewhere`);
    if (!claim("w")) return;
  }
  process.once("exit", () => rmSync(path, { force: true }));
}
