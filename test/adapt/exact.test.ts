// The estimators vanish for solutions that the elements hold. Every term that a case has must then cancel another.
import { boxMesh, simulate } from "porogpu";
import { describe, expect, test } from "vitest";
import { distortedBox, randomSource } from "../support/distorted-mesh.js";

const exactly = { backend: "cpu", precision: "f64", onNotice() {} } as const;

async function spaceError(problem): Promise<number> {
  const { adaptation } = await simulate({ ...problem, solver: { tolerance: 1e-11 }, adapt: {} }, exactly);
  return adaptation!.estimate.space;
}

/** A central difference of order 4, along one of x, y, z and t. */
const slope = (f, axis: number) => {
  const [a, b, c, s] = [0, 1, 2, 3].map((k) => +(k === axis));
  const at = (x, y, z, t, h) => f(x + h * a, y + h * b, z + h * c, t + h * s);
  return (x, y, z, t) => (8 * (at(x, y, z, t, 1) - at(x, y, z, t, -1)) - at(x, y, z, t, 2) + at(x, y, z, t, -2)) / 12;
};
const sum = (terms: [number, (...at) => number][]) => (x, y, z, t) => {
  let total = 0;
  for (const term of terms) if (term[0] !== 0) total += term[0] * term[1](x, y, z, t);
  return total;
};

/** Two networks and heat in an anisotropic solid. Each field is t times a polynomial, and each side has another condition. */
function polynomials(d: number, degrees: [u: number, p: number]) {
  const random = randomSource(3);
  const axes = [0, 1, 2].slice(0, d);
  const polynomial = (degree: number) => {
    const [a, b, c] = [0, 1, 2].map((axis) => (axis < d ? random() : 0));
    return (x, y, z, t) => t * (0.5 + a * x + b * y + c * z) ** degree;
  };
  const [u, p] = [axes.map(() => polynomial(degrees[0])), [0, 1, 2].map(() => polynomial(degrees[1]))];
  const [lambda, mu, reference, exchange] = [3, 2, 300, 0.7];
  const [alpha, storage, expansion] = [
    [0.3, 0.6, 0.04],
    [0.2, 0.5, 40],
    [0.01, 0.02],
  ];
  const tensor = (size: number) => axes.map((i) => axes.map((j) => size * (i === j ? 1 + i : 0.3)));
  const mobility = [0.4, 1.5, 20].map(tensor);
  const dilation = sum(axes.map((i) => [1, slope(u[i], i)]));
  const stress = (i: number, j: number) =>
    sum([
      [mu, slope(u[i], j)],
      [mu, slope(u[j], i)],
      [i === j ? lambda : 0, dilation],
      ...p.map((field, k) => [i === j ? -alpha[k] : 0, field]),
    ] as never);
  const flux = (k: number, i: number) => sum(axes.map((j) => [mobility[k][i][j], slope(p[k], j)]));
  const content = (k: number) =>
    sum([
      [(k < 2 ? 1 : reference) * alpha[k], dilation],
      [storage[k], p[k]],
      ...(k < 2 ? [[-expansion[k], p[2]]] : expansion.map((c, j) => [-reference * c, p[j]])),
    ] as never);
  const source = (k: number) =>
    sum([
      [1, slope(content(k), 3)],
      ...axes.map((i) => [-1, slope(flux(k, i), i)]),
      ...(k < 2 ? [k, 1 - k].map((j) => [j === k ? exchange : -exchange, p[j]]) : []),
    ] as never);
  const fluids = (value) => ({ a: value(0), b: value(1) });
  const kelvin = (f) => (x, y, z, t) => reference + f(x, y, z, t);
  const outside = (k: number) =>
    sum([
      [1, p[k]],
      [1 / 5, flux(k, 1)],
    ]);
  const traction = (axis: number) => axes.map((i) => stress(i, axis));
  return {
    mesh: { box: { size: axes.map((axis) => 1 + axis / 4), cells: d === 2 ? [3, 2] : [2, 1, 1] } },
    networks: ["a", "b"],
    exchange: [{ between: ["a", "b"], coefficient: exchange }],
    referenceTemperature: reference,
    materials: {
      default: {
        ...{ lambda, mu, alpha: fluids((k) => alpha[k]), storage: fluids((k) => storage[k]), viscosity: 1 },
        ...{ permeability: fluids((k) => mobility[k]), poreExpansion: fluids((k) => expansion[k]) },
        ...{ thermalStress: alpha[2], heatCapacity: storage[2], thermalConductivity: mobility[2] },
      },
    },
    boundaries: [
      {
        on: ["xmin", "ymin", "zmin", "zmax"].slice(0, 2 * d - 2),
        ...{ displacement: u, pressure: fluids((k) => p[k]), temperature: kelvin(p[2]) },
      },
      { on: "xmax", traction: traction(0), inflow: fluids((k) => flux(k, 0)), heatFlux: flux(2, 0) },
      {
        on: "ymax",
        displacement: u.map((own, i) => (i === 0 ? own : null)),
        traction: traction(1).with(0, 0 as never),
        robin: fluids((k) => ({ conductance: 5, pressure: outside(k) })),
        convection: { coefficient: 5, temperature: kelvin(outside(2)) },
      },
    ],
    bodyForce: axes.map((i) => sum(axes.map((j) => [-1, slope(stress(i, j), j)]))),
    source: fluids(source),
    heatSource: source(2),
    time: { end: 1, steps: 2 },
  };
}

