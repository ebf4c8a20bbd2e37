// Reads a still picture. A browser would show half of a damaged one, or one frame of an animation, and say nothing.
import { cutShort, damaged, forTheProgram, textOf, viewOf } from "./bytes.js";
import { requireWithinLimits, rgbaReader, withFewestChannels } from "./pixels.js";
import { chunksOf } from "./png.js";

function examinePng(bytes) {
  const chunks = chunksOf(bytes);
  const header = viewOf(chunks[0].data);
  requireWithinLimits(header.getUint32(0), header.getUint32(4));
  if (header.getUint8(8) > 8) throw forTheProgram("it has 16 bits a sample, of which a browser keeps 8");
  if (chunks.some(({ name }) => name === "acTL")) throw forTheProgram("it is an animated PNG");
  return { chunks };
}

function examineJpeg(bytes) {
  const view = viewOf(bytes);
  const [START_OF_SCAN, END] = [0xffda, 0xffd9];
  let at = 2;
  while (at + 4 <= bytes.length && view.getUint16(at) !== START_OF_SCAN) {
    at += bytes[at + 1] === 0xff ? 1 : 2 + view.getUint16(at + 2);
  }
  while (at + 2 <= bytes.length && view.getUint16(at) !== END) ++at;
  if (at + 2 > bytes.length) throw cutShort();
  return { lossy: true };
}

function examineWebp(bytes) {
  const view = viewOf(bytes);
  if (view.getUint32(4, true) + 8 > bytes.length) throw cutShort();
  const names = [];
  for (let at = 12; at + 8 <= bytes.length; at += 8 + 2 * Math.ceil(view.getUint32(at + 4, true) / 2)) {
    names.push(textOf(bytes.subarray(at, at + 4)));
  }
  if (names.includes("ANIM")) throw forTheProgram("it is an animated WebP");
  return { lossy: names.includes("VP8 ") };
}

function examineBmp(bytes) {
  if (viewOf(bytes).getUint32(2, true) > bytes.length) throw cutShort();
  return {};
}

const pictureBy = (examine) => async (bytes) => {
  const facts = examine(bytes);
  const asStored = /** @type {const} */ ({ colorSpaceConversion: "none", premultiplyAlpha: "none" });
  const bitmap = await createImageBitmap(new Blob([bytes]), asStored).catch(() => {
    throw damaged("this browser cannot decode it");
  });
  const { width, height } = bitmap;
  requireWithinLimits(width, height);
  return { width, height, ...withFewestChannels(rgbaReader(width, height)(bitmap), 4), ...facts };
};

export const readPng = pictureBy(examinePng);
export const readJpeg = pictureBy(examineJpeg);
export const readWebp = pictureBy(examineWebp);
export const readBmp = pictureBy(examineBmp);
