const IS_LITTLE_ENDIAN = new Uint8Array(Uint16Array.of(1).buffer)[0] === 1;

/**
 * Short lists pass through here. Asked for its own `buffer`, each would get a block outside the
 * heap, and the engine pauses for long when it has to free a million of those.
 */
const passage = new Float64Array(512);
const passageBytes = Buffer.from(passage.buffer);

/** The Base64 of a list's bytes, little-endian. */
export function pack(values: Float64Array): string {
  const { byteLength } = values;
  if (values.length > passage.length) {
    const bytes = Buffer.from(values.buffer, values.byteOffset, byteLength);
    return (IS_LITTLE_ENDIAN ? bytes : Buffer.from(bytes).swap64()).toString('base64');
  }
  passage.set(values);
  if (!IS_LITTLE_ENDIAN) passageBytes.swap64();
  return passageBytes.toString('base64', 0, byteLength);
}

/** Text that is not all Base64 gives a shorter list. */
export function unpack(text: string): Float64Array {
  const length = Buffer.byteLength(text, 'base64') >> 3;
  const isShort = length <= passage.length;
  const values = isShort ? passage : new Float64Array(length);
  const bytes = isShort ? passageBytes : Buffer.from(values.buffer);
  const written = bytes.write(text, 0, 8 * length, 'base64') >> 3;
  if (!IS_LITTLE_ENDIAN) bytes.swap64();
  return isShort ? values.slice(0, written) : values.subarray(0, written);
}
