// What the tests' pages offer. No bundler or import map stands between them and the built package.

// Listening comes first, so that nothing that the package does while loading is missed.
globalThis.violations = [];
addEventListener("securitypolicyviolation", ({ blockedURI }) => globalThis.violations.push(blockedURI));
globalThis.library = import("../../dist/index.js");

/** Simulates, and returns plain data. */
globalThis.run = async (problem, options) => {
  const { simulate } = await globalThis.library;
  // The debugger's own task is exempt from the page's policy.
  await new Promise((resolve) => setTimeout(resolve));
  const { backend, adapter, work, notices, final } = await simulate(problem, options);
  const { displacement, pressure } = final.fields();
  return { backend, adapter, work, notices, displacement: [...displacement], pressure: [...pressure] };
};
