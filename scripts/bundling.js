import { root } from "./shell.js";

/** xz-decompress falls back on Node's web streams where there are no global ones, which is never. */
const withoutNodeStreams = {
  name: "without-node-streams",
  setup(plugin) {
    plugin.onResolve({ filter: /^stream\/web$/ }, ({ path }) => ({ path, namespace: "empty" }));
    plugin.onLoad({ filter: /^/, namespace: "empty" }, () => ({ contents: "" }));
  },
};

/** esbuild's options for the library's source, which must load in Node and in a page alike. */
export const BUNDLING = {
  absWorkingDir: root,
  bundle: true,
  format: "esm",
  platform: "neutral",
  mainFields: ["module", "main"],
  target: "es2023",
  plugins: [withoutNodeStreams],
};
