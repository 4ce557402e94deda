import { afterEach, expect, test, vi } from "vitest";
import * as platform from "../../kernels/platform.js";
import { Files } from "../../src/run/files.js";

afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllGlobals();
});

/** As in a page, where there is no file system. */
function serve(files: Record<string, string>): void {
  vi.spyOn(platform, "nodeModule").mockReturnValue(undefined);
  vi.stubGlobal("fetch", async (url: string) => new Response(files[url], { status: url in files ? 200 : 404 }));
}

test("companions are fetched from beside the mesh, and optional ones may be absent", async () => {
  serve({ "data/a%20b.node?v=2": "3 2\n0 0 0\n1 1 0\n2 0 1", "data/a%20b.ele": "1 3\n0 0 1 2" });
  expect((await new Files().mesh("data/a%20b.node?v=2")).cells).toEqual(Uint32Array.of(0, 1, 2));
});

test.each(["C:\\work\\nodes #1.inp", "//elsewhere.invalid/nodes #1.inp"])(
  "an include of %s is sought beside the mesh",
  async (path) => {
    serve({
      "m.inp": `*INCLUDE, INPUT=${path}\n*ELEMENT, TYPE=CPE3\n1, 3, 2, 1`,
      "nodes%20%231.inp": "*NODE\n1, 0, 0\n2, 1, 0\n3, 0, 1",
    });
    expect((await new Files().mesh("m.inp")).cells).toEqual(Uint32Array.of(2, 1, 0));
  },
);
