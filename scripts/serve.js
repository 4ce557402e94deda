// A static server on loopback for tests and benchmarks: WebGPU and module workers do not run on file: pages.
import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join, resolve, sep } from "node:path";

const CONTENT_TYPES = {
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript; charset=utf-8",
  ".mjs": "text/javascript; charset=utf-8",
  ".css": "text/css; charset=utf-8",
  ".json": "application/json",
  ".svg": "image/svg+xml",
  ".wasm": "application/wasm",
};

/** With these a page is cross-origin isolated, so that it has SharedArrayBuffer and the CPU backend has threads. */
const ISOLATION_HEADERS = {
  "Cross-Origin-Opener-Policy": "same-origin",
  "Cross-Origin-Embedder-Policy": "require-corp",
};

/**
 * Serves the files under `root` on a free port. A path that ends in a slash gets that folder's index.html.
 * @param {string} root
 * @param {{ isolated?: boolean }} [options]
 * @returns {Promise<{ url: string, close(): Promise<void> }>} `url` has no slash at its end.
 */
export async function serve(root, { isolated = false } = {}) {
  const headers = { "Cache-Control": "no-store", ...(isolated ? ISOLATION_HEADERS : {}) };
  const server = createServer(async (request, response) => {
    try {
      const file = fileFor(resolve(root), request.url);
      const body = await readFile(file);
      const type = CONTENT_TYPES[extname(file)] ?? "application/octet-stream";
      response.writeHead(200, { ...headers, "Content-Type": type }).end(body);
    } catch {
      response.writeHead(404, headers).end("Not found");
    }
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return {
    url: `http://127.0.0.1:${server.address().port}`,
    async close() {
      server.close().closeAllConnections();
      await once(server, "close");
    },
  };
}

function fileFor(root, url) {
  const path = decodeURIComponent(url.split("?")[0]);
  const file = join(root, path.endsWith("/") ? `${path}index.html` : path);
  if (!file.startsWith(join(root, sep))) throw new Error(`${path} is outside the served folder.`);
  return file;
}
