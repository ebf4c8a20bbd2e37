// ITKDespeckle for JavaScript. despeckle.d.ts says what each function takes and gives.

// In the orders of Array and SampleType in Calls.cxx.
const ARRAYS = ["request", "pixels", "mask", "model", "weights", "reply", "result", "tissue"];
const SAMPLE_TYPES = [
  ...[Uint8Array, Int8Array, Uint16Array, Int16Array, Uint32Array, Int32Array],
  ...[BigUint64Array, BigInt64Array, Float32Array, Float64Array],
];

const bytesOf = (array) => new Uint8Array(array.buffer, array.byteOffset, array.byteLength);

/** Returns a function that makes one call of Calls.cxx. */
async function instantiate(wasm) {
  let current;
  const memory = (address, count) => new Uint8Array(instance.exports.memory.buffer, address >>> 0, count >>> 0);
  // An exception must not pass through C++, which would lose its stack. It waits for the call to end.
  const guarded = (work) => (...given) => {
    try {
      work(...given);
    } catch (cause) {
      current.failure ??= { cause };
    }
    return current.failure !== undefined;
  };
  const part = (array, offset, count) => bytesOf(current.arrays[ARRAYS[array]]).subarray(offset, offset + count);
  const env = {
    ReadArray: guarded((array, offset, count, address) => memory(address, count).set(part(array, offset, count))),
    WriteArray: guarded((array, offset, count, address) => part(array, offset, count).set(memory(address, count))),
    NewArray: guarded((array, type, samples) => (current.arrays[ARRAYS[array]] = new SAMPLE_TYPES[type](samples))),
    MustStop: guarded((share) => current.onProgress?.(share)),
    emscripten_notify_memory_growth() {},
  };
  // The C++ library asks for an environment, and gets an empty one. It has no files.
  const NOT_SUPPORTED = 52;
  const environment = {
    environ_sizes_get: (...addresses) => (addresses.forEach((address) => memory(address, 4).fill(0)), 0),
    environ_get: () => 0,
  };
  const system = new Proxy(environment, { get: (known, name) => known[name] ?? (() => NOT_SUPPORTED) });
  /** @type {any} */
  const instance = await WebAssembly.instantiate(await WebAssembly.compile(wasm), {
    env,
    wasi_snapshot_preview1: system,
  });
  instance.exports._initialize();

  return (request, arrays = {}, onProgress = undefined) => {
    if (current) throw new Error("a despeckler cannot be called from its own onProgress");
    arrays.request = new TextEncoder().encode(JSON.stringify(request));
    const call = (current = { arrays, onProgress, failure: undefined });
    try {
      instance.exports.Answer(arrays.request.length);
    } finally {
      current = undefined;
    }
    if (call.failure) throw call.failure.cause;
    const { value, wrong, failed } = JSON.parse(new TextDecoder().decode(arrays.reply));
    if (wrong ?? failed) throw wrong ? new RangeError(wrong) : new Error(failed);
    return value;
  };
}

function describeImage(image, mask, arrays) {
  const { data, width, height, depth = 1, lossy = false, spacing = [], regions = [] } = image;
  // A canvas's ImageData does not say that it has four channels.
  const isClamped = data instanceof Uint8ClampedArray;
  const channels = image.channels ?? (isClamped ? 4 : 1);
  const type = isClamped ? 0 : SAMPLE_TYPES.findIndex((Type) => data instanceof Type);
  if (type < 0) throw new TypeError("data must be a typed array");
  const frames = data.length / (width * height * depth * channels);
  if (![width, height, depth, channels, frames].every((count) => Number.isInteger(count) && count > 0)) {
    throw new RangeError(
      `${data.length} samples are no whole frames of ${[width, height, depth, channels].join(" x ")}`,
    );
  }
  const isBox = (region) =>
    region.length === 4 && region.every((place) => Number.isInteger(place) && Math.abs(place) < 1e7);
  if (!regions.every(isBox)) throw new RangeError("a region is four whole numbers of pixels");
  if (!spacing.every((step) => Number.isFinite(step) && step > 0)) throw new RangeError("a spacing must be positive");
  arrays.pixels = data;
  if (mask instanceof Uint8Array) {
    arrays.mask = mask;
    mask = mask.length / (width * height);
    if (![1, depth, depth * frames].includes(mask)) {
      throw new RangeError("a mask has a byte for each pixel of a slice, a frame or the whole image");
    }
  } else if (mask !== "auto" && mask !== "none") {
    throw new RangeError('mask is "auto", "none" or a Uint8Array');
  }
  const steps = [0, 1, 2].map((axis) => spacing[axis] ?? 1);
  return { size: [width, height, depth], frames, type, channels, lossy, spacing: steps, regions, mask };
}

function describeSettings({ parameters = {}, ...options }, descriptions, arrays) {
  const chosen = { settings: {}, files: {}, parameters: {} };
  for (const [name, value] of Object.entries(options)) {
    if (value === undefined || value === null || name === "mask") continue;
    if (descriptions.find((option) => option.name === name)?.type === "file") {
      arrays[name] = typeof value === "string" ? new TextEncoder().encode(value) : new Uint8Array(value);
      chosen.files[name] = arrays[name].length;
    } else {
      chosen.settings[name] = String(value);
    }
  }
  for (const [name, value] of Object.entries(parameters)) chosen.parameters[name] = String(value);
  return chosen;
}

async function fetchBeside() {
  const response = await fetch(new URL("despeckle.wasm", import.meta.url));
  if (!response.ok) throw new Error(`${response.url}: ${response.status} ${response.statusText}`);
  return response.arrayBuffer();
}

export async function load(wasm = undefined) {
  const call = await instantiate(wasm ?? (await fetchBeside()));
  const description = call({ call: "describe" });
  let streams = 0;

  function filter(request, image, mask, arrays, onProgress = undefined) {
    const told = call({ ...request, ...describeImage(image, mask ?? "auto", arrays) }, arrays, onProgress);
    const data = image.data instanceof Uint8ClampedArray ? new Uint8ClampedArray(arrays.result.buffer) : arrays.result;
    return { data, tissue: arrays.tissue, ...told };
  }

  return {
    ...description,

    despeckle(image, options = {}, onProgress = undefined) {
      const arrays = {};
      const request = { call: "despeckle", ...describeSettings(options, description.options, arrays) };
      return filter(request, image, options.mask, arrays, onProgress);
    },

    stream(options = {}) {
      const arrays = {};
      const stream = ++streams;
      let isOpen = true;
      const request = (name) => {
        if (!isOpen) throw new Error("the stream is closed");
        return { call: name, stream };
      };
      call({ ...request("open"), ...describeSettings(options, description.options, arrays) }, arrays);
      return {
        push: (frame) => filter(request("push"), frame, options.mask, {}),
        reset: () => void call(request("reset")),
        close() {
          if (isOpen) call(request("close"));
          isOpen = false;
        },
      };
    },

    simulate() {
      const arrays = {};
      return { ...call({ call: "simulate" }, arrays), channels: 1, data: arrays.result };
    },
  };
}
