/** Single records, and links. */

import {
  asBytes,
  asInput,
  asString,
  asText,
  type Bytes,
  type BytesLike,
  type Effort,
  type Input,
  type Limit,
  MAX_LENGTH,
  maxLengthOf,
} from "./arguments.js";
import type { Engine } from "./engine.js";
import { SyllabaryError } from "./errors.js";
import type { Instance, Resident } from "./instance.js";
import { decodeLink, encodeLink, MAX_LINK_LENGTH } from "./link.js";
import { type Token, tokensOf } from "./tokens.js";

/** The longest text of a record. With much more, WebAssembly has no room to restore it. */
const MAX_TEXT = 512 << 20;

/**
 * One method, prepared with one dictionary's model. Get one from `Dictionary.codec`.
 *
 * A record has no header and no checksum, so it needs the same dictionary and method again. A
 * damaged one throws, or gives other text within the limit.
 */
export class Codec {
  /** The method's name. */
  readonly method: string;
  /** Names the method and its model, as in every other binding. Store it if you may retrain. */
  readonly modelId: number;
  readonly effort: Effort;
  readonly #engine: Engine;
  readonly #resident: Resident;

  /** @internal */
  constructor(engine: Engine, dictionary: Resident, method: string, id: number, effort: Effort) {
    this.method = method;
    this.modelId = id;
    this.effort = effort;
    this.#engine = engine;
    this.#resident = (wasm) => {
      const handle = wasm.handle(dictionary);
      const isThorough = Number(effort === "thorough");
      return wasm.check(wasm.exports.codec_new(handle, wasm.put(method), isThorough));
    };
    engine.run((wasm) => wasm.handle(this.#resident));
  }

  /** Compresses a string, as UTF-8, or any bytes. The record is at most 2 bytes longer. */
  compress(text: Input): Bytes {
    const input = asInput(text);
    return this.#engine.run((wasm) => {
      const [handle, length] = [wasm.handle(this.#resident), wasm.put(input)];
      if (length <= MAX_TEXT) return wasm.bytes(wasm.exports.compress(handle, length));
      throw new SyllabaryError("TOO_LONG", "a record holds at most 512 MiB; use a frame stream");
    });
  }

  /** Restores the bytes of a record. `maxLength` is 256 MiB by default. */
  decompress(record: BytesLike, options?: Limit): Bytes {
    const input = asBytes(record, "the record");
    const maxLength = maxLengthOf(options, MAX_LENGTH);
    return this.#engine.run((wasm) => wasm.bytes(this.#decode(wasm, input, maxLength)));
  }

  /** Restores the string of a record. `maxLength` counts UTF-8, and is 256 MiB by default. */
  decompressText(record: BytesLike, options?: Limit): string {
    return this.#decodeText(asBytes(record, "the record"), maxLengthOf(options, MAX_LENGTH));
  }

  /**
   * Compresses a string to one that needs no escaping anywhere in a URL. It refuses a text that
   * `fromUrl` would refuse with the same options.
   */
  toUrl(text: string, options?: Limit): string {
    const bytes = new TextEncoder().encode(asText(text, "the text"));
    const maxLength = maxLengthOf(options, MAX_LINK_LENGTH);
    if (bytes.length > maxLength) {
      const message = `the text has ${bytes.length} bytes, over a link's limit of ${maxLength}`;
      throw new SyllabaryError("TOO_LONG", `${message}; raise \`maxLength\` here and in fromUrl`);
    }
    return encodeLink(this.compress(bytes));
  }

  /**
   * Restores the string that `toUrl` was given. A damaged link throws, or gives another string of
   * at most `maxLength` bytes of UTF-8: 1 MiB by default.
   */
  fromUrl(link: string, options?: Limit): string {
    const maxLength = maxLengthOf(options, MAX_LINK_LENGTH);
    return this.#decodeText(decodeLink(asString(link, "the link")), maxLength);
  }

  /**
   * The tokens that a text is coded in, with the cost of each. Those of `best` are characters. Some
   * methods of `loadCodec` have none, and throw.
   */
  explain(text: string): Token[] {
    asText(text, "the text");
    return this.#engine.run((wasm) => {
      const hasUnits = wasm.exports.explain(wasm.handle(this.#resident), wasm.put(text));
      if (wasm.check(hasUnits)) return tokensOf(text, wasm.output());
      throw new SyllabaryError("BAD_OPTION", `the method ${this.method} has no tokens`);
    });
  }

  #decodeText(record: Uint8Array, maxLength: number): string {
    return this.#engine.run((wasm) => wasm.text(this.#decode(wasm, record, maxLength)));
  }

  #decode(wasm: Instance, record: Uint8Array, maxLength: number): number {
    return wasm.exports.decompress(wasm.handle(this.#resident), wasm.put(record), maxLength);
  }
}
