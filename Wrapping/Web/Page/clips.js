// Decodes and encodes a video's frames with the browser's own codecs.
import { damaged, forTheProgram } from "./bytes.js";
import { signalOfH264 } from "./h264.js";
import { demuxMp4 } from "./mp4.js";
import { frameOf, lumaAt, narrowed, requireWithinLimits, rgbaOf, rgbaReader, withFewestChannels } from "./pixels.js";
import { demuxWebm, muxWebm } from "./webm.js";

const VP9 = "vp09.00.41.08";

function codecOf({ coding, description }) {
  const hexadecimal = (bytes) => Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
  if (/^avc|AVC$/.test(coding)) return `avc1.${hexadecimal(description.subarray(1, 4))}`;
  if (/^hvc1|^hev1|HEVC$/.test(coding)) return `hvc1.${description[1] & 31}.0.L${description[12]}`;
  return { V_VP8: "vp8", V_VP9: VP9, vp09: VP9, V_AV1: "av01.0.08M.08", av01: "av01.0.08M.08" }[coding] ?? "unknown";
}

/** Where a file does not say, players go by its size, and a bare decoder would take BT.709. */
function colourSpaceOf({ matrix, isFullRange, height }) {
  const name = { 1: "bt709", 5: "smpte170m", 6: "smpte170m" }[matrix] ?? (height < 720 ? "smpte170m" : "bt709");
  // With a screen's own primaries and curve, no level is converted.
  return /** @type {VideoColorSpaceInit} */ ({
    matrix: name,
    fullRange: isFullRange ?? false,
    primaries: "bt709",
    transfer: "iec61966-2-1",
  });
}

/** Feeds a codec a few frames at a time, so that progress shows and the page can stop it. */
async function feed(Codec, configuration, count, give, take, { signal, onProgress }) {
  let failure;
  const output = (made) => {
    try {
      take(made);
    } catch (error) {
      failure ??= error;
    }
  };
  const codec = new Codec({ output, error: (error) => (failure ??= error) });
  const isBusy = () => (codec.decodeQueueSize ?? codec.encodeQueueSize) > 2;
  try {
    codec.configure(configuration);
    for (let number = 0; number < count && !failure; ++number) {
      give(codec, number);
      onProgress(number / count);
      while (isBusy() && !failure) await new Promise((resolve) => setTimeout(resolve, 2));
      signal.throwIfAborted();
    }
    if (!failure) await codec.flush();
  } finally {
    if (codec.state !== "closed") codec.close();
  }
  if (failure) throw failure;
}

const clipBy = (demux) => async (bytes, task) => {
  const video = demux(bytes);
  const { width, height, turns, description } = video;
  const codec = codecOf(video);
  if (codec.startsWith("avc")) Object.assign(video, signalOfH264(description));
  const times = video.frames.filter((frame) => frame.isShown).map((frame) => frame.timestamp).sort((a, b) => a - b);
  if (!(times.length * width * height > 0)) throw damaged("it has no frames");
  requireWithinLimits(width, height, times.length);
  const configuration = {
    codec,
    codedWidth: width,
    codedHeight: height,
    description,
    colorSpace: colourSpaceOf(video),
  };
  if (!self.VideoDecoder || !(await VideoDecoder.isConfigSupported(configuration)).supported) {
    throw forTheProgram(`this browser cannot decode its video, which is coded as ${video.coding}`);
  }

  const size = width * height * 3;
  const samples = new Uint8Array(size * times.length);
  const waiting = new Map(times.map((time, number) => [time, number]));
  const rgbaOfFrame = rgbaReader(width, height, turns);
  let taken = 0;
  const give = (decoder, number) =>
    decoder.decode(new EncodedVideoChunk({ ...video.frames[number], type: number ? "delta" : "key" }));
  const take = (frame) => {
    try {
      if (frame.visibleRect.width !== width || frame.visibleRect.height !== height) {
        throw forTheProgram("its frames change their size");
      }
      if (/P1\d$/.test(frame.format)) throw forTheProgram("it has more bits a sample than a browser keeps");
      // Firefox makes RGB as if the range were limited. HEVC may state its range where we do not look.
      if (/^(RGB|BGR)/.test(frame.format) && (video.isFullRange ?? codec.startsWith("hvc"))) {
        throw new Error(
          "this browser would cut off the weakest echoes of a video in full range. Use Chrome or Edge, or the despeckle program",
        );
      }
      if (waiting.has(frame.timestamp)) {
        narrowed(rgbaOfFrame(frame), 4, 3, samples.subarray(size * waiting.get(frame.timestamp)));
        taken += Number(waiting.delete(frame.timestamp));
      }
    } finally {
      frame.close();
    }
  };
  await feed(VideoDecoder, configuration, video.frames.length, give, take, task).catch((error) => {
    throw error instanceof DOMException ? damaged("this browser cannot decode all of it") : error;
  });
  if (taken < times.length) throw damaged(`only ${taken} of its ${times.length} frames can be decoded`);
  return {
    ...(turns % 2 ? { width: height, height: width } : { width, height }),
    ...withFewestChannels(samples, 3),
    lossy: true,
    pixelShape: turns % 2 ? 1 / video.pixelShape : video.pixelShape,
    times: times.map((time) => time - times[0]),
    notes: [
      ...(video.hasSound ? ["its sound is not kept"] : []),
      ...(width % 2 || height % 2 ? ["a saved video needs an even size, so its last row or column is repeated"] : []),
    ],
  };
};

