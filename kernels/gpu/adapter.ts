import { DeviceError } from "../errors.js";
import { memo } from "../memo.js";
import { nodeModule } from "../platform.js";

/** Mesa's llvmpipe does not call itself a fallback adapter, so names count too. */
const SOFTWARE = /swiftshader|llvmpipe|lavapipe|softpipe|basic render|\bwarp\b/i;

export function isSoftware(info: GPUAdapterInfo): boolean {
  return info.isFallbackAdapter || SOFTWARE.test(`${info.architecture} ${info.device} ${info.description}`);
}

export function adapterName(info: GPUAdapterInfo): string {
  const name = [info.vendor, info.device || info.architecture, info.description].filter(Boolean).join(", ");
  return `${name || "unnamed WebGPU adapter"}${isSoftware(info) ? " (software)" : ""}`;
}

/** Where Linux packages of Chrome and Chromium keep their software Vulkan driver. */
const BROWSER_FOLDERS = [
  "/usr/lib/chromium",
  "/usr/lib/chromium-browser",
  "/usr/lib64/chromium-browser",
  "/opt/google/chrome",
  "/snap/chromium/current/usr/lib/chromium-browser",
];

/** Dawn shuts down when its entry object is collected, so each one is kept. */
const instances = new Map<string, GPU>();

async function dawnAdapter(
  flags: string[],
  settings: Record<string, string>,
  options: GPURequestAdapterOptions,
): Promise<GPUAdapter | null> {
  // In a variable, so that bundlers leave the optional package alone.
  const name = "webgpu";
  const dawn = (await import(/* @vite-ignore */ /* webpackIgnore: true */ name).catch(() => undefined)) as
    { create(flags: string[]): GPU } | undefined;
  if (!dawn) return null;
  // Mesa's Vulkan layer prints an error if it finds no runtime folder.
  const environment: Record<string, string> = { ...settings, XDG_RUNTIME_DIR: nodeModule("node:os")!.tmpdir() };
  // Drivers read these variables while they load, and the caller's own settings win.
  const added = Object.keys(environment).filter((variable) => process.env[variable] === undefined);
  for (const variable of added) process.env[variable] = environment[variable];
  try {
    return await memo(instances, JSON.stringify([flags, environment]), () => dawn.create(flags)).requestAdapter(
      options,
    );
  } finally {
    for (const variable of added) delete process.env[variable];
  }
}

/** The ways to an adapter in Node. POROGPU_ADAPTER names one of them. */
const ROUTES: Record<string, () => Promise<GPUAdapter | null>> = {
  native: () => dawnAdapter([], {}, { powerPreference: "high-performance" }),
  swiftshader: async () => {
    const beside = process.env.CHROME_PATH?.replace(/\/[^/]*$/, "");
    const driver = [...(beside ? [beside] : []), ...BROWSER_FOLDERS]
      .map((folder) => `${folder}/vk_swiftshader_icd.json`)
      .find((path) => nodeModule("node:fs")!.existsSync(path));
    const environment: Record<string, string> = driver ? { VK_ICD_FILENAMES: driver } : {};
    return dawnAdapter([], environment, { forceFallbackAdapter: true });
  },
  llvmpipe: () =>
    dawnAdapter(
      ["backend=opengles"],
      { EGL_PLATFORM: "surfaceless", LIBGL_ALWAYS_SOFTWARE: "1" },
      { featureLevel: "compatibility" },
    ),
};

/** On Linux, hardware shows as a device file. Without one, asking Dawn only takes time and prints its complaints. */
function mayHaveHardware(): boolean {
  if (process.platform !== "linux") return true;
  try {
    return nodeModule("node:fs")!
      .readdirSync("/dev")
      .some((name) => /^(dri|nvidia|dxg|mali|kgsl|nvgpu|nvmap)/.test(name));
  } catch {
    return true;
  }
}

/** The best adapter here, or null. A software adapter counts only if `software` is set. */
export async function findAdapter(software: boolean, route?: string): Promise<GPUAdapter | null> {
  const inNode = nodeModule("node:os") !== undefined;
  const gpu = (globalThis as { navigator?: { gpu?: GPU } }).navigator?.gpu;
  const chosen = route ?? (inNode ? process.env.POROGPU_ADAPTER : undefined);
  if (chosen && !Object.hasOwn(ROUTES, chosen)) {
    throw new DeviceError(
      "unavailable",
      `POROGPU_ADAPTER is "${chosen}", but must be one of ${Object.keys(ROUTES).join(", ")}.`,
    );
  }

  let routes: (() => Promise<GPUAdapter | null>)[] = [];
  if (chosen) routes = [ROUTES[chosen]];
  else if (gpu) routes = [() => gpu.requestAdapter({ powerPreference: "high-performance" })];
  else if (inNode) {
    const fallbacks = software ? [ROUTES.swiftshader, ROUTES.llvmpipe, ROUTES.native] : [];
    routes = mayHaveHardware() ? [ROUTES.native, ...fallbacks] : fallbacks;
  }
  for (const request of routes) {
    const adapter = await request();
    if (adapter && (software || !isSoftware(adapter.info))) return adapter;
  }
  return null;
}

/** A device with the adapter's own buffer sizes, which bound the size of a problem, and default limits otherwise. */
export async function openDevice(adapter: GPUAdapter): Promise<GPUDevice> {
  const { maxBufferSize, maxStorageBufferBindingSize } = adapter.limits;
  try {
    return await adapter.requestDevice({ requiredLimits: { maxBufferSize, maxStorageBufferBindingSize } });
  } catch (cause) {
    throw new DeviceError("unavailable", `The adapter ${adapterName(adapter.info)} gave no device.`, { cause });
  }
}
