import { once } from "node:events";
import { fileURLToPath } from "node:url";
import { InputError } from "../errors.js";
import { serve, type Site } from "./serve.js";

/** The same at every start, so that links and bookmarks keep working. */
export const USUAL_PORT = 4680;

async function listen(port: number | undefined): Promise<Site> {
  const folder = fileURLToPath(new URL(".", import.meta.url));
  try {
    return await serve(folder, { isolated: true, port: port ?? USUAL_PORT });
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code !== "EADDRINUSE" && code !== "EACCES") throw error;
    if (port === undefined) return listen(0);
    throw new InputError("--port", `${port} ${code === "EACCES" ? "is not allowed" : "is in use"}; 0 takes a free one`);
  }
}

/** `porogpu studio`. */
export async function serveStudio({ port }: { port?: number }): Promise<void> {
  const site = await listen(port);
  const stopped = Promise.race(["SIGINT", "SIGTERM"].map((signal) => once(process, signal)));
  console.log(`${site.url}/`);
  console.error("Open that address for the studio. Ctrl-C stops it.");
  await stopped;
  await site.close();
}
