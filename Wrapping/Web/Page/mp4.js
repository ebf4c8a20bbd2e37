// Finds the frames in MP4 or QuickTime. A video element would not give each frame once, with its time.
import { cutShort, damaged, forTheProgram, textOf, viewOf } from "./bytes.js";
import { requireWithinLimits } from "./pixels.js";

/** The contents of the boxes that follow each other here, by their names. */
function boxesIn(bytes) {
  const view = viewOf(bytes);
  const boxes = Object.create(null);
  for (let at = 0; at + 8 <= bytes.length;) {
    const isLong = view.getUint32(at) === 1;
    const size = isLong ? Number(view.getBigUint64(at + 8)) : view.getUint32(at) || bytes.length - at;
    if (size < 8 || at + size > bytes.length) throw cutShort();
    (boxes[textOf(bytes.subarray(at + 4, at + 8))] ??= []).push(bytes.subarray(at + (isLong ? 16 : 8), at + size));
    at += size;
  }
  return boxes;
}

const find = (bytes, path) => path.split("/").reduce((parent, name) => parent && boxesIn(parent)[name]?.[0], bytes);

/** The rows of a table of 32-bit numbers, whose count follows the version and `skipped` numbers. */
function rowsOf(box, columns, skipped = 0) {
  const view = viewOf(box);
  const first = 8 + 4 * skipped;
  const count = view.getUint32(first - 4);
  if (first + 4 * columns * count > box.length) throw cutShort();
  const numberAt = (row, column) => view.getUint32(first + 4 * (row * columns + column));
  return Array.from({ length: count }, (_, row) => Array.from({ length: columns }, (_, k) => numberAt(row, k)));
}

function valuesOfRuns(box, count) {
  const values = [];
  for (const [length, value] of rowsOf(box, 2)) {
    for (let k = 0; k < length && values.length < count; ++k) values.push(value | 0);
  }
  return values;
}

const timescaleOf = (header) => viewOf(header).getUint32(header[0] ? 20 : 12);

function contentsOf(file, table, count) {
  const sameSize = viewOf(table.stsz[0]).getUint32(4);
  const sizes = sameSize ? Array(count).fill(sameSize) : rowsOf(table.stsz[0], 1, 1).flat();
  const offsets = table.stco
    ? rowsOf(table.stco[0], 1).flat()
    : rowsOf(table.co64[0], 2).map(([a, b]) => a * 2 ** 32 + b);
  const runs = rowsOf(table.stsc[0], 3);
  const contents = [];
  for (let chunk = 0, run = 0; chunk < offsets.length; ++chunk) {
    if (runs[run + 1]?.[0] === chunk + 1) ++run;
    for (let k = 0, at = offsets[chunk]; k < runs[run][1] && contents.length < count; ++k) {
      contents.push(file.subarray(at, at += sizes[contents.length]));
      if (at > file.length) throw cutShort();
    }
  }
  if (contents.length < count) throw damaged("some frames are missing");
  return contents;
}

/** A video that was trimmed may still hold what was cut off, which is not to be shown. */
function spanShown(movie, track, perSecond) {
  const list = find(track, "edts/elst");
  const long = (high, low) => (high | 0) * 2 ** 32 + low;
  const rows = list ? rowsOf(list, list[0] ? 5 : 3) : [];
  const edits = rows
    .map((row) => (list[0] ? [long(row[0], row[1]), long(row[2], row[3])] : [row[0], row[1] | 0]))
    .filter(([, start]) => start >= 0);
  if (edits.length > 1) throw forTheProgram("it is put together from several cuts");
  const [length, start] = edits[0] ?? [0, -Infinity];
  return [start, length ? start + (length * perSecond) / timescaleOf(find(movie, "mvhd")) : Infinity];
}

export function demuxMp4(file) {
  const top = boxesIn(file);
  if (top.moof) throw forTheProgram("it is MP4 in fragments");
  if (!top.moov) throw cutShort();
  const [movie] = top.moov;
  const tracksOf = (kind) =>
    boxesIn(movie).trak.filter((track) => textOf(find(track, "mdia/hdlr")).startsWith(kind, 8));
  const [track] = tracksOf("vide");
  if (!track) throw forTheProgram("it holds no video");
  const table = boxesIn(find(track, "mdia/minf/stbl"));
  const [[coding, [entry]]] = Object.entries(boxesIn(table.stsd[0].subarray(8)));
  const [width, height] = [24, 26].map((at) => viewOf(entry).getUint16(at));
  const count = viewOf(table.stsz[0]).getUint32(8);
  // A frame costs memory however small it is.
  requireWithinLimits(Math.max(width, 64), Math.max(height, 64), count);

  const perSecond = timescaleOf(find(track, "mdia/mdhd"));
  const [start, end] = spanShown(movie, track, perSecond);
  const steps = valuesOfRuns(table.stts[0], count);
  const delays = table.ctts ? valuesOfRuns(table.ctts[0], count) : [];
  let clock = 0;
  const frames = contentsOf(file, table, count).map((data, k) => {
    const time = clock + (delays[k] ?? 0);
    clock += steps[k];
    return { data, timestamp: Math.round((1e6 * time) / perSecond), isShown: time >= start && time < end };
  });

  const extras = boxesIn(entry.subarray(78));
  const shape = extras.pasp && viewOf(extras.pasp[0]);
  const colour = extras.colr?.find((box) => textOf(box).startsWith("ncl"));
  const header = find(track, "tkhd");
  const [a, b, , c, d] = [0, 4, 8, 12, 16].map((at) => viewOf(header).getInt32((header[0] ? 52 : 40) + at));
  if (a * d < b * c) throw forTheProgram("it is to be shown mirrored");
  return {
    coding,
    description: (extras.avcC ?? extras.hvcC)?.[0],
    width,
    height,
    frames,
    pixelShape: (shape && shape.getUint32(0) / shape.getUint32(4)) || 1,
    turns: (Math.round(Math.atan2(b, a) / (Math.PI / 2)) + 4) % 4,
    matrix: colour?.[9],
    isFullRange: colour?.length > 10 ? colour[10] >= 128 : undefined,
    hasSound: tracksOf("soun").length > 0,
  };
}
