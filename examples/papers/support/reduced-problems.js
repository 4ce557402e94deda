// Example 1 of F. Ballarin, S. Lee and S.-Y. Yi, "Projection-based reduced order modeling of an iterative scheme for
// linear thermo-poroelasticity". Its sources follow from the solution (31), by central differences.
const { sin, cos, PI } = Math;
const [LAME, BETA, PORE, DIFFUSION] = [100, 3e-3 * 200, 3e-5, 1e-5];

const bubble = (x, y) => x * y * (1 - x) * (1 - y);
const u = [
  (x, y, t) => bubble(x, y) * sin(PI * x * t) * cos(PI * y * t),
  (x, y, t) => bubble(x, y) * cos(PI * x * t) * sin(PI * y * t),
];
const p = (x, y, t) => bubble(x, y) * cos(t + x - y);
const theta = (x, y, t) => bubble(x, y) * sin(t + x - y);

function derivative(f, axis) {
  const [dx, dy, dt] = [0, 1, 2].map((k) => (k === axis ? 1e-4 : 0));
  return (x, y, t) => (f(x + dx, y + dy, t + dt) - f(x - dx, y - dy, t - dt)) / 2e-4;
}
const sum =
  (...terms) =>
  (x, y, t) =>
    terms.reduce((total, [factor, f]) => total + factor * f(x, y, t), 0);
const laplacian = (f) => sum(...[0, 1].map((k) => [1, derivative(derivative(f, k), k)]));
const dilation = sum([1, derivative(u[0], 0)], [1, derivative(u[1], 1)]);
const isotropic = sum([-2 * LAME, dilation], [1, p], [BETA, theta]);
const source = (field, other, coupling) =>
  sum([1, derivative(sum([1, field], [coupling, dilation], [-PORE, other]), 2)], [-DIFFUSION, laplacian(field)]);

export const SOURCES = {
  f: u.map((component, k) => sum([-LAME, laplacian(component)], [1, derivative(isotropic, k)])),
  g: source(p, theta, 1),
  eta: source(theta, p, BETA),
};

export const MONOLITHIC = { name: "implicit", order: 1 };
export const FIXED_STRESS = { name: "fixed-stress", order: 1, split: "parallel", stabilization: 1, extrapolate: false };

/** The heat equation is multiplied by the reference temperature, so θ does not depend on that. */
export function example1({ cells, end, steps, scheme = MONOLITHIC, reference = 1 }) {
  const inSpace =
    (f, factor = 1) =>
    (x, y, z, t) =>
      factor * f(x, y, t);
  return {
    mesh: { box: { size: [1, 1], cells: [cells, cells] } },
    elements: "P1/P1",
    quadrature: 4,
    referenceTemperature: reference,
    materials: {
      default: {
        lambda: LAME,
        mu: LAME,
        alpha: 1,
        storage: 1,
        permeability: DIFFUSION,
        viscosity: 1,
        thermalStress: BETA,
        poreExpansion: PORE,
        heatCapacity: reference,
        thermalConductivity: DIFFUSION * reference,
      },
    },
    boundaries: ["xmin", "xmax", "ymin", "ymax"].map((on) => ({
      on,
      displacement: [0, 0],
      pressure: 0,
      temperature: reference,
    })),
    bodyForce: SOURCES.f.map((f) => inSpace(f)),
    source: inSpace(SOURCES.g),
    heatSource: inSpace(SOURCES.eta, reference),
    initial: { pressure: (x, y) => p(x, y, 0), temperature: (x, y) => reference + theta(x, y, 0) },
    time: { end, steps },
    scheme,
    solver: { tolerance: 1e-12 },
  };
}
