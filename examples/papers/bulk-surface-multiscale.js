// The experiments of R. Altmann and B. Verfürth, "A multiscale method for heterogeneous bulk-surface coupling", against
// a reference on 256 × 256 squares. Run it after `npm run build`.
import {
  errors,
  FINE,
  harmonic,
  inBody,
  inL2,
  lod,
  RANDOM,
  reference,
  SMOOTH,
  WAVY,
} from "./support/rough-boundary.js";
import { over, table } from "./support/tables.js";

const digits = (value) => value.toExponential(3);

await table(
  "5.2: the reference at T = 0.1",
  Object.entries({ smooth: SMOOTH, random: RANDOM }),
  Object.entries({ "‖u‖": ({ u }) => inBody(u), "‖p‖": ({ p }) => inL2(p), "p(½)": ({ p }) => p[FINE / 2] }),
  async (data, measure) => measure(await reference(data)).toFixed(6),
);

await table(
  "5.2: errors at T = 0.1",
  [
    ["smooth, plain: u in L²", ["u", SMOOTH]],
    ["smooth, harmonic: u in L²", ["u", SMOOTH, harmonic]],
    ["random, plain: u in L²", ["u", RANDOM]],
    ["random, harmonic: u in L²", ["u", RANDOM, harmonic]],
    ["random, 2 layers: u in L²", ["u", RANDOM, lod(2)]],
    ["the same on triangles", ["u", RANDOM, lod(2), "triangles"]],
    ["random, plain: p in L²", ["p", RANDOM]],
    ["random, 2 layers: coarse p in L²", ["coarse", RANDOM, lod(2)]],
    ["random, 1 layer: p in H¹", ["pInH1", RANDOM, lod(1)]],
    ["random, 5 layers: p in H¹", ["pInH1", RANDOM, lod(5)]],
  ],
  over("1/H", [8, 16, 32]),
  async ([norm, data, surface, elements], n) => digits((await errors(data, n, surface, elements))[norm]),
);

await table(
  "5.3: H = 1/8 in the body, and a finer mesh on the boundary",
  Object.entries({ "p in L²": "p", "p in H¹": "pInH1", "u in L²": "u" }),
  over("1/H_Γ", [8, 16, 32]),
  async (norm, n) => digits((await errors(WAVY, 8, { size: 1 / n }))[norm]),
);
