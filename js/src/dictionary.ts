/** Dictionaries: built in, or loaded from a `.syld` file. */

import {
  asBytes,
  asEffort,
  asInput,
  asOptions,
  asString,
  type BytesLike,
  copyOf,
  type Effort,
  type Input,
  isBytes,
  kindOf,
} from "./arguments.js";
import { SHIPPED } from "./assets.js";
import { Codec } from "./codec.js";
import { Engine, fullEngine, recordsEngine } from "./engine.js";
import { SyllabaryError } from "./errors.js";
import { assetUrl, nameOf, once, read, resolve } from "./files.js";
import { HEAD, residentOf, select, shortlist } from "./hints.js";
import type { Resident } from "./instance.js";

/** The methods that `Dictionary.codec` has. */
export type Method = "fast" | "balanced" | "best" | "structured";

export interface CodecOptions {
  /** "quick" by default. A codec of either effort decompresses the records of both. */
  effort?: Effort;
}

/** A dictionary that the package ships. */
export interface Builtin {
  /** Its full name, such as "es-1". */
  readonly name: string;
  /** Its language, in English. */
  readonly language: string;
}

const METHODS: readonly string[] = ["fast", "balanced", "best", "structured"];

/** The models trained on one language or one kind of record. It never needs to be freed. */
export class Dictionary {
  /** The dictionaries that `builtin` has. */
  static readonly builtins: readonly Builtin[] = Object.freeze(
    SHIPPED.map(({ name, language }) => Object.freeze({ name, language })),
  );
  static readonly #loaders = new Map<Builtin, () => Promise<Dictionary>>();

  /** The full name of a built-in dictionary, such as "es-1". */
  readonly name: string | null;
  /** The language of a built-in dictionary, in English. */
  readonly language: string | null;
  /** Those of the methods of `codec` that it has a model for. */
  readonly methods: readonly Method[];
  /** @internal */
  readonly resident: Resident;
  readonly #engine: Engine;
  readonly #modelIds = new Map<string, number>();
  readonly #codecs = new Map<string, Codec>();

