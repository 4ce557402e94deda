import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { readJson, root } from "./shell.js";

/** The licences of the packages whose code ended up in a bundle, from esbuild's metafile. */
export function thirdPartyNotices(metafile) {
  const folders = Object.values(metafile.outputs)
    .flatMap((output) => Object.keys(output.inputs))
    .map((input) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0])
    .filter(Boolean);
  const notices = [...new Set(folders)].sort().map(noticeOf);
  return (
    ["The files in this folder include code from these packages.", ...notices].join(`\n\n${"-".repeat(80)}\n`) + "\n"
  );
}

function noticeOf(folder) {
  const { name, version } = readJson(folder, "package.json");
  const licence = readdirSync(join(root, folder)).find((file) => /^licen[cs]e/i.test(file));
  if (!licence) throw new Error(`${name} is bundled, but has no licence file to pass on.`);
  return `${name} ${version}\n\n${readFileSync(join(root, folder, licence), "utf8").trim()}`;
}
