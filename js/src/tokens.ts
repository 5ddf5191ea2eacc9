/** Turns a method's units, which count bytes, into pieces of a string. */

/** A piece of text that a method codes as one symbol. */
export interface Token {
  /** Whole characters. Units that divide a character are joined. */
  text: string;
  /** Its length in UTF-8. */
  byteLength: number;
  /** What it costs. */
  bits: number;
}

/** `units` is the output of `explain` in `js/wasm`, for the UTF-8 of `text`. */
export function tokensOf(text: string, units: Uint8Array): Token[] {
  const view = new DataView(units.buffer, units.byteOffset, units.length);
  const tokens: Token[] = [];
  let [start, end, covered, bytes, bits] = [0, 0, 0, 0, 0];
  for (let at = 0; at < units.length; at += 8) {
    bytes += view.getUint32(at, true);
    bits += view.getUint32(at + 4, true) / 256;
    while (covered < bytes) {
      const code = text.codePointAt(end) ?? 0;
      covered += code < 0x80 ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
      end += code < 0x10000 ? 1 : 2;
    }
    if (covered === bytes && bytes > 0) {
      tokens.push({ text: text.slice(start, end), byteLength: bytes, bits });
      [start, covered, bytes, bits] = [end, 0, 0, 0];
    }
  }
  const last = tokens.at(-1);
  if (last) last.bits += bits;
  return tokens;
}
