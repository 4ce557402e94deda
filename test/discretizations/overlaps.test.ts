import { simulate } from "porogpu";
import { test } from "vitest";
import { expectWithin } from "../simulate/measures.js";
import { commonCase } from "./common-case.js";

test.each(["three-field", "hdg", "polydg", "iga"])(
  "%s books each force and outflow to what causes it",
  async (name) => {
    const problem = commonCase(2, 1, {
      discretization: { name },
      select: { boundaries: { anchor: "y == 0 and x <= 0.5" } },
      boundaries: [
        { on: "ymin", displacement: [null, 0], pressure: 0 },
        { on: "anchor", displacement: [0, null], inflow: 1 },
        { on: "ymax", traction: [1e3, -1e4], inflow: 1e-6 },
      ],
      time: "steady",
    });
    const { ymin, anchor } = (await simulate(problem, { backend: "cpu", onNotice() {} })).final.balance().boundaries;
    expectWithin([...ymin.reaction, ...anchor.reaction], [0, 1e4, -1e3, 0], 0.1);
    expectWithin([ymin.outflow, anchor.outflow], [1e-6, 0], 1e-10);
  },
);
