// An empty project that installs the package as a user would.
import { execFileSync } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, relative } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll } from "vitest";
import { ROOT } from "../browser/pages.js";

const NOT_IN_GIT = /^(\.git|\.cache|node_modules|dist|out|bench.results)$/;
/** The settings of an enclosing `npm run` would make the project's npm act on this repository. */
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(package|lifecycle|config_local)/.test(name)),
);

export function run(cwd: string, command: string, ...args: string[]): string {
  return execFileSync(command, args, { cwd, env, encoding: "utf8", stdio: "pipe", timeout: 500_000 });
}

export function scratchFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), "porogpu-package-"));
  afterAll(() => rmSync(folder, { recursive: true }));
  return folder;
}

export const SOURCES = {
  tarball(folder: string): string {
    const [{ filename }] = JSON.parse(run(ROOT, "npm", "pack", "--json", "--pack-destination", folder));
    return join(folder, filename);
  },
  /** A repository of the working tree, so that changes count before they are committed. */
  "git URL"(folder: string): string {
    const repository = join(folder, "repository");
    cpSync(ROOT, repository, { recursive: true, filter: (path) => !NOT_IN_GIT.test(relative(ROOT, path)) });
    run(repository, "git", "init", "--quiet");
    run(repository, "git", "add", ".");
    run(
      repository,
      "git",
      "-c",
      "user.name=test",
      "-c",
      "user.email=test@localhost",
      "commit",
      "--quiet",
      "--message=Test",
    );
    return `git+${pathToFileURL(repository)}`;
  },
};

export function install(project: string, source: string): void {
  mkdirSync(project);
  writeFileSync(join(project, "package.json"), JSON.stringify({ private: true, type: "module" }));
  run(project, "npm", "install", "--prefer-offline", "--no-audit", "--no-fund", source);
}
