// A static server on loopback: WebGPU and module workers do not run on file: pages.
import { once } from "node:events";
import { readFile, realpath } from "node:fs/promises";
import { createServer, type IncomingMessage } from "node:http";
import type { AddressInfo } from "node:net";
import { extname, join, sep } from "node:path";

const CONTENT_TYPES: Record<string, string> = {
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript; charset=utf-8",
  ".mjs": "text/javascript; charset=utf-8",
  ".css": "text/css; charset=utf-8",
  ".txt": "text/plain; charset=utf-8",
  ".json": "application/json",
  ".png": "image/png",
  ".svg": "image/svg+xml",
  ".wasm": "application/wasm",
};

/** With these a page is cross-origin isolated, so that it has SharedArrayBuffer and the CPU backend has threads. */
const ISOLATION = { "Cross-Origin-Opener-Policy": "same-origin", "Cross-Origin-Embedder-Policy": "require-corp" };
/** Any other name is a foreign site that has pointed its address here. A forwarded port may differ from ours. */
const OWN_HOST = /^(localhost|127\.0\.0\.1|\[::1\])(:\d+)?$/i;

export interface Site {
  /** Without a slash at its end. */
  url: string;
  close(): Promise<void>;
}

async function answer(
  root: string,
  { method, url = "/", headers }: IncomingMessage,
): Promise<[status: number, body: Uint8Array | string, type?: string]> {
  if (!OWN_HOST.test(headers.host ?? "")) return [403, "Open this site as localhost."];
  if (method !== "GET" && method !== "HEAD") return [405, "This site only serves files."];
  try {
    const path = decodeURIComponent(url.split("?")[0]);
    const file = await realpath(join(root, path.endsWith("/") ? `${path}index.html` : path));
    if (file.startsWith(root + sep))
      return [200, await readFile(file), CONTENT_TYPES[extname(file)] ?? "application/octet-stream"];
  } catch {
    // Whatever cannot be read is not there.
  }
  return [404, "Not found"];
}

/** Serves the files under a folder, on a free port unless one is given. A path that ends in a slash gets index.html. */
export async function serve(folder: string, { isolated = false, port = 0 } = {}): Promise<Site> {
  const root = await realpath(folder);
  const headers = { "Cache-Control": "no-store", "X-Content-Type-Options": "nosniff", ...(isolated ? ISOLATION : {}) };
  const server = createServer((request, response) => {
    void answer(root, request).then(([status, body, type = CONTENT_TYPES[".txt"]]) =>
      response.writeHead(status, { ...headers, "Content-Type": type }).end(body),
    );
  });
  await once(server.listen(port, "127.0.0.1"), "listening");
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    async close() {
      server.close().closeAllConnections();
      await once(server, "close");
    },
  };
}
