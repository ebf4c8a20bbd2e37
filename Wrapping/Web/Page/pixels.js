// Between a canvas and a scan's samples.

const MOST_IN_FRAME = 4096 * 4096;
const MOST_IN_CLIP = 300e6;

export function requireWithinLimits(width, height, frames = 1) {
  if (width * height > MOST_IN_FRAME || width * height * frames > MOST_IN_CLIP) {
    const limits = "4096 x 4096 pixels in a frame, and 300 million in a clip";
    throw new Error(`it is too large for this page, which takes ${limits}. Use the despeckle program`);
  }
}

/** Returns a function that gives the RGBA of a picture of this size, turned clockwise by so many quarters. */
export function rgbaReader(width, height, turns = 0) {
  const canvas = turns % 2 ? new OffscreenCanvas(height, width) : new OffscreenCanvas(width, height);
  const context = canvas.getContext("2d", { willReadFrequently: true });
  context.translate(canvas.width / 2, canvas.height / 2);
  context.rotate((turns * Math.PI) / 2);
  context.translate(-width / 2, -height / 2);
  context.imageSmoothingEnabled = false;
  return (picture) => {
    context.drawImage(picture, 0, 0, width, height);
    return context.getImageData(0, 0, canvas.width, canvas.height).data;
  };
}

/** The first so many channels of each pixel. */
export function narrowed(samples, channels, kept, result = new Uint8Array((samples.length / channels) * kept)) {
  for (let from = 0, to = 0; from < samples.length; from += channels) {
    for (let channel = 0; channel < kept; ++channel) result[to++] = samples[from + channel];
  }
  return result;
}

/** Drops an alpha that is opaque, and colours that are all grey. */
export function withFewestChannels(samples, channels) {
  let kept = 1;
  for (let at = 0; at < samples.length && kept < channels; at += channels) {
    if (channels === 4 && samples[at + 3] < 255) kept = 4;
    else if (samples[at] !== samples[at + 1] || samples[at] !== samples[at + 2]) kept = 3;
  }
  return { data: kept < channels ? narrowed(samples, channels, kept) : samples, channels: kept };
}

export function frameOf({ width, height, channels }, samples, number) {
  const size = width * height * channels;
  return samples.subarray(number * size, (number + 1) * size);
}

export function rgbaOf(samples, channels) {
  const rgba = new Uint8ClampedArray((samples.length / channels) * 4).fill(255);
  for (let from = 0, to = 0; from < samples.length; from += channels, to += 4) {
    for (let channel = 0; channel < Math.max(channels, 3); ++channel) {
      rgba[to + channel] = samples[from + (channels > 1 ? channel : 0)];
    }
  }
  return rgba;
}

export const lumaAt = (rgba, at) => 0.299 * rgba[at] + 0.587 * rgba[at + 1] + 0.114 * rgba[at + 2];

export function removedOf(before, after) {
  const removed = new Uint8ClampedArray(before.length).fill(255);
  for (let at = 0; at < removed.length; at += 4) {
    removed.fill(128 + 3 * (lumaAt(before, at) - lumaAt(after, at)), at, at + 3);
  }
  return removed;
}
