// What the readers and writers of files share.

export const viewOf = (bytes) => new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
export const textOf = (bytes) => new TextDecoder("latin1").decode(bytes);
export const encoded = (text) => new TextEncoder().encode(text);

export function joined(...parts) {
  const whole = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  parts.reduce((offset, part) => (whole.set(part, offset), offset + part.length), 0);
  return whole;
}

export function bigEndian(number, count) {
  return Array.from({ length: count }, (_, place) => Math.floor(number / 256 ** (count - 1 - place)) % 256);
}

export const damaged = (cause) => new Error(`it is damaged: ${cause}. Export or copy it again`);
export const cutShort = () => damaged("it is cut short");

export const forTheProgram = (cause) =>
  new Error(
    `${cause}. Use the despeckle program or its Python package, or export the scan as PNG or as MP4 with H.264`,
  );
