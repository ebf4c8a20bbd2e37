// The page's side of the worker.

let wasm;
let worker;

function unpackedWasm() {
  const packed = Uint8Array.from(atob(document.getElementById("wasm").textContent), (letter) => letter.charCodeAt(0));
  return new Response(new Blob([packed]).stream().pipeThrough(new DecompressionStream("gzip"))).arrayBuffer();
}

/** @returns {Promise<any>} */
async function ask(request, { signal, onProgress }) {
  const bytes = await (wasm ??= unpackedWasm());
  signal.throwIfAborted();
  const own = worker ?? new Worker(URL.createObjectURL(new Blob([document.getElementById("worker").textContent])));
  worker = undefined;
  const finished = new AbortController();
  try {
    const done = await new Promise((resolve, reject) => {
      signal.addEventListener("abort", () => reject(signal.reason), { signal: finished.signal });
      own.onerror = () => reject(new Error("this browser cannot run the filter; use a recent Chrome, Edge or Firefox"));
      own.onmessage = ({ data }) => {
        if (data.done) resolve(data.done);
        else if (data.failed) reject(new Error(data.failed));
        else onProgress(data.share);
      };
      own.postMessage({ wasm: bytes, ...request });
    });
    worker = own;
    return done;
  } catch (error) {
    // It hears no message while it works.
    own.terminate();
    throw error;
  } finally {
    finished.abort();
  }
}

export const simulate = (task) => ask({}, task);

export function despeckle({ data, width, height, channels, lossy }, options, task) {
  return ask({ image: { data, width, height, channels, lossy }, options }, task);
}
