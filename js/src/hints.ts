/** Narrows the built-in languages down for a text, without fetching their models. */

import { SHIPPED } from "./assets.js";
import { fullEngine } from "./engine.js";
import { SyllabaryError } from "./errors.js";
import { assetUrl, loadFailure, once, read } from "./files.js";
import type { Instance, Resident } from "./instance.js";

/** How much of a text's start its language is chosen by. */
export const HEAD = 256 << 10;

const NEWEST = SHIPPED.filter((shipped) => shipped.isNewest);

/** A dictionary in an instance, from the bytes of its file. */
export function residentOf(bytes: Uint8Array): Resident {
  return (wasm) => wasm.check(wasm.exports.dictionary_new(wasm.put(bytes)));
}

/** Hands dictionaries to the next call that takes several. */
export function select(wasm: Instance, dictionaries: readonly Resident[]): void {
  // Every handle first, so that a failure leaves nothing selected.
  const handles = dictionaries.map((dictionary) => wasm.handle(dictionary));
  for (const handle of handles) wasm.exports.select(handle);
}

const loadHints = once(async (): Promise<Resident[]> => {
  const url = assetUrl("hints.bin");
  const [engine, file] = await Promise.all([fullEngine(), read(url)]);
  const length = file.length / NEWEST.length;
  const hints = NEWEST.map((_, at) => residentOf(file.subarray(at * length, (at + 1) * length)));
  try {
    engine.run((wasm) => hints.map((hint) => wasm.handle(hint)));
  } catch (error) {
    throw error instanceof SyllabaryError ? loadFailure(url, error) : error;
  }
  return hints;
});

/** The names of the one to three built-in dictionaries that are worth trying on `text`. */
export async function shortlist(text: Uint8Array): Promise<string[]> {
  const hints = await loadHints();
  const listed = (await fullEngine()).run((wasm) => {
    select(wasm, hints);
    return wasm.bytes(wasm.exports.shortlist(wasm.put(text.subarray(0, HEAD))));
  });
  return Array.from(listed, (at) => NEWEST[at]?.name as string);
}
