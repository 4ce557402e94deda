import { createViewer } from "../../dist/viewer.js";
import { sceneOf } from "./scene.js";

addEventListener("message", async ({ data: { canvas, box } }) => {
  const viewer = await createViewer(canvas);
  viewer.show(sceneOf(box));
  postMessage(viewer.renderer);
});
