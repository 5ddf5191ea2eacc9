/** One running copy of a WebAssembly module: its buffers, its handles and its errors. */

import type { Bytes } from "./arguments.js";
import { type ErrorCode, SyllabaryError } from "./errors.js";

/** The functions of `js/wasm`. Those from `select` on are in the full module alone. */
export interface Exports {
  memory: WebAssembly.Memory;
  reserve_input(len: number): number;
  output_start(): number;
  output_len(): number;
  dictionary_new(len: number): number;
  dictionary_models(dictionary: number): number;
  codec_new(dictionary: number, len: number, isThorough: number): number;
  compress(codec: number, len: number): number;
  decompress(codec: number, len: number, maxLen: number): number;
  explain(codec: number, len: number): number;
  select(dictionary: number): number;
  dictionary_free(dictionary: number): number;
  shortlist(len: number): number;
  choose(len: number): number;
  encoder_new(len: number, level: number, isThorough: number): number;
  encoder_write(encoder: number, len: number, endsBlock: number): number;
  encoder_finish(encoder: number): number;
  encoder_free(encoder: number): number;
  decoder_new(maxLen: number): number;
  decoder_add(decoder: number, dictionary: number): number;
  decoder_push(decoder: number, len: number): number;
  decoder_next(decoder: number): number;
  decoder_finish(decoder: number): number;
  decoder_free(decoder: number): number;
}

/** A dictionary or a codec: a function that builds it in an instance, and gives its handle. */
export type Resident = (instance: Instance) => number;

/** The memory that an instance may take besides that of the residents known to be in use. */
const ALLOWANCE = 64 << 20;
/** A model's encoder tables and working copies come later, and take up to this many times more. */
const ROOM_TO_GROW = 4;
/** A string up to this length is encoded in place, in room for its longest UTF-8. */
const SHORT = 1 << 16;
/** The most that Rust can allocate at once with 32-bit pointers. */
const MAX_INPUT = 2 ** 31 - 1;

const encoder = new TextEncoder();
const decoder = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });

export class Instance {
  readonly exports: Exports;
  /** It has trapped, which leaves Rust's state half changed. */
  isBroken = false;
  readonly #handles = new WeakMap<Resident, number>();
  readonly #known: WeakSet<Resident>;
  #dropped: FinalizationRegistry<number> | undefined;
  #limit = ALLOWANCE;
  #memory: Uint8Array = new Uint8Array();
  #input: Uint8Array = new Uint8Array();
  #inputStart = 0;
  #inputLength = 0;

  /** `known` has the residents of the earlier instances, and gets those of this one. */
  constructor(instance: WebAssembly.Instance, known: WeakSet<Resident>) {
    this.exports = instance.exports as unknown as Exports;
    this.#known = known;
  }

  /** Whether its memory may be mostly garbage: dropped dictionaries, or the buffers of a long text. */
  get isSpent(): boolean {
    return this.isBroken || this.#view().length > this.#limit;
  }

  /** For an instance that is not replaced, and whose residents are all dictionaries. */
  freeDictionariesWhenDropped(): void {
    this.#dropped = new FinalizationRegistry((handle) => {
      if (!this.isBroken) this.exports.dictionary_free(handle);
    });
  }

  /** Runs `work`, whose arguments must be checked, so that any foreign error is a trap. */
  run<T>(work: (instance: Instance) => T): T {
    if (this.isBroken) throw aborted();
    try {
      return work(this);
    } catch (error) {
      if (error instanceof SyllabaryError) throw error;
      this.isBroken = true;
      throw aborted(error);
    }
  }

  /** Builds the resident if need be. That overwrites the input, so get handles before `put`. */
  handle(resident: Resident): number {
    let handle = this.#handles.get(resident);
    if (handle === undefined) {
      const before = this.#view().length;
      handle = resident(this);
      this.#handles.set(resident, handle);
      // One that has outlived an instance is in use, and must not get this one replaced as well.
      if (this.#known.has(resident)) this.#limit += ROOM_TO_GROW * (this.#view().length - before);
      this.#known.add(resident);
      this.#dropped?.register(resident, handle);
    }
    return handle;
  }

  /** Writes the next call's input, and gives its length. */
  put(input: string | Uint8Array): number {
    if (typeof input !== "string") {
      this.#reserve(input.length).set(input);
      return input.length;
    }
    if (input.length > SHORT) return this.put(encoder.encode(input));
    return encoder.encodeInto(input, this.#reserve(3 * input.length)).written;
  }

  /** The result of a call, unless it has failed. */
  check(result: number): number {
    if (result >= 0) return result;
    const [code, shipped, ...message] = decoder.decode(this.output()).split("\n");
    const error = new SyllabaryError(code as ErrorCode, message.join("\n"));
    throw shipped ? Object.defineProperty(error, "shipped", { value: shipped }) : error;
  }

  /** The last call's output, which is valid until the next. */
  output(length: number = this.exports.output_len()): Uint8Array {
    const start = this.exports.output_start();
    return this.#view().subarray(start, start + length);
  }

  /** A copy of the output of a call whose `result` is its length. */
  bytes(result: number): Bytes {
    const length = this.check(result);
    const start = this.exports.output_start();
    return this.#view().slice(start, start + length);
  }

  /** The output of such a call, as a string. */
  text(result: number): string {
    const output = this.output(this.check(result));
    try {
      return decoder.decode(output);
    } catch (cause) {
      throw (cause as Error).name === "TypeError"
        ? new SyllabaryError("NOT_TEXT", "the text is not UTF-8: it was bytes, or is damaged")
        : new SyllabaryError("TOO_LONG", "the text is too long for a string", { cause });
    }
  }

  #reserve(length: number): Uint8Array {
    if (length > this.#inputLength) {
      if (length > MAX_INPUT) throw new SyllabaryError("TOO_LONG", "the input is 2 GiB or more");
      const room = Math.max(length, 3 * SHORT);
      this.#inputLength = 0;
      this.#inputStart = this.check(this.exports.reserve_input(room));
      this.#inputLength = room;
      this.#refresh();
    }
    this.#view();
    return this.#input;
  }

  /** All of the memory. When that grows, its views become empty. */
  #view(): Uint8Array {
    if (this.#memory.length === 0) this.#refresh();
    return this.#memory;
  }

  #refresh(): void {
    this.#memory = new Uint8Array(this.exports.memory.buffer);
    this.#input = this.#memory.subarray(this.#inputStart, this.#inputStart + this.#inputLength);
  }
}

function aborted(cause?: unknown): SyllabaryError {
  const message = "WebAssembly has run out of memory, or met a bug in Syllabary";
  return new SyllabaryError("ABORTED", message, { cause });
}
