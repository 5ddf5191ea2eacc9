/** Frames as web streams, to use as `CompressionStream` and `DecompressionStream` are used. */

import {
  asBytes,
  asInput,
  asOptions,
  type Bytes,
  type BytesLike,
  copyOf,
  type Input,
} from "./arguments.js";
import {
  type Chunks,
  COMPRESS_OPTIONS,
  type CompressOptions,
  type DecompressOptions,
  decode,
  encode,
} from "./frames.js";

export interface CompressionStreamOptions extends CompressOptions {
  /** Ends a block after each chunk, so that a reader gets it at once. That costs some compression. */
  flush?: boolean;
}

/** Compresses the strings or bytes that are written to it into one frame. */
export class FrameCompressionStream {
  readonly writable: WritableStream<Input>;
  readonly readable: ReadableStream<Bytes>;

  constructor(options?: CompressionStreamOptions) {
    const { flush, ...rest } = asOptions(options, [...COMPRESS_OPTIONS, "flush"]);
    [this.writable, this.readable] = connect(textToBytes(), (chunks) =>
      encode(chunks, rest, { flushes: Boolean(flush) }),
    );
  }
}

/**
 * Decompresses one frame, or several in a row. It gives out a block only once its checksum has
 * matched, and fails if the input is cut short. There is no `maxLength` by default.
 */
export class FrameDecompressionStream {
  readonly writable: WritableStream<BytesLike>;
  readonly readable: ReadableStream<Bytes>;

  constructor(options?: DecompressOptions) {
    const input = new TransformStream<BytesLike, Uint8Array>({
      transform: (chunk, controller) => controller.enqueue(copyOf(asBytes(chunk, "a chunk"))),
    });
    [this.writable, this.readable] = connect(input, (chunks) => decode(chunks, options, true));
  }
}

/** Copies each chunk as bytes. A string may end between the two halves of a surrogate pair. */
function textToBytes(): TransformStream<Input, Uint8Array> {
  let half = "";
  return new TransformStream({
    transform(chunk, controller): void {
      let whole = chunk;
      if (typeof chunk === "string") {
        const text = half + chunk;
        half = /[\ud800-\udbff]/.test(text.slice(-1)) ? text.slice(-1) : "";
        whole = text.slice(0, text.length - half.length);
      } else {
        asInput(half);
      }
      controller.enqueue(copyOf(asInput(whole)));
    },
    flush(): void {
      asInput(half);
    },
  });
}

/**
 * Makes a piece of output only when the reader wants one. A plain `TransformStream` would queue all
 * the output of a chunk, which for a forged frame is gigabytes.
 */
function connect<T>(
  input: TransformStream<T, Uint8Array>,
  convert: (chunks: Chunks) => AsyncGenerator<Bytes>,
): [WritableStream<T>, ReadableStream<Bytes>] {
  const reader = input.readable.getReader();
  let isCancelled = false;
  const output = convert(
    (async function* (): AsyncGenerator<Uint8Array> {
      for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value;
    })(),
  );
  // This fails the writable side. If that has failed first, there is nothing left to do.
  const stopInput = (reason: unknown): Promise<void> => reader.cancel(reason).catch(() => {});

  const readable = new ReadableStream<Bytes>({
    async pull(controller): Promise<void> {
      try {
        const next = await output.next();
        if (isCancelled) return;
        if (next.done) controller.close();
        else controller.enqueue(next.value);
      } catch (error) {
        await stopInput(error);
        throw error;
      }
    },
    async cancel(reason): Promise<void> {
      isCancelled = true;
      await stopInput(reason);
      await output.return(undefined);
    },
  });
  return [input.writable, readable];
}
