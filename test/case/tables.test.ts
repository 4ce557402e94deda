import { describe, expect, test } from "vitest";
import { loadTables } from "../../src/case/tables.js";
import type { Table } from "../../src/case/types.js";
import { refusal } from "./example.js";

async function load(table: Table, content: string | Uint8Array = "", name = "load") {
  const bytes = typeof content === "string" ? new TextEncoder().encode(content) : content;
  return (await loadTables({ [name]: table }, async () => bytes)).get(name)!;
}
const rowsOf = (text: string) => text.split(";").map((row) => row.trim().split(" ").map(Number));

describe("values", () => {
  const rows = rowsOf("-2 4; 0 0; 0 5; 0.3 8; 0.3 1; 1.3 3");
  const places = [-Infinity, -2, -0.5, 0, 1e-300, 0.1, 0.3, 3 * 0.1, 0.8, 1.3, 9];

  test("lie on straight lines, and are the earlier ones at a jump", async () => {
    expect(places.map(await load(rows))).toEqual([4, 4, 1, 0, 5, 6, 8, 8, 2, 3, 3].map((v) => expect.closeTo(v, 12)));
  });

  test("are held in a step table", async () => {
    expect(places.map(await load({ rows, interpolation: "step" }))).toEqual([4, 4, 4, 4, 5, 5, 5, 5, 1, 1, 3]);
  });

  test("change right after a jump, at any scale", async () => {
    for (const at of [-7, 1e-15, 1e12]) {
      const table = await load(rowsOf(`${at} 0; ${at} 1; 1e20 1`));
      expect([1e-15, 1e-10].map((share) => table(at + share * Math.abs(at)))).toEqual([0, 1]);
    }
  });

  test("do not hide an argument that is not a number", async () => expect((await load(rows))(NaN)).toBeNaN());
});

test.each<[Table, string, string?]>([
  [[], "tables.load: the table has no rows"],
  [rowsOf("0 1; 2 1; 1 1"), "tables.load[2]: 1 comes after 2"],
  [{ rows: rowsOf("0 1; 2 1 3") }, "tables.load.rows[1]: a row has two numbers"],
  [rowsOf("0 1; 0 2; 0 3"), "third row for 0"],
  [{}, 'needs "rows" or "file"'],
  [{ rows: [[0, 1]], file: "a.csv" }, "not both"],
  [{ rows: [[0, 1]], column: "p" }, "tables.load.column: applies only"],
  [[[0, 1]], "cannot call this name", "river-level"],
  [[[0, 1]], '"log" already has a meaning', "log"],
  [[[0, 1]], '"t" already has a meaning', "t"],
])("%j is refused: %s", async (table, cause, name) => {
  expect(await refusal(() => load(table, "", name))).toContain(cause);
});

describe("CSV", () => {
  const file = "a.csv";

  test.each<[string | Uint8Array, string?]>([
    ["0,-1.5\n2.5,1200"],
    ["\uFEFFt,p\r\n0, -1.5\r\n\r\n2.5 ,1.2e3\r\n,\r\n"],
    [Buffer.from("\uFEFFt\tp\r\n0\t-1,5\r\n2,5\t1200\r\n", "utf16le"), "p"],
    [Buffer.from("Zeit;Höhe\r0;-1,5\r2,5;1.200\r", "latin1")],
    ["sep=;\nt;q;p;note\n0;7;−1,5;dry, warm\n2,5;;1 200\n", "p"],
    ['"t","p, Pa"\n"0", "-1,5"\n"2,5","1200"', "p, Pa"],
    ['t,p\n0,-1.5\n2.5,"1,200"'],
    ["# t  q  p\n  0  7  -1.5 # start\n% pause\n  2.5  7  1.2D+03\n", "p"],
    ["2024 pumping test\nSerial,4711\nt,q,p\ns,l/s,Pa\n0,7,-1.5\n2.5,7,1200", "P"],
    ["time,101,102\n0,7,-1.5\n2.5,7,1200", "102"],
  ])("%j is read", async (content, column) => {
    expect([0, 1.25, 2.5].map(await load({ file, column }, content))).toEqual([-1.5, 599.25, 1200]);
  });

  test.each<[string, string, string?]>([
    ["t,p\n", "a.csv: found no rows"],
    ["t,p\n0,1\n\n2,1\n1,1", "a.csv:5: 1 comes after 2"],
    ["t,p\n0,1,5\n2,1,5", "a.csv:2: this row has 3 columns"],
    ["0,1\n2,5,3", "a.csv:2: this row has 3 columns"],
    ["0\t1,200\n1\t3", 'a.csv:1: "1,200" may mean 1.2 or 1200'],
    ["0;3\n1;1.200", 'a.csv:2: "1.200" may mean 1.2 or 1200'],
    ["0;1,5\n1;2.5", 'a.csv:2: "2.5" has a decimal point, but "1,5" at a.csv:1'],
    ["t,p\n0,1\n1,\n2,3", "a.csv:3: a number is missing"],
    ["t,p\nO.5,1\n1,2", 'a.csv:2: "O.5" is not a number'],
    ["t,p\nmissing,1\n1,2", 'a.csv:2: "missing" is not a number'],
    ["n/a,1\n1,2", 'a.csv:1: "n/a" is not a number'],
    ["t,p\n0,1\n#REF!,2", 'a.csv:3: "#REF!" is not a number'],
    ["t,p\n2024-01-05 12:00,1\n2024-01-06 12:00,2", "give times as numbers"],
    [",t,p\n0,0,1\n1,5,2", "a.csv:1: the first column has no heading"],
    ["t,level\n0,1", 'did you mean "level"?', "levle"],
    ["t,p,p\n0,1,2", "two columns", "p"],
    ["p,t\n0,1", "first column", "p"],
    ["PK\x03\x04", "save the sheet as CSV"],
  ])("%j is refused", async (content, cause, column) => {
    expect(await refusal(() => load({ file, column }, content))).toContain(cause);
  });
});
