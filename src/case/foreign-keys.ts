import { suggest } from "./wording.js";

/** Our key, what other programs and textbooks call it, and advice where a new name is not enough. */
const SYNONYMS: [key: string, names: string, advice?: string][] = [
  ["young", "E youngsModulus youngModulus elasticModulus"],
  ["poisson", "nu ν poissonRatio poissonsRatio"],
  ["bulkModulus", "K Kd drainedBulkModulus"],
  ["shearModulus", "G"],
  ["lambda", "λ lame lameLambda"],
  ["alpha", "b α biot biotCoefficient biotAlpha biotWillis"],
  ["biotModulus", "M"],
  ["storage", "S S0 c0 storativity storageCoefficient"],
  [
    "storage",
    "Ss specificStorage",
    "give storage, in 1/Pa: the storage per metre of head over the fluid's unit weight",
  ],
  [
    "storage",
    "fluidBulkModulus grainBulkModulus solidBulkModulus compressibility fluidCompressibility Kf Ks",
    "give storage = porosity / Kf + (alpha − porosity) / Ks, with the bulk moduli of fluid and grains",
  ],
  ["permeability", "k kappa κ intrinsicPermeability"],
  [
    "permeability",
    "hydraulicConductivity conductivity",
    "give permeability = hydraulic conductivity · viscosity / the fluid's unit weight",
  ],
  ["permeability", "mobility", "give permeability and viscosity, whose ratio is the mobility"],
  ["viscosity", "eta muF fluidViscosity dynamicViscosity"],
  ["density", "rho ρ bulkDensity"],
  ["solidDensity", "rhoS grainDensity"],
  ["fluidDensity", "rhoF rhoW waterDensity"],
  ["porosity", "n phi"],
  ["thermalExpansion", "alphaT αT cte expansion thermalExpansivity linearThermalExpansion thermalExpansionCoefficient"],
  ["thermalStress", "beta β"],
  ["heatCapacity", "Cd rhoC volumetricHeatCapacity"],
  ["heatCapacity", "cp specificHeat specificHeatCapacity", "give heatCapacity, per volume: density · specific heat"],
  ["thermalConductivity", "heatConductivity kT lambdaT"],
  ["referenceTemperature", "T0 Tref theta0 temperature"],
  ["temperature", "T theta θ"],
  ["coefficient", "h htc xi ξ"],
  [
    "steps",
    "dt deltaT tau timeStep stepSize",
    "give steps, the number of equal steps: the time span over the step size",
  ],
  ["steps", "n nt nSteps numSteps timeSteps"],
  ["end", "T tEnd tMax endTime finalTime maxTime duration"],
  ["time", "dt timeStep steps end tEnd endTime", "give time, with its end and its number of steps"],
  ["on", "name where boundary marker tag setNames"],
  ["displacement", "u"],
  ["displacement", "ux uy uz fixed roller", "give displacement, with null for a free component: [0, null]"],
  ["pressure", "p p0 porePressure"],
  ["inflow", "q flux", "give inflow, the flux into the body"],
  ["normalLoad", "load surcharge"],
  ["boundaries", "bc bcs boundaryConditions"],
  ["initial", "ic ics"],
  ["gravity", "g"],
  ["tolerance", "tol rtol"],
];

/** Single letters keep their case, since k and K are different things. */
function normalize(name: string): string {
  return name.length === 1 ? name : name.replace(/[\s_'-]/g, "").toLowerCase();
}

/** What to write in place of an unknown key, in an object that has the `known` ones. */
export function suggestKey(word: string, known: readonly string[]): string {
  // Without the space, YAML reads `end:500` as one word.
  if (word.includes(":") && known.includes(word.split(":")[0])) return "put a space after the colon";
  const isWord = (name: string): boolean => normalize(name) === normalize(word);
  const synonym = SYNONYMS.find(([key, names]) => known.includes(key) && names.split(" ").some(isWord));
  if (!synonym) return suggest(word, known);
  const [key, , advice] = synonym;
  return advice ?? `did you mean "${key}"?`;
}
