import type { PolyDg } from "../../case/discretization.js";
import type { SpaceTimeFunction } from "../../case/expression.js";
import type { ResolvedMaterial } from "../../case/material.js";
import { unknownNetwork } from "../../case/schema-networks.js";
import { InputError } from "../../errors.js";
import { dotOf } from "../../fem/directions.js";
import { cellsByRegion } from "../../models/groups.js";
import type { Posed } from "../posed.js";
import { assemble, sumOver } from "./assemble.js";
import { Basis, sizeOf } from "./basis.js";
import { type Blocks, Layout, patternOf } from "./blocks.js";
import { tabulate } from "./dense.js";
import { diametersOf, type Face, facesOf } from "./faces.js";
import { delta, diffusion, elasticity, type Form } from "./forms.js";
import type { DynamicSystem } from "./newmark.js";
import { polytopesOf } from "./polytopes.js";
import { type Settings, settingsOf } from "./settings.js";

/** The matrices' entries that fit, with the solver's copies, into WebAssembly's 4 GiB. */
const MOST_ENTRIES = 1.5e8;
/** Where a material's list of six keeps each entry of a symmetric tensor. */
const VOIGT = [
  [0, 3, 5],
  [3, 1, 4],
  [5, 4, 2],
];

/** A posed case on polytopes: its materials, one value on each, and its matrices. */
export class Model {
  readonly settings: Settings;
  readonly basis: Basis;
  readonly faces: readonly Face[];
  readonly solid: Form & Record<"lambda" | "mu" | "density", Float64Array>;
  /** By network and polytope. */
  readonly fluid: Form & Record<"alpha" | "storage" | "density", Float64Array[]> & { mobility: Float64Array[][] };
  /** By polytope, a matrix over the networks: the pressures times it are what each loses to the others. */
  readonly exchange: Float64Array[];
  readonly drains: { network: number; coefficient: Float64Array; pressure: SpaceTimeFunction }[];
  readonly Ku: Blocks;
  readonly Kp: Blocks;
  readonly B: Blocks;
  /** With inertia: −div(∇ / density), fixed where the solid is free. A pressure moves a mere mass by that. */
  readonly laplacian?: Blocks;
  readonly system: DynamicSystem;

  constructor(
    readonly posed: Posed,
    notice: (message: string) => void,
  ) {
    const { networks, grid, facets } = posed;
    const {
      displacementDegree: p,
      pressureDegree: q,
      polytopes,
      penalty,
    } = (this.settings = settingsOf(posed.problem));
    const [d, J] = [grid.dimension, networks.length];
    const partition = polytopesOf(posed, polytopes, notice);
    const [{ count }, faces] = [partition, (this.faces = facesOf(posed, partition))];
    const pattern = patternOf(count, faces);
    const [u, pressure] = [new Layout(count, sizeOf(d, p), d), new Layout(count, sizeOf(d, q), J)];
    const entries = pattern.column.length * (u.block + pressure.block) ** 2;
    if (entries > MOST_ENTRIES) {
      const fitting = Math.floor((count * MOST_ENTRIES) / entries / 4);
      const cause = `${count} polytopes of these degrees need more memory than there is`;
      throw new InputError("discretization.polytopes", `${cause}; ask for about ${fitting}, or lower the degrees`);
    }

    const basis = (this.basis = new Basis(facets, partition, Math.max(p, q)));
    const meanOf = (value: (material: ResolvedMaterial) => number, j = 0): Float64Array =>
      this.means(networks[j].materials.field(value));
    const ofNetworks = (key: "alpha" | "storage" | "fluidDensity"): Float64Array[] =>
      networks.map((_, j) => meanOf((material) => material[key], j));
    const [lambda, mu, density] = (["lambda", "mu", "density"] as const).map((key) => meanOf((m) => m[key]));
    const mobility = networks.map((_, j) => {
      const parts = VOIGT.flat().map((_, k) => meanOf((material) => material.mobility[k] ?? 0, j));
      return Array.from(mu, (_, K) => tabulate(d, (a, b) => parts[VOIGT[a][b]][K]));
    });
    const given = penalty === undefined ? undefined : { factor: penalty, diameters: diametersOf(basis) };
    this.solid = { lambda, mu, density, ...elasticity(basis, u, { lambda, mu, degree: p, given }) };
    const flow = diffusion(basis, pressure, {
      ...{ mobility, degree: q, given },
      condition({ surface }, j) {
        const { pressure, robin } = surface!.networks[j];
        return { isFixed: !!pressure, conductance: sumOver(robin.length, (k) => robin[k].conductance) };
      },
    });
    const [alpha, storage] = [ofNetworks("alpha"), ofNetworks("storage")];
    this.fluid = { ...flow, mobility, alpha, storage, density: ofNetworks("fluidDensity") };
    this.exchange = this.exchangeMatrices();
    this.drains = this.readDrains();

    const hasInertia = this.checkInertia();
    const forms = [this.solid, this.fluid, ...(hasInertia ? [this.laplacianForm()] : [])];
    const { matrices, coupling: B } = assemble(basis, { faces, pattern }, forms, alpha);
    const [Ku, Kp, laplacian] = matrices;
    Kp.addMass((K, j, k) => this.exchange[K][j * J + k]);
    for (const { network, coefficient } of this.drains)
      Kp.addMass((K, j, k) => (j === network && k === network ? coefficient[K] : 0));
    [this.Ku, this.Kp, this.B, this.laplacian] = [Ku, Kp, B, laplacian];

    const diagonal = (weights: Float64Array) => (x: Float64Array) => x.map((value, i) => weights[i] * value);
    this.system = {
      Mu: hasInertia ? diagonal(u.vector((K) => density[K])) : undefined,
      Mp: diagonal(pressure.vector((K, _, j) => storage[j][K])),
      Ku: (x) => Ku.apply(x),
      Kp: (x) => Kp.apply(x),
      B: (x) => B.apply(x),
      Bt: (x) => B.apply(x, true),
    };
  }

