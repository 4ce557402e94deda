// Sound inputs, which between them use most of what the parsers know.
import { readdirSync, readFileSync } from "node:fs";
import { column, soil } from "../case/example.js";
import type { Files } from "../mesh/read-files.js";

export const FORMULAS = [
  "-1e5 * min(t / 60, 1, 2^-x) + 0.5e-3 * sin(2 * pi * y)",
  "1e4 * (0.1 < x and x <= 3 or not y == 1) / exp(-abs(z))",
  "load(t) * max(sqrt(x + 1), log(2 + y)) - (!(x != 0) && y > 0 || 0)",
];

export const SELECTIONS = ["y == 1", "x < 0.25 + 1e-9 and not y > 0.5", "(x - 0.5)^2 + y^2 <= 1 or load(y) > 3"];

export const TABLES = [
  "t,level\n0,0\n1,2.5\n2,1e3\n",
  '\uFEFFGauge 7\r\n"time";"level";note\r\ns;m\r\n0;1,5;a\r\n1.000,5;-2,25;"b; c" # high\r\n',
  "# t level\n0 1\n% pause\n\n1\t2d0\n1 3\n",
];

export const OVERRIDES = [
  "time.steps=2",
  'probes["a.b"]=[0.25, 0.5]',
  "boundaries[2].normalLoad=1e3 * (t > 0)",
  "scheme={name: implicit, order: 1}",
  "materials.default.permeability=[[&k 1e-10, 0], [0, *k]]",
];

const heavy = { ...soil, density: 2000, fluidDensity: 1000, young: "1e7 * (2 - y)", permeability: [1e-10, 2e-10] };

export const CASES: object[] = [
  { ...column, time: { end: 40, steps: 2 } },
  {
    ...column,
    elements: "P1/P1",
    select: { regions: { upper: "y > 0.5" }, nodeSets: { lid: "y == 1" }, boundaries: { top: { nodes: "lid" } } },
    materials: { default: heavy, upper: { ...heavy, alpha: 0.5 } },
    tables: {
      load: [
        [0, 0],
        [10, 5],
      ],
      pump: {
        rows: [
          [0, 1e-6],
          [5, 0],
        ],
        interpolation: "step",
      },
    },
    boundaries: [
      { on: "ymin", displacement: [0, 0], inflow: 1e-7 },
      { on: ["xmin", "xmax"], normalDisplacement: 0 },
      { on: "top", rigidPlate: { force: "1e3 * load(t)" }, robin: { conductance: 1e-7, pressure: 10 } },
    ],
    gravity: [0, -9.81],
    pointSources: [{ at: [0.2, 0.3], rate: "pump(t)" }],
    source: { upper: 1e-7 },
    initial: { pressure: "1e4 * (1 - y)", effectiveStress: { xx: -100 }, equilibrium: true },
    time: [
      { end: 1, steps: 1 },
      { end: 20, steps: 2 },
    ],
    scheme: { name: "iterative", order: 2, startSteps: 2, omega: "measured", relaxation: "chebyshev" },
    solver: { tolerance: 1e-4, preconditioner: "jacobi" },
  },
  {
    mesh: { box: { size: [1, 2, 1], cells: [1, 2, 1] } },
    materials: { default: { lambda: 1e6, mu: 2e6, alpha: 1, storage: 1e-9, permeability: 1e-12, viscosity: 1e-3 } },
    boundaries: [
      { on: "zmin", displacement: [0, 0, 0] },
      { on: "zmax", traction: [1, 0, "-10 * x"], pressure: 5 },
    ],
    bodyForce: [0, 0, -10],
    initial: "steady",
    time: { end: 1, steps: 2 },
    scheme: { name: "fixed-stress", stabilization: 0.6 },
  },
];

export const YAML = `# A column.
mesh:
  box: { size: [0.5, 1], cells: [2, 4] }
select:
  regions: { upper: y > 0.5 }
materials:
  default: &a
    young: 1e7
    poisson: "0.25"
    alpha: 1
    storage: 1d-9
    permeability: &k 1e-10
    viscosity: .001
  upper: { <<: *a, permeability: [*k, 2e-10] }
boundaries:
  - { on: ymin, displacement: [0, 0] }
  - on: [xmin, xmax]
    displacement: [0, null]
  - on: ymax
    pressure: 0
    normalLoad: >-
      1e4 * min(t, 1)
time: { end: 40, steps: 2 }
probes:
  'top': [0.25, 1]
`;

