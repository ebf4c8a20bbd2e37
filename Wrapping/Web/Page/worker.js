// Does one call of the module at a time, away from the page's thread.
import { load } from "../despeckle.js";

let despeckler;

self.onmessage = async ({ data: { wasm, image, options } }) => {
  try {
    despeckler ??= await load(wasm);
    const onProgress = (share) => self.postMessage({ share });
    const done = image ? despeckler.despeckle(image, options, onProgress) : despeckler.simulate();
    self.postMessage({ done: { ...done, tissue: undefined } }, { transfer: [done.data.buffer] });
  } catch (error) {
    self.postMessage({ failed: error.message });
  }
};
