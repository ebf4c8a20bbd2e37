// PNG's chunks. A canvas would turn grey into colour, and has no place for the mark.
import { bigEndian, cutShort, damaged, encoded, joined, textOf, viewOf } from "./bytes.js";

const SIGNATURE = [137, 80, 78, 71, 13, 10, 26, 10];
const REMAINDERS = Array.from({ length: 256 }, (_, byte) => {
  for (let bit = 0; bit < 8; ++bit) byte = (byte >>> 1) ^ (byte & 1 ? 0xedb88320 : 0);
  return byte;
});
const checksumOf = (bytes) => ~bytes.reduce((sum, byte) => REMAINDERS[(sum ^ byte) & 255] ^ (sum >>> 8), -1) >>> 0;

export function chunksOf(bytes) {
  const view = viewOf(bytes);
  const chunks = [];
  for (let at = SIGNATURE.length; chunks.at(-1)?.name !== "IEND";) {
    const end = at + 8 <= bytes.length ? at + 8 + view.getUint32(at) : Infinity;
    if (end + 4 > bytes.length) throw cutShort();
    if (checksumOf(bytes.subarray(at + 4, end)) !== view.getUint32(end)) throw damaged("a checksum is wrong");
    chunks.push({ name: textOf(bytes.subarray(at + 4, at + 8)), data: bytes.subarray(at + 8, end) });
    at = end + 4;
  }
  return chunks;
}

function packed({ name, data }) {
  const body = joined(encoded(name), data);
  return joined(bigEndian(data.length, 4), body, bigEndian(checksumOf(body), 4));
}

/** It keeps the source's pixel size, and how its levels are to be shown. */
export async function writePng({ width, height, channels, chunks = [] }, { data, mark }) {
  const rowBytes = width * channels;
  const rows = new Uint8Array((rowBytes + 1) * height);
  for (let y = 0; y < height; ++y) rows.set(data.subarray(y * rowBytes, (y + 1) * rowBytes), y * (rowBytes + 1) + 1);
  const deflated = new Response(new Blob([rows]).stream().pipeThrough(new CompressionStream("deflate")));
  const colourType = { 1: 0, 3: 2, 4: 6 }[channels];
  // A profile is for grey or for colour.
  const profile = chunks.length && (chunks[0].data[9] & 2) === (colourType & 2) ? ["iCCP"] : [];
  const written = [
    { name: "IHDR", data: joined(bigEndian(width, 4), bigEndian(height, 4), [8, colourType, 0, 0, 0]) },
    ...chunks.filter(({ name }) => ["pHYs", "sCAL", "sRGB", "gAMA", "cHRM", ...profile].includes(name)),
    { name: "tEXt", data: encoded(`ITKDespeckle\0${mark}`) },
    { name: "IDAT", data: new Uint8Array(await deflated.arrayBuffer()) },
    { name: "IEND", data: [] },
  ];
  return new Blob([joined(SIGNATURE, ...written.map(packed))], { type: "image/png" });
}