  private constructor(engine: Engine, bytes: Uint8Array, builtin?: Builtin) {
    if (!(engine instanceof Engine)) {
      throw new TypeError("use `await Dictionary.builtin(name)` or `await Dictionary.load(file)`");
    }
    this.name = builtin?.name ?? null;
    this.language = builtin?.language ?? null;
    this.resident = residentOf(bytes);
    this.#engine = engine;
    const models = engine.run((wasm) =>
      wasm.text(wasm.exports.dictionary_models(wasm.handle(this.resident))),
    );
    for (const [, method, id] of models.matchAll(/(\S+) (\S+)/g)) {
      this.#modelIds.set(method as string, Number(`0x${id}`));
    }
    this.methods = Object.freeze(METHODS.filter((name) => this.#modelIds.has(name)) as Method[]);
  }

  /**
   * A built-in dictionary, such as "en", "es" or "cs-2", with its `balanced` model. Its file is
   * fetched when it is first asked for. "en" is short for "en-1", and always will be.
   */
  static async builtin(name: string): Promise<Dictionary> {
    const names = [asString(name, "the name"), `${name}-1`];
    const builtin = Dictionary.builtins.find((one) => names.includes(one.name));
    if (builtin === undefined) {
      const known = SHIPPED.map((one) => one.name.replace(/-1$/, "")).join(", ");
      const message = `no dictionary named ${JSON.stringify(name)} is built in; try ${known}`;
      throw new SyllabaryError("UNKNOWN_NAME", message);
    }
    const loader =
      Dictionary.#loaders.get(builtin) ??
      once(async () => Dictionary.#fetch(assetUrl(`${builtin.name}.balanced.syld`), builtin));
    Dictionary.#loaders.set(builtin, loader);
    return loader();
  }

  /**
   * Loads a `.syld` file from its bytes, a `File` or `Blob`, or a URL. A string that is no full URL
   * is relative to the page, or in Node is a path.
   */
  static async load(source: BytesLike | Blob | URL | string): Promise<Dictionary> {
    if (typeof source === "string" || kindOf(source) === "URL") {
      return Dictionary.#fetch(resolve(source as string | URL));
    }
    let bytes: Uint8Array;
    if (isBytes(source)) {
      bytes = copyOf(asBytes(source, "the dictionary"));
    } else if (["Blob", "File"].includes(kindOf(source))) {
      bytes = new Uint8Array(await (source as Blob).arrayBuffer());
    } else {
      throw new TypeError(`a dictionary comes from bytes, a Blob or a URL, not ${kindOf(source)}`);
    }
    return new Dictionary(await recordsEngine(), bytes);
  }

  static async #fetch(url: URL, builtin?: Builtin): Promise<Dictionary> {
    const [engine, bytes] = await Promise.all([recordsEngine(), read(url)]);
    try {
      return new Dictionary(engine, bytes, builtin);
    } catch (error) {
      // Some servers answer with a page for any file that they lack.
      if (!(error instanceof SyllabaryError)) throw error;
      throw new SyllabaryError(error.code, `${nameOf(url)}: ${error.message}`);
    }
  }

  /**
   * The built-in dictionary that suits a text best. It fetches a table of all languages, and then
   * the one to three dictionaries that are worth trying. A record does not name its dictionary, so
   * store the `name` beside it.
   */
  static async choose(text: Input): Promise<Dictionary> {
    const input = asInput(text);
    const head = copyOf(typeof input === "string" ? input.slice(0, HEAD) : input.subarray(0, HEAD));
    const among = await Promise.all((await shortlist(head)).map(Dictionary.builtin));
    const chosen = (await fullEngine()).run((wasm) => {
      select(wasm, residentsOf(among));
      return wasm.check(wasm.exports.choose(wasm.put(head)));
    });
    return among[chosen] as Dictionary;
  }

  /** The codec for a method. The first call prepares its model, and later ones give the same codec. */
  codec(method: Method = "balanced", options?: CodecOptions): Codec {
    if (!METHODS.includes(asString(method, "the method"))) {
      const message = `codec() has ${METHODS.join(", ")}, and not ${JSON.stringify(method)}`;
      throw new SyllabaryError("UNKNOWN_NAME", `${message}; for other methods, await loadCodec()`);
    }
    return this.#prepare(this.#engine, method, options);
  }

  /**
   * As `codec`, but for any method of Syllabary, such as "lzwl" or "textfilter+ppmd", or for a
   * model's ID. A method that `codec` lacks needs the larger WebAssembly module, which this fetches.
   */
  async loadCodec(methodOrId: string | number, options?: CodecOptions): Promise<Codec> {
    const method =
      typeof methodOrId === "number"
        ? this.#methodOf(methodOrId)
        : asString(methodOrId, "the method");
    const engine = METHODS.includes(method) ? this.#engine : await fullEngine();
    return this.#prepare(engine, method, options);
  }

  #methodOf(modelId: number): string {
    for (const [method, id] of this.#modelIds) if (id === modelId) return method;
    const id = modelId.toString(16).padStart(8, "0");
    throw new SyllabaryError("MISSING_MODEL", `the dictionary does not hold the model ${id}`);
  }

  #prepare(engine: Engine, method: string, options: CodecOptions | undefined): Codec {
    const effort = asEffort(asOptions(options, ["effort"]).effort ?? "quick");
    const key = `${method} ${effort}`;
    let codec = this.#codecs.get(key);
    if (codec === undefined) {
      try {
        // Without an ID there is no model either, and the constructor says which is missing.
        codec = new Codec(engine, this.resident, method, this.#modelIds.get(method) ?? 0, effort);
      } catch (error) {
        throw explainMissing(error, method, this.name);
      }
      this.#codecs.set(key, codec);
    }
    return codec;
  }
}

/** @internal */
export function residentsOf(dictionaries: readonly Dictionary[]): Resident[] {
  if (!Array.isArray(dictionaries) || !dictionaries.every((one) => one instanceof Dictionary)) {
    throw new TypeError("`dictionaries` must be an array of Dictionary; is an await missing?");
  }
  return dictionaries.map((dictionary) => dictionary.resident);
}

/**
 * Names the file that has a method which the built-in dictionary `name` lacks.
 * @internal
 */
export function explainMissing(error: unknown, method: string, name: string | null): unknown {
  const isMissing = error instanceof SyllabaryError && error.code === "MISSING_MODEL";
  if (!isMissing || name === null || method === "structured") return error;
  return new SyllabaryError(
    "MISSING_MODEL",
    `this package has only balanced of ${name}; for ${method}, pass the whole file ` +
      `dictionaries/${name}/${name}.syld of Syllabary's source to Dictionary.load()`,
  );
}
