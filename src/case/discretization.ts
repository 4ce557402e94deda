import * as z from "zod/mini";
import { branch, isObject, object, oneOf } from "./schema-parts.js";

/** Backward Euler on BDM1 displacements, RT0 fluxes and constant pressures. It conserves fluid in every cell. */
export interface ThreeField {
  /** The method. */
  name: "three-field";
}
const threeField = object({ name: oneOf("three-field") });

/** Backward Euler on H(div)-conforming HDG, with hybridised flow. It conserves fluid at every point. */
export interface Hdg {
  /** The method. */
  name: "hdg";
}
const hdg = object({ name: oneOf("hdg") });

/** Discontinuous Galerkin on agglomerated polygons or polyhedra, with the solid's inertia. */
export interface PolyDg {
  /** The method. */
  name: "polydg";
}
const polyDg = object({ name: oneOf("polydg") });

/** Splines in space and time, on one NURBS patch. */
export interface SpaceTimeIga {
  /** The method. */
  name: "iga";
  /** The splines' degrees. */
  degrees?: {
    /** Default: one more than the pressure's, and at least the patch's. */
    displacement?: SplineDegree;
    /** Default: one less than the displacement's if that is given, and else 1. */
    pressure?: SplineDegree;
    /** Default: the pressure's. */
    time?: SplineDegree;
  };
  /** How many derivatives are continuous between elements, at most. Default: all that the degrees allow. */
  continuity?: 0 | 1 | 2 | 3 | 4;
  /** `zero` starts from no displacement and no pressure, whatever the loads. By default the case's `initial` holds. */
  start?: "initial" | "zero";
}
type SplineDegree = 1 | 2 | 3 | 4 | 5;
const splineDegree = z.optional(oneOf(1, 2, 3, 4, 5));
const iga = object({
  name: oneOf("iga"),
  degrees: z.optional(object({ displacement: splineDegree, pressure: splineDegree, time: splineDegree })),
  continuity: z.optional(oneOf(0, 1, 2, 3, 4)),
  start: z.optional(oneOf("initial", "zero")),
});

export type Discretization = ThreeField | Hdg | PolyDg | SpaceTimeIga;

const SCHEMAS = [threeField, hdg, polyDg, iga];
/** It fails on the name, whatever the other keys are. */
const unknown = z.looseObject({ name: oneOf("three-field", "hdg", "polydg", "iga") }) as never;

export const discretizationSchema = branch((input) => {
  const name = isObject(input) ? input.name : "hdg";
  return SCHEMAS.find(({ shape }) => shape.name.safeParse(name).success) ?? unknown;
});
