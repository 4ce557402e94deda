import { expect, test } from "vitest";
import { balanceColumns, csvHeader, csvRow, probeColumns } from "../../src/io/step-tables.js";
import { makeStep, SQUARE, TETRAHEDRA } from "./steps.js";

const probesHeader = (step) => csvHeader(probeColumns(step));
const probesRow = (step) => csvRow(probeColumns(step));

test("the balance has the fluid's totals, and then each boundary", () => {
  const columns = balanceColumns(makeStep(SQUARE, 1));
  expect(csvHeader(columns) + csvRow(columns)).toBe(
    "time,injection,outflow,injected,drained,stored,imbalance,top.fx,top.fy,top.outflow,top.drained\n" +
      "0.1,6,4,7,6,1,0,1,2,4,6\n",
  );
});

test("columns go probe by probe, at full precision", () => {
  const step = makeStep(TETRAHEDRA, 3, {
    top: { displacement: [1 / 3, -1e-300, 0], pressure: 1e21 },
    base: { displacement: [1, 2, 3], pressure: 4 },
  });
  expect(probesHeader(step)).toBe("time,top.ux,top.uy,top.uz,top.p,base.ux,base.uy,base.uz,base.p\n");
  expect(probesRow(step)).toBe("0.30000000000000004,0.3333333333333333,-1e-300,0,1e+21,1,2,3,4\n");
});

test.each([
  ["well-1", "well-1.ux"],
  ['a,"b"\nc', '"a,""b""\nc.ux"'],
  ["=1+1", "'=1+1.ux"],
  ["+a", "'+a.ux"],
  ["-5m", "'-5m.ux"],
  [" @a", '"\' @a.ux"'],
  ["a;=1", '"a;\'=1.ux"'],
])("the probe %j heads its column as %j", (name, cell) => {
  const header = probesHeader(makeStep(SQUARE, 0, { [name]: { displacement: [0, 0], pressure: 0 } }));
  expect(header).toBe(`time,${cell},${cell.replace(".ux", ".uy")},${cell.replace(".ux", ".p")}\n`);
});
