/**
 * The page's links: `#text=LINK&dictionary=en-1`, or `#text=LINK&model=ID` for a user's own file.
 * The text is in the fragment, which a browser sends to no server.
 */

import { type Codec, Dictionary } from "../syllabary/index.js";

export function makeLink(text: string, dictionary: Dictionary, codec: Codec): string {
  const source =
    dictionary.name === null
      ? `model=${codec.modelId.toString(16).padStart(8, "0")}`
      : `dictionary=${dictionary.name}`;
  // The source comes last, so that a link which is cut short lacks it, and gives no wrong text.
  return new URL(`#text=${codec.toUrl(text)}&${source}`, location.href).href;
}

/** The link was made with a dictionary that has not been opened here. */
export class NeedsFile extends Error {}

export function hasText(hash: string): boolean {
  return new URLSearchParams(hash.slice(1)).has("text");
}

/** The text in a URL's fragment. `own` are the dictionaries that the user has opened. */
export async function openLink(hash: string, own: Iterable<Dictionary>): Promise<string> {
  const fields = new URLSearchParams(hash.slice(1));
  const link = fields.get("text") ?? "";
  const [name, model] = [fields.get("dictionary"), fields.get("model")];
  if (name !== null && Dictionary.builtins.some((builtin) => builtin.name === name)) {
    return (await Dictionary.builtin(name)).codec("balanced").fromUrl(link);
  }
  if (model === null || !/^[\da-f]{8}$/.test(model)) {
    throw new Error("the link is cut short, or names no known dictionary");
  }
  for (const dictionary of own) {
    const codec = await dictionary.loadCodec(Number(`0x${model}`)).catch(() => null);
    if (codec !== null) return codec.fromUrl(link);
  }
  throw new NeedsFile(`it needs the .syld file that has model ${model}; open or drop that file`);
}