describe.each([2, 3])("in %dD, the estimate vanishes", (d) => {
  test.each([
    ["P1/P1", "displacement", [1, 1]],
    ["P2/P1", "displacement", [2, 1]],
    ["P2/P1", "total-pressure", [2, 1]],
    ["P3/P2", d === 2 ? "total-pressure" : "displacement", [3, 2]],
  ])("for networks and heat with %s and the formulation %s", async (elements, formulation, degrees) => {
    expect(await spaceError({ ...polynomials(d, degrees as never), elements, formulation })).toBeLessThan(1e-7);
  });

  const soil = { lambda: 4, mu: 3, alpha: 0.9, storage: 0.1, permeability: 2, viscosity: 1 };
  const up = d === 2 ? "y" : "z";
  const box = { box: { size: [1, 2, 2].slice(0, d), cells: [2, 4, 4].slice(0, d) } };
  const sides = ["xmin", "xmax", "ymin", "ymax", "zmin"].slice(0, 2 * d - 1);
  const gravity = [0, 0, -10].slice(-d);

  test.each(["displacement", "total-pressure"])(
    "for seepage through heavy, prestressed layers (%s)",
    async (formulation) => {
      const heavy = { ...soil, density: 2, fluidDensity: 1 };
      const sideways = `(2 - ${up}) * (1 + (${up} < 1))`;
      const problem = {
        mesh: box,
        formulation,
        select: { regions: { lower: `${up} <= 1` } },
        materials: { default: heavy, lower: { ...heavy, mu: 300, alpha: 0.5, permeability: 0.01, density: 3 } },
        gravity,
        boundaries: [
          { on: sides, normalDisplacement: 0 },
          { on: `${up}min`, pressure: 5 },
          { on: `${up}max`, pressure: 0, normalLoad: 7 },
        ],
        initial: { effectiveStress: { xx: sideways, [up + up]: `3 * ${up}` } },
        time: "steady",
      };
      expect(await spaceError(problem)).toBeLessThan(1e-7);
    },
  );

  test("for a plate on a tilted block that slides on rollers", async () => {
    const upright = boxMesh(box.box);
    const points = upright.points.map((x, k, all) =>
      k % d === 0 ? 0.8 * x - 0.6 * all[k + 1] : k % d === 1 ? 0.6 * all[k - 1] + 0.8 * x : x,
    );
    const boundaries = [
      { on: ["xmin", "ymin", "zmin"].slice(0, d), normalDisplacement: 0 },
      { on: "ymax", rigidPlate: { force: "t" } },
    ];
    const problem = {
      mesh: { ...upright, points },
      materials: { default: soil },
      boundaries,
      time: { end: 1, steps: 2 },
    };
    expect(await spaceError(problem)).toBeLessThan(1e-7);
  });

  test("for a pressure on all sides of a distorted body, but not for one that varies", async () => {
    const problem = (pressure) => ({
      mesh: distortedBox([3, 2, 2].slice(0, d)),
      materials: { default: soil },
      boundaries: [
        { on: "skin", normalLoad: 0.9 * 2 - (4 * d + 6) * 0.01, pressure },
        { on: "xmin", displacement: ["0.01 * x", "0.01 * y", "0.01 * z"].slice(0, d) },
      ],
      time: "steady",
    });
    // No fluid moves, so the flow's rounding is compared with a floor.
    expect(await spaceError(problem(2))).toBeLessThan(1e-6);
    expect(await spaceError(problem("2 + x * x"))).toBeGreaterThan(0.1);
  });

  test("for seepage through a permeability that has grown", async () => {
    const material = { ...soil, alpha: 0, density: 0, fluidDensity: 1, permeabilityLaw: "exp(5 * dilation)" };
    const problem = {
      mesh: box,
      materials: { default: material },
      gravity,
      boundaries: [
        { on: sides, normalDisplacement: 0 },
        { on: `${up}min`, pressure: 0 },
        { on: `${up}max`, normalDisplacement: 0.2, inflow: 3 },
      ],
      time: "steady",
    };
    expect(await spaceError(problem)).toBeLessThan(1e-7);
  });
});
