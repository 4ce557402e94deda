// The studio's page and its gallery. They lie flat in dist/, beside the library whose chunks they use.
import { readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";
import { BUNDLING } from "./bundling.js";
import { root } from "./shell.js";

/** Built with the library, so as to share the solver and the mesh readers with it. */
export const STUDIO_WORKER = { "studio-worker": "src/studio/worker/main.ts" };

/** What src/studio/gallery.ts names, under examples/. */
const GALLERY = [
  "footing/footing.yaml",
  "footing/footing-small.msh",
  "geothermal/geothermal.yaml",
  "geothermal/geothermal.msh",
  "excavation/excavation.yaml",
  "excavation/excavation.msh",
  "brain/brain.json",
  "brain/brain.msh",
  "brain/pulsating.yaml",
  "verification/terzaghi.yaml",
  "verification/mandel.yaml",
  "verification/cryer.yaml",
  "verification/cryer.msh",
  "verification/barry-mercer.yaml",
];
const COPIES = {
  "index.html": "src/studio/index.html",
  "studio-icon.svg": "src/studio/icon.svg",
  "example-brain-credit.txt": "examples/brain/README.md",
  "example-brain-licence.txt": "examples/brain/LICENSE.txt",
};

const builtViewer = {
  name: "built-viewer",
  setup(plugin) {
    plugin.onResolve({ filter: /\/viewer\/index\.js$/ }, () => ({ path: "./viewer.js", external: true }));
  },
};

const read = (...path) => readFileSync(join(root, ...path));

function galleryFile(path) {
  const [name, bytes] = [`example-${basename(path)}`, read("examples", path)];
  return path.endsWith(".msh") ? [`${name}.gz`, gzipSync(bytes)] : [name, bytes];
}

/** The page is a bundle of its own, so that the editor and the plots never reach a chunk of the library. */
export async function buildStudio(outdir) {
  const { outputFiles, metafile } = await build({
    ...BUNDLING,
    entryPoints: [
      { in: "src/studio/main.ts", out: "studio" },
      { in: "src/studio/styles/index.css", out: "studio" },
    ],
    outdir,
    platform: "browser",
    plugins: [builtViewer],
    minify: true,
    metafile: true,
    write: false,
  });
  const files = [
    ...outputFiles.map((file) => [basename(file.path), file.contents]),
    ...Object.entries(COPIES).map(([name, path]) => [name, read(path)]),
    ...GALLERY.map(galleryFile),
  ];
  return { files, metafile };
}