  /** Over each polytope, of a value per cell. */
  private means(values: Float64Array): Float64Array {
    const { volumes, partOf, facets } = this.basis;
    const means = new Float64Array(volumes.length);
    partOf.forEach((K, cell) => (means[K] += (values[cell] * facets.grid.measures[cell]) / volumes[K]));
    return means;
  }

  private exchangeMatrices(): Float64Array[] {
    const J = this.posed.networks.length;
    const matrices = this.basis.centres.map(() => new Float64Array(J * J));
    for (const { between, coefficient } of this.posed.links)
      this.means(coefficient).forEach((value, K) => {
        for (const j of between) for (const k of between) matrices[K][j * J + k] += j === k ? value : -value;
      });
    return matrices;
  }

  private readDrains(): Model["drains"] {
    const { grid, problem, compile } = this.posed;
    const { networks } = problem;
    return (this.settings.drainage ?? []).map(({ network: name, region = "default", coefficient, pressure }, k) => {
      const place = `discretization.drainage[${k}]`;
      if (networks && name === undefined) throw new InputError(`${place}.network`, "missing; give the one that drains");
      const network = name === undefined ? 0 : (networks?.indexOf(name) ?? -1);
      if (network < 0)
        throw new InputError(
          `${place}.network`,
          networks ? unknownNetwork(name!, networks) : "the case has no networks",
        );
      const values = new Float64Array(this.basis.count);
      for (const cell of cellsByRegion(grid, [region], place)[0]) values[this.basis.partOf[cell]] = coefficient;
      return { network, coefficient: values, pressure: compile(pressure, `${place}.pressure`) };
    });
  }

  private checkInertia(): boolean {
    const { inUse } = this.posed.networks[0].materials;
    const light = inUse.find(({ density }) => density === 0);
    if (!light) return true;
    if (inUse.some(({ density }) => density > 0))
      throw new InputError(`materials.${light.name}.density`, "must be above 0, since other cells have inertia");
    const keys = ["initialDisplacement", "initialVelocity", "beta", "gamma"] as const;
    const key = keys.find((key) => (this.posed.problem.discretization as PolyDg)[key] !== undefined);
    if (key) throw new InputError(`discretization.${key}`, "needs inertia; give the materials a density");
    return false;
  }

  private laplacianForm(): Form {
    const { basis, solid, fluid, settings } = this;
    return diffusion(basis, new Layout(basis.count, fluid.layout.functions, 1), {
      mobility: [Array.from(solid.density, (density) => tabulate(basis.d, (a, b) => delta(a, b) / density))],
      degree: settings.pressureDegree,
      condition({ surface }) {
        const { held, normal } = surface!;
        return { isFixed: sumOver(held.length, (k) => dotOf(held[k].direction, normal) ** 2) < 0.99, conductance: 0 };
      },
    });
  }
}
