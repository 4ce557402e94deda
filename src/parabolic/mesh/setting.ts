import type { Host, Pause } from "../../../kernels/backend.js";
import type { Compile, Tables } from "../../case/expression.js";
import type { Range } from "../../case/material.js";
import { InputError } from "../../errors.js";
import type { Grid } from "../../fem/grid.js";
import { type Site, sitesOf } from "../../fem/site.js";
import type { Space } from "../../fem/space.js";
import { requireGroup } from "../../models/groups.js";
import { withheld } from "../withheld.js";
import type { Condition } from "./equation.js";
import type { Simplices } from "./simplices.js";

/** What every part of an equation is assembled with. */
export interface Setting {
  host: Host;
  space: Space;
  body: Simplices;
  tables: Tables;
  compile: Compile;
  notice: (message: string) => void;
  pause: Pause;
}

export const NOT_NEGATIVE: Range = { expected: "a number, 0 or more", accepts: (value) => value >= 0 };

const STEADY = "a coefficient cannot change with t or u; put that term into the source";

/** For coefficients. */
export function timeless(compile: Compile): Compile {
  return (expression, place) => {
    if (typeof expression === "function") {
      const [given, unread]: [(...all: number[]) => number, never] = [expression, withheld(place, STEADY)];
      return { ...compile((x, y, z) => given(x, y, z, unread, unread), place), variesInTime: false };
    }
    const compiled = compile(expression, place);
    if (compiled.variesInTime) throw new InputError(place, STEADY);
    return compiled;
  };
}

export function sitesOn(grid: Grid, on: Condition["on"], place: string): Site[] {
  const names = [on].flat().map(String);
  for (const name of names) requireGroup(grid.mesh, ["boundaries", "nodeSets"], name, place);
  return sitesOf(grid, names);
}
