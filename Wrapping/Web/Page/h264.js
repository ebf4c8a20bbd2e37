// How H.264 says that its levels are coded, which many recorders leave out of the container.
import { viewOf } from "./bytes.js";

const PROFILES_WITH_CHROMA_FORMAT = [44, 83, 86, 100, 110, 118, 122, 128, 134, 135, 138, 139, 244];

function bitReader(escaped) {
  const bytes = escaped.filter((byte, at) => !(byte === 3 && escaped[at - 1] === 0 && escaped[at - 2] === 0));
  let place = 0;
  const bits = (count) => {
    let value = 0;
    for (; count > 0; --count, ++place) {
      value = 2 * value + ((viewOf(bytes).getUint8(place >> 3) >> (7 - (place & 7))) & 1);
    }
    return value;
  };
  const golomb = () => {
    let zeros = 0;
    while (!bits(1)) ++zeros;
    return 2 ** zeros - 1 + bits(zeros);
  };
  return { bits, golomb, skipGolombs: (count) => void Array.from({ length: Math.min(count, 256) }, golomb) };
}

function skipScalingList(golomb, length) {
  for (let scale = 8; length > 0 && scale !== 0; --length) {
    const code = golomb();
    scale = (scale + (code % 2 ? (code + 1) / 2 : -code / 2)) & 255;
  }
}

/** From the first sequence parameter set in an avcC box. It gives only what that states. */
export function signalOfH264(description) {
  if (!(description[5] & 31)) return {};
  const { bits, golomb, skipGolombs } = bitReader(description.subarray(9));
  const profile = bits(24) >> 16;
  golomb();
  if (PROFILES_WITH_CHROMA_FORMAT.includes(profile)) {
    const isFullChroma = golomb() === 3;
    bits(isFullChroma ? 1 : 0);
    skipGolombs(2);
    const lists = bits(2) & 1 ? (isFullChroma ? 12 : 8) : 0;
    for (let list = 0; list < lists; ++list) if (bits(1)) skipScalingList(golomb, list < 6 ? 16 : 64);
  }
  // The numbering and the order of frames.
  golomb();
  const orderType = golomb();
  if (orderType === 0) golomb();
  if (orderType === 1) {
    bits(1);
    skipGolombs(2);
    skipGolombs(golomb());
  }
  golomb();
  bits(1);
  // The size, the fields and the cropping.
  skipGolombs(2);
  bits(bits(1) ? 1 : 2);
  if (bits(1)) skipGolombs(4);
  // The usability information: the pixels' shape, overscan, and at last the signal.
  if (!bits(1)) return {};
  if (bits(1) && bits(8) === 255) bits(32);
  if (bits(1)) bits(1);
  if (!bits(1)) return {};
  const isFullRange = bits(4) % 2 === 1;
  return bits(1) ? { isFullRange, matrix: bits(24) & 255 } : { isFullRange };
}
