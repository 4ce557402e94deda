import "./page.js";

onmessage = async ({ data }) => postMessage(await globalThis.run(...data));
