// Finds the frames in WebM or Matroska, and puts coded frames into WebM.
import { bigEndian, cutShort, damaged, encoded, forTheProgram, joined, textOf, viewOf } from "./bytes.js";

const ID = {
  EBML: 0x1a45dfa3,
  DocType: 0x4282,
  DocTypeVersion: 0x4287,
  DocTypeReadVersion: 0x4285,
  Segment: 0x18538067,
  Info: 0x1549a966,
  TimestampScale: 0x2ad7b1,
  Duration: 0x4489,
  MuxingApp: 0x4d80,
  WritingApp: 0x5741,
  Tracks: 0x1654ae6b,
  TrackEntry: 0xae,
  TrackNumber: 0xd7,
  TrackUID: 0x73c5,
  TrackType: 0x83,
  DefaultDuration: 0x23e383,
  CodecID: 0x86,
  CodecPrivate: 0x63a2,
  Video: 0xe0,
  PixelWidth: 0xb0,
  PixelHeight: 0xba,
  DisplayWidth: 0x54b0,
  DisplayHeight: 0x54ba,
  Colour: 0x55b0,
  MatrixCoefficients: 0x55b1,
  Range: 0x55b9,
  Tags: 0x1254c367,
  Tag: 0x7373,
  Targets: 0x63c0,
  SimpleTag: 0x67c8,
  TagName: 0x45a3,
  TagString: 0x4487,
  Cues: 0x1c53bb6b,
  CuePoint: 0xbb,
  CueTime: 0xb3,
  CueTrackPositions: 0xb7,
  CueTrack: 0xf7,
  CueClusterPosition: 0xf1,
  Cluster: 0x1f43b675,
  Timestamp: 0xe7,
  SimpleBlock: 0xa3,
  BlockGroup: 0xa0,
  Block: 0xa1,
};
const [VIDEO, SOUND] = [1, 2];

const numberOf = (bytes) => bytes?.reduce((sum, byte) => sum * 256 + byte, 0);

/** The first byte's leading zeros count the bytes that follow. */
function variableAt(bytes, at) {
  const length = Math.clz32(bytes[at]) - 23;
  if (at + length > bytes.length) throw cutShort();
  if (length > 8) throw damaged("a number is malformed");
  const whole = bytes.subarray(at, at + length);
  const digits = whole.map((byte, k) => (k ? byte : byte & (255 >> length)));
  const isUnknown = digits.every((byte, k) => byte === (k ? 255 : 255 >> length));
  return { length, id: numberOf(whole), value: numberOf(digits), isUnknown };
}

/** A recorder leaves the sizes of parents unknown, so each is followed by its children, in one list. */
function* elementsIn(bytes) {
  const parents = [ID.Segment, ID.Info, ID.Tracks, ID.TrackEntry, ID.Video, ID.Colour, ID.Cluster, ID.BlockGroup];
  for (let at = 0; at < bytes.length;) {
    const { id, length } = variableAt(bytes, at);
    const size = variableAt(bytes, at + length);
    at += length + size.length;
    if (!size.isUnknown && at + size.value > bytes.length) throw cutShort();
    yield { id, data: bytes.subarray(at, at += parents.includes(id) ? 0 : size.value) };
  }
}

