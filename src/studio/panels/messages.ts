import { byId, element } from "../dom.js";
import type { Failure } from "../protocol.js";
import { Closed, failureFrom } from "../remote.js";

/** The list under the editor. */
export function showMessages(failure: Failure | undefined, notices: string[], goTo: (failure: Failure) => void): void {
  const items = notices.map((notice) => element("li", { className: "message notice" }, notice));
  if (failure) {
    const item = element("li", { className: "message error" }, failure.message);
    if (failure.line) item.prepend(element("button", { onclick: () => goTo(failure) }, `Line ${failure.line}`));
    items.unshift(item);
  }
  byId("messages").replaceChildren(...items);
}

export function clearAlert(): void {
  byId("alert").replaceChildren();
}

/** For what goes wrong outside the case, such as a file that is no mesh or a damaged link. */
export function showAlert(error: unknown): void {
  if (error instanceof Closed) return;
  const dismiss = element("button", { className: "end", onclick: clearAlert }, "Dismiss");
  byId("alert").replaceChildren(element("p", { className: "message error" }, failureFrom(error).message, dismiss));
}
