// What the viewer's tests find in their page.
import { createViewer } from "../../dist/viewer.js";
import { sceneOf } from "./scene.js";

Object.assign(globalThis, { createViewer, sceneOf, violations: [], picks: [], written: [] });
addEventListener("securitypolicyviolation", ({ violatedDirective }) => globalThis.violations.push(violatedDirective));
document.body.style.margin = "0";

const { fillText } = CanvasRenderingContext2D.prototype;
CanvasRenderingContext2D.prototype.fillText = function (text, x, y) {
  globalThis.written.push({ text, x, y });
  fillText.call(this, text, x, y);
};

globalThis.start = async (options, css = "width: 400px; height: 300px") => {
  // The debugger's own task is exempt from the page's policy.
  await new Promise((resolve) => setTimeout(resolve));
  const canvas = (globalThis.canvas = document.body.appendChild(document.createElement("canvas")));
  canvas.style.cssText = css;
  const onPick = (point) => globalThis.picks.push(point);
  return (globalThis.viewer = await createViewer(canvas, { onPick, ...options }));
};

/** The pixels of a PNG or of a canvas, as text. */
globalThis.pixelsOf = async (source) => {
  const image = await createImageBitmap(source);
  const context = new OffscreenCanvas(image.width, image.height).getContext("2d");
  context.drawImage(image, 0, 0);
  const { data, width } = context.getImageData(0, 0, image.width, image.height);
  let text = "";
  for (let at = 0; at < data.length; at += 8192) text += String.fromCharCode(...data.subarray(at, at + 8192));
  return { width, base64: btoa(text) };
};