export function demuxWebm(file) {
  const tracks = [];
  const blocks = [];
  let nanoseconds = 1e6;
  let clock = 0;
  for (const { id, data } of elementsIn(file)) {
    if (id === ID.TimestampScale) nanoseconds = numberOf(data);
    else if (id === ID.Timestamp) clock = numberOf(data);
    else if (id === ID.TrackEntry) tracks.push({});
    else if (id === ID.SimpleBlock || id === ID.Block) {
      const { value, length } = variableAt(data, 0);
      const timestamp = Math.round(((clock + viewOf(data).getInt16(length)) * nanoseconds) / 1000);
      blocks.push({ number: value, data: data.subarray(length + 3), timestamp, isShown: !(data[length + 2] & 8) });
    } else if (tracks.length) tracks.at(-1)[id] ??= data;
  }
  const trackOf = (type) => tracks.find((track) => numberOf(track[ID.TrackType]) === type);
  const track = trackOf(VIDEO);
  if (!track) throw forTheProgram("it holds no video");
  const [width, height] = [numberOf(track[ID.PixelWidth]), numberOf(track[ID.PixelHeight])];
  const shape = (numberOf(track[ID.DisplayWidth]) ?? width) / (numberOf(track[ID.DisplayHeight]) ?? height);
  const coding = textOf(track[ID.CodecID]).replace(/\0+$/, "");
  return {
    coding,
    description: coding.startsWith("V_MPEG") ? track[ID.CodecPrivate] : undefined,
    width,
    height,
    frames: blocks.filter(({ number }) => number === numberOf(track[ID.TrackNumber])),
    pixelShape: (shape * height) / width || 1,
    turns: 0,
    matrix: numberOf(track[ID.MatrixCoefficients]),
    isFullRange: numberOf(track[ID.Range]) === 2,
    hasSound: trackOf(SOUND) !== undefined,
  };
}

/** Every size and number takes eight bytes, so that a length does not depend on a value. */
function element(id, ...parts) {
  const bytesOf = (
    part,
  ) => (typeof part === "number" ? bigEndian(part, 8) : typeof part === "string" ? encoded(part) : part);
  const body = joined(...parts.map(bytesOf));
  return joined(bigEndian(id, Math.ceil(id.toString(16).length / 2)), [1], bigEndian(body.length, 7), body);
}

/** The frames are VP9 in BT.601's limited range, and their times are microseconds. */
export function muxWebm({ width, height, pixelShape }, frames, mark) {
  const end = frames.at(-1).timestamp + frames.at(-1).duration;
  const duration = new Uint8Array(8);
  viewOf(duration).setFloat64(0, end);
  const head = joined(
    element(
      ID.Info,
      element(ID.TimestampScale, 1000),
      element(ID.Duration, duration),
      ...[ID.MuxingApp, ID.WritingApp].map((id) => element(id, "ITKDespeckle")),
    ),
    element(
      ID.Tracks,
      element(
        ID.TrackEntry,
        ...[ID.TrackNumber, ID.TrackUID].map((id) => element(id, 1)),
        element(ID.TrackType, VIDEO),
        element(ID.DefaultDuration, Math.round((1000 * end) / frames.length)),
        element(ID.CodecID, "V_VP9"),
        element(
          ID.Video,
          element(ID.PixelWidth, width),
          element(ID.PixelHeight, height),
          element(ID.DisplayWidth, Math.round(width * pixelShape)),
          element(ID.DisplayHeight, height),
          element(ID.Colour, element(ID.MatrixCoefficients, 6), element(ID.Range, 1)),
        ),
      ),
    ),
    element(
      ID.Tags,
      element(
        ID.Tag,
        element(ID.Targets),
        element(ID.SimpleTag, element(ID.TagName, "COMMENT"), element(ID.TagString, mark)),
      ),
    ),
  );
  const clusters = frames.map(({ data, timestamp, isKey }) =>
    element(ID.Cluster, element(ID.Timestamp, timestamp), element(ID.SimpleBlock, [0x81, 0, 0, isKey ? 0x80 : 0], data))
  );
  const cuesFrom = (position) =>
    element(
      ID.Cues,
      ...frames.flatMap(({ timestamp, isKey }, k) => {
        const place = element(ID.CueTrackPositions, element(ID.CueTrack, 1), element(ID.CueClusterPosition, position));
        position += clusters[k].length;
        return isKey ? [element(ID.CuePoint, element(ID.CueTime, timestamp), place)] : [];
      }),
    );
  const cues = cuesFrom(head.length + cuesFrom(0).length);
  const kind = [element(ID.DocType, "webm"), element(ID.DocTypeVersion, 4), element(ID.DocTypeReadVersion, 2)];
  return new Blob([element(ID.EBML, ...kind), element(ID.Segment, head, cues, ...clusters)], { type: "video/webm" });
}
