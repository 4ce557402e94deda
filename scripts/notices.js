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
  const { name, version, license, author, main } = readJson(folder, "package.json");
  const read = (file) => readFileSync(join(root, folder, file), "utf8").trim();
  const licence = readdirSync(join(root, folder)).find((file) => /^licen[cs]e/i.test(file));
  if (licence) return `${name} ${version}\n\n${read(licence)}`;

  // Some packages have their notices at the top of their code instead.
  const banner = main && /^\/\*!(.*?)\*\//s.exec(read(main))?.[1];
  if (!banner || !license) throw new Error(`${name} is bundled, but has no licence file to pass on.`);
  const terms = `By ${author?.name ?? author}, under the ${license} licence.`;
  return `${name} ${version}\n\n${terms}\n${banner.replace(/^ \* ?/gm, "").trim()}`;
}
