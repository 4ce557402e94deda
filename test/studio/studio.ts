// Drives the studio as a user does.
import { mkdtemp, readFile, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Page } from "puppeteer-core";
import { expect, onTestFinished } from "vitest";

/** Only a bound on a failing test: nothing is asserted about speed. */
export const PATIENCE = { timeout: 60_000, interval: 100 };

export class Studio {
  /** Those of the page and of its workers. */
  readonly requests: string[] = [];

  constructor(readonly page: Page) {
    page.on("request", (request) => this.requests.push(request.url()));
  }

  text(selector: string): Promise<string> {
    return this.page.$eval(selector, (node) => node.textContent!.replace(/\s+/g, " ").trim());
  }

  async until(selector: string, expected: string | RegExp): Promise<void> {
    await expect.poll(() => this.text(selector), PATIENCE).toMatch(expected);
  }

  /** The run has finished, and playback has come to rest. */
  async finished(): Promise<void> {
    await this.succeeded();
    await this.page.waitForSelector("#play[aria-pressed=false]", PATIENCE);
  }

  /** Presses Run, and waits for the last frame. */
  async run(): Promise<void> {
    await this.page.click("#run");
    await this.succeeded();
    await this.seekEnd();
  }

  async succeeded(): Promise<void> {
    await this.until("#status", /Finished|Failed|Not r/);
    expect(await this.text("#status"), await this.text("#messages")).toBe("Finished");
  }

  async seekEnd(): Promise<void> {
    await this.page.focus("#time");
    await this.page.keyboard.press("End");
    await this.until("#time-text", await this.page.$eval("#time", (slider) => slider.ariaValueText!));
  }

  /** The visible cells of a table's rows, by the text of the first. */
  rows(selector: string): Promise<Record<string, string[]>> {
    return this.page.$$eval(`${selector} tr`, (rows) =>
      Object.fromEntries(
        rows.map((row) => {
          const [name, ...cells] = [...row.cells]
            .filter((cell) => !cell.hidden)
            .map((cell) => cell.innerText.split("\n")[0]);
          return [name, cells];
        }),
      ),
    );
  }

  /** What can be read there, which leaves out hidden units. */
  visibleText(selector: string): Promise<string> {
    return this.page.$eval(selector, (node) => (node.checkVisibility() ? (node as HTMLElement).innerText : ""));
  }

  async press(text: string): Promise<void> {
    await this.page.click(`button::-p-text(${text})`);
  }

  async replaceCase(text: string): Promise<void> {
    const { keyboard } = this.page;
    await this.page.focus("#editor >>> .cm-content");
    await keyboard.down("Control");
    await keyboard.press("a");
    await keyboard.up("Control");
    await this.page.$eval(
      "#editor >>> .cm-content",
      (editor, text) => {
        const clipboardData = new DataTransfer();
        clipboardData.setData("text/plain", text);
        editor.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
      },
      text,
    );
  }

  /** Drops files on the editor, which must not take them for text. */
  async drop(files: Record<string, string | Uint8Array>): Promise<void> {
    const encoded = Object.entries(files).map(([name, content]) => [name, Buffer.from(content).toString("base64")]);
    await this.page.$eval(
      "#editor >>> .cm-content",
      (editor, encoded) => {
        const dataTransfer = new DataTransfer();
        for (const [name, base64] of encoded) {
          dataTransfer.items.add(new File([Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0))], name));
        }
        editor.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, composed: true }));
      },
      encoded,
    );
  }

  /** The file that reaches the disk. */
  async download(title: string): Promise<{ name: string; bytes: Buffer }> {
    const downloadPath = await mkdtemp(join(tmpdir(), "porogpu-download-"));
    onTestFinished(() => rm(downloadPath, { recursive: true }));
    const session = await this.page.browser().target().createCDPSession();
    await session.send("Browser.setDownloadBehavior", { behavior: "allowAndName", downloadPath, eventsEnabled: true });
    const named = new Promise<string>((resolve) =>
      session.on("Browser.downloadWillBegin", (event) => resolve(event.suggestedFilename)),
    );
    const saved = new Promise<string>((resolve) =>
      session.on("Browser.downloadProgress", ({ state, guid }) => state === "completed" && resolve(guid)),
    );
    await this.page.click("#download");
    await this.page.click(`#downloads strong::-p-text(${title})`);
    const file = { name: await named, bytes: await readFile(join(downloadPath, await saved)) };
    await this.page.keyboard.press("Escape");
    await session.detach();
    return file;
  }
}
