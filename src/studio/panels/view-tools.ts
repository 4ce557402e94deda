import type { Quantity, ViewSettings } from "../../viewer/types.js";
import { byId } from "../dom.js";
import type { Example } from "../gallery.js";
import { quantitiesIn, QuantityMenu } from "./quantity-menu.js";

/** The controls above the picture. */
export class ViewTools {
  private readonly quantity = new QuantityMenu(byId<HTMLSelectElement>("quantity"), { regions: "Regions" });
  private readonly deformation = byId<HTMLSelectElement>("deformation");
  private readonly edges = byId<HTMLInputElement>("edges");
  private readonly cut = byId<HTMLSelectElement>("cut");
  private readonly cutPosition = byId<HTMLInputElement>("cut-position");

  constructor(onChange: () => void) {
    this.offer(3, quantitiesIn(undefined, 3));
    byId("view-tools").oninput = () => {
      this.cutPosition.disabled = this.cut.value === "";
      onChange();
    };
  }

  get settings(): Partial<ViewSettings> {
    const { quantity, deformation, edges, cut, cutPosition } = this;
    const isCut = cut.value !== "" && !byId("cut-tools").hidden;
    return {
      quantity: quantity.value,
      deformation: deformation.value === "auto" ? "auto" : Number(deformation.value),
      edges: edges.checked,
      cut: isCut ? { normal: cut.value.split(",").map(Number), position: cutPosition.valueAsNumber } : null,
    };
  }

  reset({ quantity, edges = false, cut }: Example["view"] = {}): void {
    this.quantity.choose(quantity);
    this.deformation.value = "auto";
    this.edges.checked = edges;
    this.cut.value = cut ? String(cut.normal) : "";
    this.cutPosition.valueAsNumber = cut?.position ?? 0.5;
    this.cutPosition.disabled = !cut;
  }

  offer(dimension: number, quantities: Quantity[]): void {
    this.quantity.offer(quantities);
    byId("cut-tools").hidden = dimension === 2;
  }
}