export const readMp4 = clipBy(demuxMp4);
export const readWebm = clipBy(demuxWebm);

/** In microseconds. The last frame lasts as long as the one before. */
export function durationOf(times, number) {
  const next = Math.min(number + 1, times.length - 1);
  return times[next] - times[next - 1] || 40000;
}

/** In BT.601's limited range, which is what a stream that says nothing is taken for. Browsers differ on RGB. */
function planesOf(rgba, scan, width, height) {
  const squares = (width * height) / 4;
  const planes = new Uint8ClampedArray(6 * squares);
  for (let y = 0, square = 4 * squares; y < height; y += 2) {
    for (let x = 0; x < width; x += 2, ++square) {
      let [blue, red] = [0, 0];
      for (let corner = 0; corner < 4; ++corner) {
        const [column, row] = [x + (corner & 1), y + (corner >> 1)];
        const at = 4 * (Math.min(row, scan.height - 1) * scan.width + Math.min(column, scan.width - 1));
        const luma = lumaAt(rgba, at);
        planes[row * width + column] = 16 + (219 / 255) * luma;
        blue += rgba[at + 2] - luma;
        red += rgba[at] - luma;
      }
      planes[square] = 128 + ((224 / 255) * blue) / 4 / 1.772;
      planes[square + squares] = 128 + ((224 / 255) * red) / 4 / 1.402;
    }
  }
  return planes;
}

export async function writeWebm(scan, { data, mark }, task) {
  const { channels, times, pixelShape } = scan;
  const [width, height] = [scan.width, scan.height].map((size) => size + (size % 2));
  const framerate = (1e6 * times.length) / (times.at(-1) + durationOf(times, times.length - 1));
  // So many bits a pixel keep the texture and the text.
  const configuration = { codec: VP9, width, height, framerate, bitrate: Math.round(3 * width * height * framerate) };
  if (!self.VideoEncoder || !(await VideoEncoder.isConfigSupported(configuration)).supported) {
    throw new Error("this browser cannot encode its video. Use a recent Chrome, Edge or Firefox");
  }
  const frames = [];
  const timing = (number) => ({ timestamp: times[number], duration: durationOf(times, number) });
  const give = (encoder, number) => {
    const frame = new VideoFrame(planesOf(rgbaOf(frameOf(scan, data, number), channels), scan, width, height), {
      ...timing(number),
      format: "I420",
      codedWidth: width,
      codedHeight: height,
      colorSpace: { matrix: "smpte170m", fullRange: false, primaries: "smpte170m", transfer: "iec61966-2-1" },
    });
    encoder.encode(frame, { keyFrame: number % 30 === 0 });
    frame.close();
  };
  const take = (chunk) => {
    const frame = { data: new Uint8Array(chunk.byteLength), isKey: chunk.type === "key", ...timing(frames.length) };
    chunk.copyTo(frame.data);
    frames.push(frame);
  };
  await feed(VideoEncoder, configuration, times.length, give, take, task);
  if (frames.length !== times.length) throw new Error("this browser's encoder dropped frames, so nothing was saved");
  return muxWebm({ width, height, pixelShape }, frames, mark);
}
