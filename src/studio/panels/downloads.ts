import { fileStem, gridFileName } from "../../io/file-names.js";
import { byId, element } from "../dom.js";
import { formatBytes } from "../format.js";
import { stemOf } from "../project.js";
import { ReducedRun } from "../reduced/reduced-run.js";
import { failureFrom } from "../remote.js";
import { zipSeries } from "../series-zip.js";
import type { Workbench } from "../workbench.js";
import { showCaveat } from "./caveat.js";

type Content = Blob | Uint8Array | string;

interface Offer {
  title: string;
  detail: string;
  /** Absent while there is nothing to save. */
  make?: () => Promise<[name: string, content: Content]>;
}

const MILLISECONDS_TO_SAVE = 60_000;

function offersOf({ project, results }: Workbench, report: (status: string) => void): Offer[] {
  const { picture, probes, frame } = results;
  const run = frame === undefined ? undefined : results.run;
  const caseStem = fileStem(stemOf(project.name));
  // A file outlasts the page's warning.
  const model = results.run instanceof ReducedRun ? results.run : undefined;
  const stem =
    caseStem + (model ? `-reduced${model.isOutsideRange ? "-outside-range" : ""}` : run?.failure ? "-failed" : "");
  // Whatever a link calls its case, it is saved as text that nothing would run.
  const ending = /\.(jsonc?|ya?ml)$/i.exec(project.name)?.[0] ?? ".yaml";
  const file =
    (name: string, make: () => Content | Promise<Content>): Offer["make"] =>
    async () => [name, await make()];
  const packing = (done: number, all: number): void => report(`Packing step ${done + 1} of ${all}…`);
  const shownStep = async (): Promise<[string, Content]> => {
    const { step, bytes } = await run!.remote.call("vtu", results.frame!);
    return [gridFileName(stem, step), bytes];
  };
  return [
    {
      title: "Picture",
      detail: "PNG, with its legend",
      make: picture.canSave ? file(`${stem}.png`, () => picture.toPng()) : undefined,
    },
    { title: "This step", detail: "VTU", make: run && shownStep },
    {
      title: "All steps",
      detail: "ZIP of VTU, PVD and CSV, for ParaView",
      make: run && file(`${stem}.zip`, () => zipSeries(run, stem, probes.all, packing)),
    },
    {
      title: "Probes",
      detail: "CSV",
      make: run && file(`${stem}-probes.csv`, () => run.remote.call("probesCsv", probes.all)),
    },
    model
      ? {
          title: "Model",
          detail: `${caseStem}.rom`,
          make: file(`${caseStem}.rom`, () => model.remote.call("saveModel")),
        }
      : {
          title: "Balance",
          detail: "CSV",
          make: run && file(`${stem}-balance.csv`, () => run.remote.call("balanceCsv")),
        },
    ...(project.model instanceof Uint8Array
      ? []
      : [{ title: "Case", detail: caseStem + ending, make: file(caseStem + ending, () => project.text) }]),
    ...[...project.files]
      .filter(([name]) => name === project.origin?.example.mesh)
      .map(([name, bytes]) => ({
        title: "Mesh",
        detail: `${name}, ${formatBytes(bytes.length)}`,
        make: file(name, () => bytes),
      })),
  ];
}

function save(name: string, content: Content): void {
  const href = URL.createObjectURL(new Blob([content as BlobPart], { type: "application/octet-stream" }));
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), MILLISECONDS_TO_SAVE);
}

export function setUpDownloads(workbench: Workbench): void {
  const report = (status: string): void => void (byId("download-status").textContent = status);
  const download = async (make: NonNullable<Offer["make"]>): Promise<void> => {
    try {
      const [name, content] = await make();
      save(name, content);
      report(`Saved ${name}`);
    } catch (error) {
      report(failureFrom(error).message);
    }
  };
  byId("download").onclick = () => {
    const buttons = offersOf(workbench, report).map(({ title, detail, make }) =>
      element(
        "button",
        { disabled: !make, onclick: () => void download(make!) },
        element("strong", {}, title),
        " ",
        element("span", {}, detail),
      ),
    );
    byId("downloads").replaceChildren(...buttons);
    showCaveat(byId("download-note"), workbench.caveat);
    report("");
    byId<HTMLDialogElement>("download-dialog").showModal();
  };
}
