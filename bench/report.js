import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { markdownTable } from "./format.js";

/** Prints Markdown as it comes, and keeps it in a folder with the samples as JSON and the plots. */
export class Report {
  data = { failures: [], sections: {} };
  #blocks = [];
  #section = "benchmark";

  constructor(folder) {
    this.folder = folder;
    mkdirSync(folder, { recursive: true });
  }

  text(block) {
    this.#blocks.push(block);
    console.log(`${block}\n`);
  }

  section(name) {
    this.#section = name;
    this.data.sections[name] = [];
    this.text(`## ${name[0].toUpperCase()}${name.slice(1)}`);
  }

  table(header, rows) {
    this.text(markdownTable(header, rows));
  }

  /** Adds contenders and their samples to the section's JSON. */
  record(entries) {
    this.data.sections[this.#section].push(...entries);
  }

  plot(name, svg) {
    writeFileSync(join(this.folder, `${name}.svg`), svg);
  }

  /** On standard error, so that standard output is the report alone. */
  progress(message) {
    console.error(`[${this.#section}] ${message}`);
  }

  fail(message) {
    this.data.failures.push(`${this.#section}: ${message}`);
    this.progress(`FAILED: ${message}`);
  }

  save() {
    writeFileSync(join(this.folder, "report.md"), `${this.#blocks.join("\n\n")}\n`);
    writeFileSync(join(this.folder, "results.json"), `${JSON.stringify(this.data, null, 1)}\n`);
  }
}
