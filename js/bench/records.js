// Measures the package in Node beside lz-string, CompressionStream and the native library.
//
//     node js/bench/records.js CORPORA/en [CLASS] [ROUNDS]
//
// Run js/build first. The contestants take turns, and each keeps its fastest pass. The native
// figures come from the Rust benchmark, which takes its turn in every tenth round.

import { deepStrictEqual } from "node:assert";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { gzipSync } from "node:zlib";
import LZString from "lz-string";
import { Dictionary } from "../dist/index.js";

/**
 * @typedef {Uint8Array | string} Value
 * @typedef {{ size: number, compress: number, decompress: number }} Score
 * @typedef {object} Contestant
 * @property {string} name
 * @property {Value[]} texts
 * @property {(texts: any[]) => Value[] | Promise<Value[]>} compress
 * @property {(records: any[]) => Value[] | Promise<Value[]>} decompress
 * @property {string} [native] The method of the native library to set it beside.
 */

const [folder, sizeClass = "100b-1kb", rounds = "50"] = process.argv.slice(2);
if (folder === undefined) throw new Error("usage: records.js CORPORA/en [CLASS] [ROUNDS]");
const root = new URL("../../", import.meta.url);
const name = `${basename(folder)}-1`;

const lines = readFileSync(join(folder, "dev", `${sizeClass}.jsonl`), "utf8")
  .trim()
  .split("\n");
/** @type {string[]} */
const strings = lines.map((line) => JSON.parse(line).text);
const bytes = strings.map((text) => new TextEncoder().encode(text));
const total = bytes.reduce((sum, text) => sum + text.length, 0);

/**
 * One call for each record.
 * @param {(value: any) => Value} convert
 * @returns {(values: Value[]) => Value[]}
 */
const each = (convert) => (values) => values.map((value) => convert(value));

/**
 * One stream for each record, written and read directly, which is quicker than through a Response.
 * @param {typeof CompressionStream | typeof DecompressionStream} Stream
 * @param {CompressionFormat} format
 * @returns {(values: Uint8Array<ArrayBuffer>[]) => Promise<Value[]>}
 */
const streamed = (Stream, format) => async (values) => {
  const results = [];
  for (const value of values) {
    const { readable, writable } = new Stream(format);
    const writer = writable.getWriter();
    writer.write(value);
    writer.close();
    const pieces = [];
    for await (const piece of readable) pieces.push(piece);
    results.push(new Uint8Array(Buffer.concat(pieces)));
  }
  return results;
};

/** @returns {Promise<Contestant[]>} */
async function contestants() {
  const dictionary = await Dictionary.load(new URL(`dictionaries/${name}/${name}.syld`, root));
  const ours = dictionary.methods.flatMap((method) => {
    const codec = dictionary.codec(method);
    const compress = each((text) => codec.compress(text));
    const [toBytes, toText] = [
      each((r) => codec.decompress(r)),
      each((r) => codec.decompressText(r)),
    ];
    return [
      { name: `\`${method}\`, bytes`, texts: bytes, compress, decompress: toBytes, native: method },
      {
        name: `\`${method}\`, strings`,
        texts: strings,
        compress,
        decompress: toText,
        native: method,
      },
    ];
  });
  const codec = dictionary.codec("balanced");
  return [
    ...ours,
    {
      name: "lz-string, to bytes",
      texts: strings,
      compress: each(LZString.compressToUint8Array),
      decompress: each(LZString.decompressFromUint8Array),
    },
    .../** @type {const} */ (["deflate-raw", "gzip"]).map((format) => ({
      name: `\`CompressionStream\`, ${format}`,
      texts: bytes,
      compress: streamed(CompressionStream, format),
      decompress: streamed(DecompressionStream, format),
    })),
    {
      name: "`balanced`, `toUrl`",
      texts: strings,
      compress: each((text) => codec.toUrl(text)),
      decompress: each((link) => codec.fromUrl(link)),
    },
    {
      name: "lz-string, for a URL",
      texts: strings,
      compress: each(LZString.compressToEncodedURIComponent),
      decompress: each(LZString.decompressFromEncodedURIComponent),
    },
  ];
}

/**
 * Repeats a pass for 10 ms, and gives its result and the MB/s of the fastest.
 * @param {() => Value[] | Promise<Value[]>} pass
 * @returns {Promise<[Value[], number]>}
 */
async function turn(pass) {
  const end = performance.now() + 10;
  for (let best = Infinity; ; ) {
    const start = performance.now();
    const result = await pass();
    const now = performance.now();
    best = Math.min(best, now - start);
    if (now >= end) return [result, total / 1000 / best];
  }
}

/**
 * @param {Map<string, Score>} scores
 * @param {string} name
 * @param {Score} score
 * @returns {void}
 */
function keepBest(scores, name, { size, compress, decompress }) {
  const old = scores.get(name) ?? { compress: 0, decompress: 0 };
  [compress, decompress] = [Math.max(compress, old.compress), Math.max(decompress, old.decompress)];
  scores.set(name, { size, compress, decompress });
}

/**
 * @param {string} folder
 * @param {Map<string, Score>} scores
 * @returns {void}
 */
function nativeTurn(folder, scores) {
  const command = "run --quiet --release --package syllabary-bench -- compare --json --peers none";
  const flags = [...command.split(" "), resolve(folder), "-D", name, "--class", sizeClass];
  for (const line of execFileSync("cargo", flags, { cwd: root, encoding: "utf8" })
    .trim()
    .split("\n")) {
    const row = JSON.parse(line);
    keepBest(scores, row.name, { ...row, size: row.compressed });
  }
}

const all = await contestants();
/** @type {Map<string, Score>} */
const scores = new Map();
for (let round = 0; round < Number(rounds); round++) {
  if (round % 10 === 0) nativeTurn(folder, scores);
  for (const one of all) {
    const [records, compress] = await turn(() => one.compress(one.texts));
    const [texts, decompress] = await turn(() => one.decompress(records));
    deepStrictEqual(texts, one.texts, `${one.name} has lost data`);
    const size = records.reduce((sum, record) => sum + record.length, 0);
    keepBest(scores, one.name, { size, compress, decompress });
  }
}

/** @type {(value: number) => string} */
const figure = (value) => value.toFixed(value < 10 ? 2 : value < 100 ? 1 : 0);
console.log(
  `Node ${process.versions.node}, ${sizeClass}: ${bytes.length} texts, ${total} bytes, MB/s\n`,
);
console.log(
  "| Compressor | Bits per byte | Compress | Decompress | Compress, of native | Decompress, of native |",
);
console.log("|---|--:|--:|--:|--:|--:|");
for (const one of all) {
  const { size, compress, decompress } = /** @type {Score} */ (scores.get(one.name));
  const native = scores.get(one.native ?? "");
  if (native) deepStrictEqual(size, native.size, `${one.name} differs from the native library`);
  const shares = native ? [compress / native.compress, decompress / native.decompress] : [];
  const [first = "", second = ""] = shares.map((share) => `${(100 * share).toFixed(0)}%`);
  const cells = [
    ((8 * size) / total).toFixed(3),
    figure(compress),
    figure(decompress),
    first,
    second,
  ];
  console.log(`| ${one.name} | ${cells.join(" | ")} |`);
}
console.log("\n| File | Bytes | Gzipped |\n|---|--:|--:|");
for (const file of ["records.wasm", "full.wasm", "hints.bin", `${name}.balanced.syld`]) {
  const contents = readFileSync(new URL(`js/dist/assets/${file}`, root));
  console.log(`| \`${file}\` | ${contents.length} | ${gzipSync(contents, { level: 9 }).length} |`);
}
