// Parameters for `waves`, over which the weighted estimate is compared with the true error.

const ROCK = { lambda: 5e9, mu: 5e9, alpha: 0.8, storage: 1e-10, length: 100, pressure: 1e6, strain: 1e-4, end: 1e5 };
const CLAY = { lambda: 6e6, mu: 4e6, storage: 2e-10, length: 10, pressure: 1e5, strain: 1e-2, end: 1e7 };

/** Those for which it is meant. */
export const USUAL = {
  "all parameters 1": {},
  "rock in SI, drained": { ...ROCK, mobility: 1e-8 },
  "rock in SI, draining": { ...ROCK, mobility: 1e-12 },
  "rock in SI, undrained": { ...ROCK, mobility: 1e-18 },
  "clay in SI": { ...CLAY, mobility: 1e-13 },
  "brain in mm": {
    lambda: 9e4,
    mu: 550,
    alpha: 0.4,
    storage: 3e-4,
    mobility: 0.04,
    length: 100,
    pressure: 1e3,
    strain: 1e-2,
  },
  "no storage": { storage: 0 },
  "no permeability": { mobility: 0 },
  "mobility 1e-4": { mobility: 1e-4 },
  "mobility 1e4": { mobility: 1e4 },
  "μ = λ = 1e4": { mu: 1e4, lambda: 1e4 },
  "ν = 0.49, in shear": { lambda: 49, shear: Math.PI / 2, strain: 10 },
  "short steps": { steps: 64, mobility: 1e-2 },
  "long steps": { steps: 2 },
  "a leak of 1": { conductance: 1 },
  "a leak of 1e4": { conductance: 1e4 },
  "lumped mass": { mobility: 1e-2, settings: { mass: "lumped" } },
  "P1/P1": { settings: { elements: "P1/P1" } },
  steady: { steps: 0 },
};

/** Those for which it errs on the safe side. */
export const PESSIMISTIC = {
  "anisotropy of 100": { mobility: [1, 0.01, 1] },
  "cells stretched tenfold": { stretch: 10 },
  "ν = 0.499, in compression": { lambda: 499, shear: 0 },
};
