import type { ViewSettings } from "../../viewer/types.js";
import { byId, element } from "../dom.js";
import type { Example } from "../gallery.js";

const QUANTITIES: Record<ViewSettings["quantity"], string> = {
  pressure: "Pressure",
  displacement: "Displacement",
  "displacement.x": "Displacement x",
  "displacement.y": "Displacement y",
  "displacement.z": "Displacement z",
  flux: "Flux",
  "flux.x": "Flux x",
  "flux.y": "Flux y",
  "flux.z": "Flux z",
  "stress.mean": "Mean stress",
  "stress.vonMises": "Von Mises stress",
  "stress.xx": "Stress xx",
  "stress.yy": "Stress yy",
  "stress.zz": "Stress zz",
  "stress.xy": "Stress xy",
  "stress.yz": "Stress yz",
  "stress.xz": "Stress xz",
  regions: "Regions",
};
/** In plane strain these are zero, but zz is not. */
const ONLY_IN_3D = /\.[xy]?z$/;

/** The controls above the picture. */
export class ViewTools {
  private readonly quantity = byId<HTMLSelectElement>("quantity");
  private readonly deformation = byId<HTMLSelectElement>("deformation");
  private readonly edges = byId<HTMLInputElement>("edges");
  private readonly cut = byId<HTMLSelectElement>("cut");
  private readonly cutPosition = byId<HTMLInputElement>("cut-position");

  constructor(onChange: () => void) {
    this.offerFor(3);
    byId("view-tools").oninput = () => {
      this.cutPosition.disabled = this.cut.value === "";
      onChange();
    };
  }

  get settings(): Partial<ViewSettings> {
    const { quantity, deformation, edges, cut, cutPosition } = this;
    const isCut = cut.value !== "" && !byId("cut-tools").hidden;
    return {
      quantity: quantity.value as ViewSettings["quantity"],
      deformation: deformation.value === "auto" ? "auto" : Number(deformation.value),
      edges: edges.checked,
      cut: isCut ? { normal: cut.value.split(",").map(Number), position: cutPosition.valueAsNumber } : null,
    };
  }

  reset({ quantity = "pressure", edges = false, cut }: Example["view"] = {}): void {
    this.quantity.value = quantity;
    this.deformation.value = "auto";
    this.edges.checked = edges;
    this.cut.value = cut ? String(cut.normal) : "";
    this.cutPosition.valueAsNumber = cut?.position ?? 0.5;
    this.cutPosition.disabled = !cut;
  }

  offerFor(dimension: number): void {
    const chosen = this.quantity.value;
    const options = Object.entries(QUANTITIES)
      .filter(([value]) => dimension === 3 || !ONLY_IN_3D.test(value))
      .map(([value, title]) => element("option", { value, selected: value === chosen }, title));
    this.quantity.replaceChildren(...options);
    byId("cut-tools").hidden = dimension === 2;
  }
}
