import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const built = (file) => fileURLToPath(new URL(`dist/${file}`, import.meta.url));

export default defineConfig({
  // Tests of the public API import the built package, as its users do.
  resolve: {
    alias: [
      { find: /^porogpu$/, replacement: built("index.js") },
      { find: /^porogpu\/([\w-]+)$/, replacement: built("$1.js") },
    ],
  },
  test: {
    // Node loads dist/ itself: Vite's transform would slow the kernels and break the worker's URL.
    server: { deps: { external: [/\/dist\/[^/]+\.js$/] } },
    // Dawn is a native addon, which is not safe in worker threads.
    pool: "forks",
    maxWorkers: 2,
    testTimeout: 120_000,
    hookTimeout: 120_000,
    projects: [
      {
        extends: true,
        test: { name: "main", include: ["test/**/*.test.{js,ts}"], exclude: ["test/{interop,package}/**"] },
      },
      { extends: true, test: { name: "package", include: ["test/package/**/*.test.{js,ts}"], hookTimeout: 600_000 } },
      { extends: true, test: { name: "interop", include: ["test/interop/**/*.test.{js,ts}"] } },
    ],
  },
});
