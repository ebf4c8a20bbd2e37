// Tells files by their first bytes, and says what to use for those that the page cannot read.
import { damaged, forTheProgram, textOf } from "./bytes.js";
import { readMp4, readWebm, writeWebm } from "./clips.js";
import { readBmp, readJpeg, readPng, readWebp } from "./pictures.js";
import { writePng } from "./png.js";

const MOST_BYTES = 1e9;

/** @type {[RegExp, string | Function][]} */
const KINDS = [
  [/^.{128}DICM/s, "DICOM, whose header and calibration a browser would lose"],
  [/^.PNG\r\n/s, readPng],
  [/^ÿØÿ/, readJpeg],
  [/^RIFF....WEBP/s, readWebp],
  [/^BM/, readBmp],
  [/^....ftyp(hei|mif1|avif)/s, "HEIC or AVIF"],
  [/^....(ftyp|moov|mdat|wide|free)/s, readMp4],
  [/^.Eß£/s, readWebm],
  [/^RIFF....AVI /s, "AVI"],
  [/^GIF8/, "GIF"],
  [/^(II[*+]|MM.[*+])/s, "TIFF"],
  [/^NRRD/, "NRRD"],
];

/** The mark lies near one end of any file. */
function isResult(bytes) {
  const ends = [bytes.subarray(0, 2 ** 20), bytes.subarray(-(2 ** 20))];
  return ends.some((end) => /ITKDespeckle \S+ \(format \d+\): recipe=\S+ filtered=yes/.test(textOf(end)));
}

export async function readScan(file, task) {
  const start = await file.slice(0, 132).arrayBuffer().catch(() => {
    throw new Error("it cannot be opened. If it is a folder, drop the files in it, or use the despeckle program");
  });
  if (!file.size) throw new Error("the file is empty");
  const [, read = "of a kind that this page cannot read"] = KINDS.find(([pattern]) => pattern.test(textOf(start))) ??
    [];
  if (typeof read === "string") throw forTheProgram(`it is ${read}`);
  if (file.size > MOST_BYTES) throw new Error("it is over this page's limit of 1 GB. Use the despeckle program");
  const bytes = new Uint8Array(await file.arrayBuffer());
  if (isResult(bytes)) throw new Error("it is despeckled already. Open its original");
  try {
    return await read(bytes, task);
  } catch (error) {
    // A reader has run off the end of something, or missed a part that every such file has.
    throw error instanceof RangeError || error instanceof TypeError ? damaged("its structure is broken") : error;
  }
}

/** The name keeps the source's ending, unless it is the result's, so that a.png and a.jpg stay apart. */
export async function writeResult(name, scan, result, task) {
  const ending = scan.times ? ".webm" : ".png";
  const stem = name.toLowerCase().endsWith(ending) ? name.slice(0, -ending.length) : name;
  return new File([await (scan.times ? writeWebm : writePng)(scan, result, task)], `${stem}_despeckled${ending}`);
}
