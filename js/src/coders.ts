/**
 * The encoders and decoders of frames, which hold state in an instance from call to call.
 *
 * A stream may stay open for days, and would keep each instance that it outlives in memory. So
 * streams share one of their own, which is replaced only when none is open. Finalizers free its
 * dictionaries and the streams that are abandoned; they get to run, since streams are asynchronous.
 */

import { fullEngine } from "./engine.js";
import type { Instance } from "./instance.js";

export interface Coder {
  readonly wasm: Instance;
  readonly handle: number;
  /** Frees it. Call this once. */
  close(): void;
}

type Free = "encoder_free" | "decoder_free";

/** The streams' instance, and how many of them are open in it. */
interface Host {
  readonly wasm: Instance;
  open: number;
}

let current: Host | undefined;
const abandoned = new FinalizationRegistry<() => void>((close) => close());

/** Has `create` make a coder and give its handle. */
export async function openCoder(
  isStream: boolean,
  create: (wasm: Instance) => number,
  free: Free,
): Promise<Coder> {
  const engine = await fullEngine();
  const coderIn = (wasm: Instance): Coder => coderOf(wasm, create(wasm), free);
  if (!isStream) return engine.run(coderIn);
  if (current === undefined || current.wasm.isBroken) {
    current = { wasm: engine.newInstance(), open: 0 };
    current.wasm.freeDictionariesWhenDropped();
  }
  return hosted(current, current.wasm.run(coderIn));
}

/** Outside `openCoder`, or `close` would hold `create`, and through it keep its stream alive. */
function coderOf(wasm: Instance, handle: number, free: Free): Coder {
  const close = (): void => {
    if (!wasm.isBroken) wasm.exports[free](handle);
  };
  return { wasm, handle, close };
}

/** Counts a stream's coder as open until it is closed or abandoned. */
function hosted(host: Host, coder: Coder): Coder {
  const close = (): void => {
    abandoned.unregister(close);
    coder.close();
    if (--host.open === 0 && host === current && host.wasm.isSpent) current = undefined;
  };
  host.open++;
  const watched = { ...coder, close };
  abandoned.register(watched, close, close);
  return watched;
}
