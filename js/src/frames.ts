/** Frames, the format of `.syl` files: whole, and as the pieces that the streams pass on. */

import {
  asBytes,
  asEffort,
  asInput,
  asOptions,
  asText,
  type Bytes,
  type BytesLike,
  copyOf,
  type Effort,
  type Input,
  type Limit,
  MAX_LENGTH,
  maxLengthOf,
} from "./arguments.js";
import { type Coder, openCoder } from "./coders.js";
import { Dictionary, explainMissing, residentsOf } from "./dictionary.js";
import { SyllabaryError } from "./errors.js";
import { HEAD, select, shortlist } from "./hints.js";
import type { Instance } from "./instance.js";

export interface CompressOptions {
  /** The dictionaries to choose from for each block. By default, the built-in ones that suit the text. */
  dictionaries?: readonly Dictionary[];
  /** The method for every block that it shrinks. With "auto", the default, each gets its own. */
  method?: string;
  /** From 1, the fastest, to 9, the smallest; 6 by default. */
  level?: number;
  /** The effort of `structured`. By default it is quick up to level 6, and thorough above. */
  effort?: Effort;
}

export interface DecompressOptions extends Limit {
  /** Where to look for a block's model. The built-in dictionaries are fetched as they are needed. */
  dictionaries?: readonly Dictionary[];
}

/** @internal */
export type Chunks = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

/** @internal */
export const COMPRESS_OPTIONS = ["dictionaries", "method", "level", "effort"] as const;

/** The most input that one call takes, which keeps the buffers small. */
const PIECE = 1 << 20;

/** Compresses a string or bytes to a frame, which names its models and has checksums. */
export async function compressFrame(text: Input, options?: CompressOptions): Promise<Bytes> {
  return join(await collect(encode([copyOf(asInput(text))], options)));
}

/** Restores the bytes of one frame, or of several in a row. `maxLength` is 256 MiB by default. */
export async function decompressFrame(
  frame: BytesLike,
  options?: DecompressOptions,
): Promise<Bytes> {
  return join(await collect(decode([copyOf(asBytes(frame, "the frame"))], options)));
}

/**
 * Checks the options at once, and compresses when it is asked for a piece of the frame.
 * @internal
 */
export function encode(
  chunks: Chunks,
  options: CompressOptions | undefined,
  stream?: { flushes: boolean },
): AsyncGenerator<Bytes> {
  const { dictionaries = [], method, level = 6, effort } = asOptions(options, COMPRESS_OPTIONS);
  const given = residentsOf(dictionaries);
  const name = method === undefined || method === "auto" ? "" : asText(method, "the method");
  const isThorough = effort === undefined ? -1 : Number(asEffort(effort) === "thorough");
  if (!Number.isInteger(level) || level < 1 || level > 9) {
    throw new SyllabaryError("BAD_OPTION", "the level must be from 1 to 9");
  }

  const start = async (head: Uint8Array): Promise<Coder> => {
    const needsBuiltins = given.length === 0 && (head.length > 0 || name !== "");
    const names = needsBuiltins ? await shortlist(head) : [];
    const builtins = residentsOf(await Promise.all(names.map(Dictionary.builtin)));
    const create = (wasm: Instance): number => {
      select(wasm, [...given, ...builtins]);
      return wasm.check(wasm.exports.encoder_new(wasm.put(name), level, isThorough));
    };
    return openCoder(stream !== undefined, create, "encoder_free").catch((error: unknown) => {
      throw explainMissing(error, name, names[0] ?? null);
    });
  };

  return (async function* (): AsyncGenerator<Bytes> {
    let encoder: Coder | undefined;
    let rest: Bytes | undefined;
    try {
      for await (const chunk of withHead(chunks, stream?.flushes ? 1 : HEAD)) {
        encoder ??= await start(chunk);
        const { wasm, handle } = encoder;
        for (let at = 0; at < chunk.length; at += PIECE) {
          const piece = chunk.subarray(at, at + PIECE);
          const endsBlock = Number(stream?.flushes === true && at + PIECE >= chunk.length);
          const blocks = wasm.run(({ exports }) =>
            wasm.bytes(exports.encoder_write(handle, wasm.put(piece), endsBlock)),
          );
          if (blocks.length > 0) yield blocks;
        }
      }
      const { wasm, handle } = encoder as Coder;
      // Finishing frees the handle, so close it before another stream can be given the same one.
      rest = wasm.run(({ exports }) => wasm.bytes(exports.encoder_finish(handle)));
    } finally {
      encoder?.close();
    }
    yield rest;
  })();
}

/**
 * Checks the options at once, and decodes a block each time that it is asked for one.
 * @internal
 */
export function decode(
  chunks: Chunks,
  options: DecompressOptions | undefined,
  isStream = false,
): AsyncGenerator<Bytes> {
  const { dictionaries = [], ...limit } = asOptions(options, ["dictionaries", "maxLength"]);
  const given = residentsOf(dictionaries);
  const maxLength = maxLengthOf(limit, isStream ? Infinity : MAX_LENGTH);

  return (async function* (): AsyncGenerator<Bytes> {
    const create = ({ exports }: Instance): number => exports.decoder_new(maxLength);
    const decoder = await openCoder(isStream, create, "decoder_free");
    const { wasm, handle } = decoder;
    const fetched = new Set<string>();
    const add = (residents: typeof given): void => {
      for (const one of residents) {
        wasm.run(({ exports }) => exports.decoder_add(handle, wasm.handle(one)));
      }
    };
    const nextBlock = async (): Promise<Bytes> => {
      try {
        return wasm.run(({ exports }) => wasm.bytes(exports.decoder_next(handle)));
      } catch (error) {
        const name = (error as SyllabaryError).shipped;
        if (name === undefined || fetched.has(name)) throw error;
        fetched.add(name);
        add(residentsOf([await Dictionary.builtin(name)]));
        return nextBlock();
      }
    };

    try {
      add(given);
      for await (const chunk of chunks) {
        for (let at = 0; at < chunk.length; at += PIECE) {
          const piece = chunk.subarray(at, at + PIECE);
          wasm.run(({ exports }) => exports.decoder_push(handle, wasm.put(piece)));
          for (let text = await nextBlock(); text.length > 0; text = await nextBlock()) yield text;
        }
      }
      wasm.run(({ exports }) => wasm.check(exports.decoder_finish(handle)));
    } finally {
      decoder.close();
    }
  })();
}

/** The chunks, with the first ones joined into one of `length` bytes or more, if there are as many. */
async function* withHead(chunks: Chunks, length: number): AsyncGenerator<Uint8Array> {
  let head: Uint8Array[] | undefined = [];
  let missing = length;
  for await (const chunk of chunks) {
    if (head === undefined) {
      yield chunk;
      continue;
    }
    head.push(chunk);
    missing -= chunk.length;
    if (missing <= 0) {
      yield head.length > 1 ? join(head) : chunk;
      head = undefined;
    }
  }
  if (head !== undefined) yield join(head);
}

async function collect(pieces: AsyncIterable<Bytes>): Promise<Bytes[]> {
  const all: Bytes[] = [];
  for await (const piece of pieces) all.push(piece);
  return all;
}

function join(pieces: readonly Uint8Array[]): Bytes {
  const whole = new Uint8Array(pieces.reduce((length, piece) => length + piece.length, 0));
  let at = 0;
  for (const piece of pieces) {
    whole.set(piece, at);
    at += piece.length;
  }
  return whole;
}