const ABAQUS = `*Heading
*Part, name=P
*Node, nset=all
1, 0, 0
2, 1, 0
3, 1, 1
4, 0, 1
5, 2, 0
*Include, input=cells.inp
*Elset, elset=body, generate
1, 2, 1
*Nset, nset=base
1, 2, 5
*Surface, name=top
1, S3
*End Part
** The part, moved and turned.
*Instance, name=I, part=P
1, 0, 0
0, 0, 0, 0, 0, 1, 90
*End Instance
*Nset, nset=held, instance=I
base, 4
*Surface, name=free
I.body
`;

const XDMF = `<!DOCTYPE Xdmf [<!ENTITY n "4">]><Xdmf><Domain>
<DataItem Name="p" Dimensions="&n; 2">0 0 1 0 1 1 0 1</DataItem>
<Grid GridType="Collection"><Grid Name="g">
<Geometry Type="XY"><DataItem Reference="XML">/Xdmf/Domain/DataItem[@Name='p']</DataItem></Geometry>
<Topology Type="Mixed"><DataItem Dimensions="9">4 0 1 2 3 3 0 2 3</DataItem></Topology>
<Set Name="clay" SetType="Cell"><DataItem Dimensions="1">1</DataItem></Set>
<Attribute Name="k" Center="Cell"><DataItem ItemType="HyperSlab"><DataItem Dimensions="3 1">0 2 2</DataItem>
<DataItem Dimensions="4">1 2 3 4</DataItem></DataItem></Attribute></Grid>
<Grid><xi:include xpointer="xpointer(//Grid[@Name='g']/Geometry)"/>
<Topology Type="Polyline" NodesPerElement="2"><DataItem Dimensions="1 2">0 1</DataItem></Topology>
<Set Name="base" SetType="Cell"><DataItem Dimensions="1">0</DataItem></Set></Grid></Grid></Domain></Xdmf>`;

const IMAGE = `<VTKFile type="ImageData"><ImageData Origin="0 0 0" Spacing="1 1 1"><Piece Extent="0 2 0 1 0 1">
<CellData><DataArray Name="material" type="Int32">1 2</DataArray></CellData></Piece></ImageData></VTKFile>`;

/** From the repository's root, since this file also runs in a bundle. */
const FIXTURES = "test/mesh/fixtures";

function fixturesIn(folder: string): Files[] {
  const names = readdirSync(folder).filter((name) => /\.(msh|vt[uk]|xdmf|inp|mesh|node)$/.test(name));
  const filesOf = (name: string): string[] => [name, name.replace(/node$/, "ele").replace(/xdmf$/, "h5")];
  return names.map((name) =>
    Object.fromEntries(filesOf(name).map((file) => [file, readFileSync(`${folder}/${file}`)])),
  );
}

export const MESHES: Files[] = [
  ...fixturesIn(FIXTURES),
  ...fixturesIn(`${FIXTURES}/block`),
  { "m.inp": ABAQUS, "cells.inp": "*Element, type=CPE4\n1, 1, 2, 3, 4\n*Element, type=CPE3, elset=tip\n2, 2, 5, 3\n" },
  { "m.xdmf": XDMF },
  {
    "m.vtm":
      '<VTKFile type="vtkMultiBlockDataSet"><vtkMultiBlockDataSet><DataSet file="a.vti"/></vtkMultiBlockDataSet></VTKFile>',
    "a.vti": IMAGE,
  },
  {
    "m.vtk":
      "# vtk DataFile Version 3.0\n\nASCII\nDATASET POLYDATA\nPOINTS 6 float\n0 0 0 2 0 0 2 1 0 1 2 0 0 1 0 3 0 0\nPOLYGONS 1 6\n5 0 1 2 3 4\nTRIANGLE_STRIPS 1 4\n3 1 5 2\n",
  },
];
