/**
 * The two WebAssembly modules, each with the instance that serves its calls.
 *
 * WebAssembly's memory never shrinks, and finalizers do not run in a busy loop. So no model is
 * freed. An instance that has grown or trapped is dropped whole, for the garbage collector, and
 * the next rebuilds whatever is still used from the bytes that JavaScript keeps.
 */

import { assetUrl, loadFailure, once, read } from "./files.js";
import { Instance, type Resident } from "./instance.js";

export class Engine {
  readonly #module: WebAssembly.Module;
  readonly #known = new WeakSet<Resident>();
  #current: Instance | undefined;

  constructor(module: WebAssembly.Module, first: WebAssembly.Instance) {
    this.#module = module;
    this.#current = new Instance(first, this.#known);
  }

  /** An instance that the caller keeps for itself. */
  newInstance(known = new WeakSet<Resident>()): Instance {
    return new Instance(new WebAssembly.Instance(this.#module), known);
  }

  /** Runs `work` in the current instance. */
  run<T>(work: (instance: Instance) => T): T {
    if (this.#current === undefined || this.#current.isBroken) {
      this.#current = this.newInstance(this.#known);
    }
    const instance = this.#current;
    try {
      return instance.run(work);
    } finally {
      if (instance.isSpent) this.#current = undefined;
    }
  }
}

async function load(name: string): Promise<Engine> {
  const url = assetUrl(name);
  const bytes = await read(url);
  try {
    const { module, instance } = await WebAssembly.instantiate(bytes);
    return new Engine(module, instance);
  } catch (cause) {
    throw loadFailure(url, cause);
  }
}

/** The small module: records of our four methods. */
export const recordsEngine = once(() => load("records.wasm"));

/** The large one: every method, frames, and the choice of a language. */
export const fullEngine = once(() => load("full.wasm"));
