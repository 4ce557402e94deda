import { formatCount } from "../../io/numbers.js";
import { cellCount, type Mesh, pointCount } from "../../mesh/mesh.js";
import type { ViewSettings } from "../../viewer/types.js";
import { byId, element } from "../dom.js";

type Highlight = ViewSettings["highlight"];

const KINDS = [
  { kind: "regions", title: "Regions", members: "cells" },
  { kind: "boundaries", title: "Boundaries", members: "facets" },
  { kind: "nodeSets", title: "Node sets", members: "points" },
] as const;
/** Some files have a group for each cell. */
const MOST_SHOWN = 500;

/** Lists a mesh's named groups as buttons, of which one at most is pressed. */
export function showGroups(mesh: Mesh | undefined, onChoose: (highlight: Highlight) => void): void {
  byId("mesh-panel").hidden = !mesh;
  byId("groups").replaceChildren();
  if (!mesh) return;
  const shape = mesh.dimension === 2 ? "triangles" : "tetrahedra";
  byId("mesh-size").textContent = `${formatCount(cellCount(mesh))} ${shape}, ${formatCount(pointCount(mesh))} points`;

  let pressed: HTMLElement | undefined;
  const toggle = (button: HTMLElement, highlight: Highlight): void => {
    if (pressed) pressed.ariaPressed = "false";
    pressed = pressed === button ? undefined : button;
    if (pressed) pressed.ariaPressed = "true";
    onChoose(pressed ? highlight : null);
  };
  for (const { kind, title, members } of KINDS) {
    const groups = Object.entries(mesh[kind] ?? {});
    if (groups.length === 0) continue;
    const buttons = groups.slice(0, MOST_SHOWN).map(([name, indices]) => {
      const count = indices.length / (kind === "boundaries" ? mesh.dimension : 1);
      const button = element("button", { ariaPressed: "false", title: `${formatCount(count)} ${members}` }, name);
      button.onclick = () => toggle(button, { kind, name });
      return button;
    });
    const rest = groups.length > MOST_SHOWN ? [`and ${formatCount(groups.length - MOST_SHOWN)} more`] : [];
    byId("groups").append(element("dt", {}, title), element("dd", { className: "chips" }, ...buttons, ...rest));
  }
}
