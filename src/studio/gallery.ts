// The examples. scripts/studio.js copies their files from examples/ to beside the page.
import type { ViewSettings } from "../viewer/types.js";
import type { Training } from "./protocol.js";

export interface Example {
  id: string;
  title: string;
  /** What to look at. */
  caption: string;
  case: string;
  mesh?: string;
  view?: Partial<Pick<ViewSettings, "quantity" | "cut" | "edges">>;
  /** The direction that the camera looks from. */
  from?: number[];
  /** The axis of the displacement to plot. Default: its length. */
  axis?: number;
  /** The time with the most to see, where the first playback stops. */
  restAt: number;
  /** Opens as a reduced model, which is trained on the case. */
  training?: Training;
  /** For a mesh that is someone else's work. */
  credit?: { text: string; links: Record<string, string> };
}

const FOOTING = {
  case: "footing.yaml",
  mesh: "footing-small.msh",
  view: { edges: true },
  from: [-1, -1.35, 0.8],
  axis: 2,
  restAt: 172800,
};

const BRAIN_CREDIT = {
  text: "Mesh simplified from Causemann et al. (© 2026 Marius Causemann), after an MRI scan by Hodneland et al.",
  links: { Credit: "example-brain-credit.txt", "MIT licence": "example-brain-licence.txt" },
};

/** The page opens on the first. */
export const GALLERY: Example[] = [
  {
    id: "footing",
    title: "Footing",
    caption:
      "A footing is built on clay in two days. The pore water takes the load first; play on to see that bulb of " +
      "pressure drain while the ground keeps settling.",
    ...FOOTING,
  },
  {
    id: "sliders",
    title: "Sliders",
    caption:
      "A reduced model of the footing is trained here on a few full runs, which takes a little while. Then change " +
      "the clay: the more permeable or the stiffer it is, the sooner the bulb of pressure drains.",
    ...FOOTING,
    training: {
      parameters: {
        "materials.upper.permeability": { from: 2e-16, to: 2e-14, scale: "log" },
        "materials.upper.young": { from: 2e6, to: 2e7 },
      },
      samples: 5,
      checks: 2,
    },
  },
  {
    id: "brain",
    title: "Brain",
    caption:
      "Fluid leaks into a lesion for ten minutes. The cut passes through it: the pressure nearly doubles there, and " +
      "the swelling pushes the tissue aside. The probe “near” lies 2 cm behind the cut.",
    case: "brain.json",
    mesh: "brain.msh",
    view: { cut: { normal: [0, -1, 0], position: 0.51 } },
    from: [0.45, -1, 0.3],
    restAt: 600,
    credit: { ...BRAIN_CREDIT, text: `${BRAIN_CREDIT.text} The lesion is invented.` },
  },
  {
    id: "pulsating",
    title: "Heartbeat",
    caption:
      "One heartbeat in a brain with four fluid networks; it takes a while to solve. The arterial pulse, 1.3 kPa at " +
      "the surface, reaches the probes half a second later, and less than a tenth as high.",
    case: "pulsating.yaml",
    mesh: "brain.msh",
    view: { quantity: "pressure:arterial", cut: { normal: [0, -1, 0], position: 0.51 } },
    from: [0.45, -1, 0.3],
    restAt: 0.25,
    credit: BRAIN_CREDIT,
  },
  {
    id: "geothermal",
    title: "Geothermal",
    caption:
      "Boreholes store summer heat in mudstone and draw on it in winter. Colour by pressure: the pore water expands " +
      "faster than it can drain, and is sucked back as the rock cools. The ground rises and falls with the seasons.",
    case: "geothermal.yaml",
    mesh: "geothermal.msh",
    view: { quantity: "temperature", edges: true },
    from: [-1, -1.35, 0.55],
    axis: 2,
    restAt: 47_336_400,
  },
  {
    id: "excavation",
    title: "Excavation",
    caption:
      "A pit is pumped dry, and the ground settles as it drains. The case asks for an error of 10 %, and the mesh is " +
      "refined until the estimate says so: most of all at the foot of the wall. Colour by the error to see what is left.",
    case: "excavation.yaml",
    mesh: "excavation.msh",
    view: { edges: true },
    axis: 1,
    restAt: 1_728_000,
  },
  {
    id: "terzaghi",
    title: "Terzaghi",
    caption:
      "A column of clay is loaded at once and drains through its top. The base feels nothing until the drained " +
      "front arrives. Change the permeability, and the exact curve follows.",
    case: "terzaghi.yaml",
    view: { edges: true },
    axis: 1,
    restAt: 1000,
  },
  {
    id: "mandel",
    title: "Mandel",
    caption:
      "A slab is squeezed between rigid plates. Its drained side softens and passes load inwards, so the pressure " +
      "at the centre rises before it falls.",
    case: "mandel.yaml",
    view: { edges: true },
    axis: 0,
    restAt: 5.5,
  },
  {
    id: "cryer",
    title: "Cryer",
    caption:
      "An octant of a sphere, pressed from all sides. The drained shell shrinks around the core, whose pressure " +
      "climbs to nearly 1.5 times the load.",
    case: "cryer.yaml",
    mesh: "cryer.msh",
    from: [-1, -1.3, -0.45],
    axis: 2,
    restAt: 5.6,
  },
  {
    id: "barry-mercer",
    title: "Barry–Mercer",
    caption:
      "A well injects and withdraws in turn in a drained square. The pressure at the centre lags behind the well, " +
      "whose rate peaks at 10 s.",
    case: "barry-mercer.yaml",
    axis: 0,
    restAt: 12.5,
  },
];

export const exampleNamed = (id?: string | null): Example | undefined => GALLERY.find((example) => example.id === id);

/** Only ever called with the names above: what a case names is never fetched. */
export async function fetchExampleFile(name: string): Promise<Uint8Array> {
  const response = await fetch(`example-${name}`);
  if (!response.ok) throw new Error(`The example's file ${name} did not load: the server answered ${response.status}.`);
  const blob = await response.blob();
  // Some hosts have the browser unpack a .gz file, and others do not.
  const [first, second] = new Uint8Array(await blob.slice(0, 2).arrayBuffer());
  const isPacked = first === 0x1f && second === 0x8b;
  const stream = isPacked ? blob.stream().pipeThrough(new DecompressionStream("gzip")) : blob.stream();
  return new Uint8Array(await new Response(stream).arrayBuffer());
}
