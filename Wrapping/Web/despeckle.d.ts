export type Samples =
  | Uint8Array
  | Uint8ClampedArray
  | Int8Array
  | Uint16Array
  | Int16Array
  | Uint32Array
  | Int32Array
  | BigUint64Array
  | BigInt64Array
  | Float32Array
  | Float64Array;

/** A picture or a volume, or as many frames of one as `data` holds. A canvas's ImageData will do. */
export interface Image {
  /** The channels change fastest, and then the columns, rows, slices and frames. */
  data: Samples;
  width: number;
  height: number;
  /** The slices of a volume. */
  depth?: number;
  /** Grey, grey and alpha, RGB or RGBA. Unless it is given, it is 4 for a Uint8ClampedArray, and otherwise 1. */
  channels?: number;
  /** It was stored as JPEG or as video. */
  lossy?: boolean;
  /** Along x, y and z. */
  spacing?: readonly number[];
  /** Where a header says that each scan is, in pixels. Right and bottom lie just outside. */
  regions?: readonly (readonly [left: number, top: number, right: number, bottom: number])[];
}

export interface Options {
  // The build writes the program's options here.
  /** The method's own, by their names. */
  parameters?: Record<string, string | number | boolean>;
  /** "auto" finds the tissue, and "none" takes every pixel. An array is not 0 where a pixel may change. */
  mask?: "auto" | "none" | Uint8Array;
}

export interface Result {
  /** Of the image's size and type, except that raw echoes become bytes. */
  data: Samples;
  /** 1 for each pixel that was open to change. */
  tissue: Uint8Array;
  /** What a reader should be told. */
  notes: string[];
  /** For a saved file's comment, by which the program knows a result and does not filter it twice. */
  mark: string;
}

export interface Stream {
  /** Filters one frame, with those before it. */
  push(frame: Image): Result;
  /** The next frame is taken as the first. */
  reset(): void;
  /** Frees its memory. */
  close(): void;
}

export interface OptionDescription {
  name: string;
  type: "integer" | "number" | "choice" | "flag" | "file";
  unit: string;
  default: string | number | boolean | null;
  choices?: string[];
  range?: [number, number];
  help: string;
}

/** Each call blocks until it is done, so use it in a worker. A wrong option or size throws a RangeError. */
export interface Despeckler {
  release: string;
  options: OptionDescription[];
  methods: { name: string; summary: string; parameters: OptionDescription[] }[];
  /** `onProgress` gets the share that is done, and may throw to stop the work. */
  despeckle(image: Image, options?: Options, onProgress?: (share: number) => void): Result;
  stream(options?: Options): Stream;
  /** A simulated scan of a phantom. */
  simulate(): Image;
}

/** Unless it is given the contents of despeckle.wasm, it fetches that from beside this module. */
export function load(wasm?: BufferSource): Promise<Despeckler>;
