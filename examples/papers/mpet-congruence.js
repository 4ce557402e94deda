// The experiments of E. Piersanti, J. J. Lee, T. Thompson, K.-A. Mardal and M. E. Rognes, "Parameter robust
// preconditioning by congruence for multiple-network poroelasticity". Run it after `npm run build`; it takes some minutes.
import { studyPreconditioner } from "porogpu/study";
import { footing, PARAMETERS, square } from "./support/congruence-problems.js";
import { over, table } from "./support/tables.js";

const count = async (problem, settings) => (await studyPreconditioner(problem, settings)).iterations;
const meshes = over("N", [16, 32, 64]);
console.log("MINRES iterations for a reduction of 1e-6, with multigrid blocks.");

for (const networks of ["separate", "congruence"]) {
  await table(`Table 2, ξ = 1e6, networks: ${networks}`, over("K₂", [1, 1e2, 1e4, 1e6]), meshes, (K2, cells) =>
    count(square({ cells, K2, exchange: 1e6 }), { networks, load: "random" }),
  );
}

const sets = [1, 0].flatMap((storage) =>
  [1, 1e2, 1e6].map((lambda) => [`s = ${storage}, λ = ${lambda}`, { storage, lambda }]),
);
await table("Example 4.6: the fewest and the most, for K₂ and ξ from 1e-6 to 1e6", sets, meshes, async (set, cells) => {
  const counts = [];
  for (const parameters of PARAMETERS.filter(({ lambda }) => lambda === set.lambda))
    counts.push(await count(square({ cells, ...parameters, ...set }), { load: "random" }));
  return `${Math.min(...counts)}–${Math.max(...counts)}`;
});

await table("Table 4: the footing's first step", over("1/h", [8, 16, 32]), over("ξ", [1e-6, 1]), (cells, exchange) =>
  count(footing(cells, exchange)),
);
