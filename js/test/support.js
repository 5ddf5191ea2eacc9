// What the tests share. They test the built package, so js/check builds it first.

import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { Dictionary } from "../dist/index.js";

export const root = fileURLToPath(new URL("../../", import.meta.url));
export const read = (path) => new Uint8Array(readFileSync(join(root, path)));
export const utf8 = (text) => new TextEncoder().encode(text);
export const joined = (...pieces) => new Uint8Array(Buffer.concat(pieces));

export const ENGLISH = "dictionaries/en-1/en-1.syld";
export const SAMPLE = "tests/golden/v1/sample.syld";
export const EVENTS = "tests/golden/v1.1/events.syld";

/** The model-written sentences of a language. */
export function sentences(code) {
  const file = ["en", "cs", "de", "tr"].includes(code) ? "news" : "sentences";
  const lines = readFileSync(join(root, `training-sets/sample/${code}/${file}.jsonl`), "utf8");
  return lines
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line).text);
}

/** A codec of each of our methods, with its dictionary's file. */
export async function ourCodecs() {
  const [english, events] = await Promise.all(
    [ENGLISH, EVENTS].map((f) => Dictionary.load(read(f))),
  );
  return [
    ...english.methods.map((method) => [english.codec(method), ENGLISH]),
    [events.codec("structured"), EVENTS],
    [events.codec("structured", { effort: "thorough" }), EVENTS],
  ];
}

/** A seeded source of whole numbers below a bound. */
export function random(seed) {
  let state = seed;
  return (bound) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * bound);
  };
}

export const noise = (next, length) => Uint8Array.from({ length }, () => next(256));

/** Runs the command syl. */
export function syl(flags, input) {
  const command = join(process.env.CARGO_TARGET_DIR ?? join(root, "target"), "debug/syl");
  return new Uint8Array(
    execFileSync(command, ["-qc", ...flags], { input, cwd: root, maxBuffer: 1e9 }),
  );
}

/** What assert.throws and assert.rejects take, for one of our errors. */
export const failure = (code, message = /./) => ({ name: "SyllabaryError", code, message });
