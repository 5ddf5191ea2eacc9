import assert from "node:assert/strict";
import { test } from "node:test";
import { runInNewContext } from "node:vm";
import { Dictionary } from "../dist/index.js";
import {
  failure,
  noise,
  ourCodecs,
  random,
  read,
  SAMPLE,
  sentences,
  syl,
  utf8,
} from "./support.js";

const codecs = await ourCodecs();
const english = await Dictionary.builtin("en");
const balanced = english.codec("balanced");

test("any bytes come back, at most 2 bytes longer", () => {
  const next = random(1);
  for (const [codec] of codecs) {
    for (const length of [...Array(100).keys(), 70_000, 300_000]) {
      const bytes = noise(next, length);
      const record = codec.compress(bytes);
      assert.ok(record.length <= length + 2 && record.buffer.byteLength === record.length);
      assert.deepEqual(codec.decompress(record), bytes);
    }
  }
});

test("any string comes back as it was", () => {
  const long = "žluťoučký 😀 ".repeat(9000);
  const texts = ["", "\ufeffa mark", "a\0b", "\r\n", "\ufffd", "😀", "日本".repeat(32768), long];
  for (const [codec] of codecs) {
    for (const text of texts) {
      assert.equal(codec.decompressText(codec.compress(text)), text);
      assert.deepEqual(codec.compress(text), codec.compress(utf8(text)));
    }
  }
});

test("records are those of syl, byte for byte", () => {
  for (const [codec, file] of codecs) {
    for (const text of [utf8(sentences("en")[0]), read("tests/golden/v1.1/texts/lines")]) {
      const flags = ["--raw", "-D", file, "-m", codec.method, "--effort", codec.effort];
      assert.deepEqual(codec.compress(text), syl(flags, text));
      assert.deepEqual(syl(["-d", ...flags.slice(0, -2)], codec.compress(text)), text);
    }
  }
});

test("each built-in dictionary has the balanced model of its whole file", async () => {
  assert.ok(Dictionary.builtins.length >= 22);
  for (const { name, language } of Dictionary.builtins) {
    const builtin = await Dictionary.builtin(name);
    const whole = await Dictionary.load(read(`dictionaries/${name}/${name}.syld`));
    assert.deepEqual([builtin.name, builtin.language, whole.name], [name, language, null]);
    assert.deepEqual(
      [builtin.methods, whole.methods],
      [["balanced"], ["fast", "balanced", "best"]],
    );
    assert.equal(builtin.codec().modelId, whole.codec().modelId);
  }
  assert.equal((await Dictionary.builtin("cs")).name, "cs-1");
});

test("each sentence gets the newest dictionary of its language", async () => {
  const newest = new Map(Dictionary.builtins.map(({ name }) => [name.slice(0, 2), name]));
  for (const [code, name] of newest) {
    for (const text of sentences(code))
      assert.equal((await Dictionary.choose(text)).name, name, text);
  }
  assert.ok((await Dictionary.choose("")) instanceof Dictionary);
});

test("every kind of bytes is taken, from any realm", () => {
  const bytes = utf8("..See you at six..");
  const shared = new SharedArrayBuffer(14);
  new Uint8Array(shared).set(bytes.subarray(2, 16));
  for (const input of [
    bytes.subarray(2, 16),
    bytes.buffer.slice(2, 16),
    new DataView(bytes.buffer, 2, 14),
    new Uint16Array(bytes.buffer, 2, 7),
    Buffer.from("See you at six"),
    runInNewContext("new Uint8Array(shared)", { shared }),
    shared,
  ]) {
    assert.deepEqual(balanced.compress(input), balanced.compress("See you at six"));
  }
});

test("nothing is coerced", () => {
  const detached = utf8("gone");
  structuredClone(detached, { transfer: [detached.buffer] });
  for (const value of [undefined, null, 7, [1, 2], {}, Promise.resolve("a"), detached]) {
    assert.throws(() => balanced.compress(value), TypeError);
    assert.throws(() => balanced.decompress(value), TypeError);
  }
  assert.throws(() => balanced.decompress("a string"), /must be bytes, not String/);
  assert.throws(() => balanced.decompress(utf8("a"), 100), /options must be an object/);
  assert.throws(
    () => balanced.decompress(utf8("a"), { maxlength: 1 }),
    /"maxlength"; try maxLength/,
  );
  assert.throws(() => balanced.compress("ab\ud83d"), failure("NOT_TEXT", /surrogate at index 2/));
  assert.throws(
    () => balanced.decompressText(balanced.compress(Uint8Array.of(0xe8))),
    failure("NOT_TEXT"),
  );
  assert.throws(() => new Dictionary("en"), /Dictionary\.builtin/);
});

test("the limit counts bytes, and must make sense", () => {
  for (const [codec] of codecs) {
    const record = codec.compress("čaj at six");
    assert.equal(codec.decompressText(record, { maxLength: 11 }), "čaj at six");
    assert.equal(codec.decompress(record, { maxLength: Infinity }).length, 11);
    assert.equal(codec.decompress(record, { maxLength: 2 ** 32 }).length, 11);
    assert.throws(
      () => codec.decompress(record, { maxLength: 10 }),
      failure("TOO_LONG", /10 bytes.*maxLength/),
    );
    for (const maxLength of [-1, 1.5, Number.NaN, "11"]) {
      assert.throws(() => codec.decompress(record, { maxLength }), failure("BAD_OPTION"));
    }
  }
});

test("a damaged record throws or stays within the limit", () => {
  const next = random(2);
  for (const [codec] of codecs) {
    assert.throws(
      () => codec.decompress(Uint8Array.of(0xff, 1)),
      failure("DAMAGED", /unknown mark/),
    );
    for (let round = 0; round < 2000; round++) {
      let text;
      try {
        text = codec.decompress(noise(next, 1 + next(40)), { maxLength: 200 });
      } catch (error) {
        assert.match(error.code, /^(DAMAGED|TOO_LONG)$/);
      }
      assert.ok(text === undefined || text.length <= 200);
    }
  }
});

test("what is missing or damaged is named, with the way out", async () => {
  const file = read(SAMPLE);
  const own = await Dictionary.load(file);
  for (const name of ["xx", "../en", "constructor", "en-2"]) {
    await assert.rejects(Dictionary.builtin(name), failure("UNKNOWN_NAME", /try en, cs, /));
  }
  assert.throws(() => english.codec("best"), failure("MISSING_MODEL", /en-1\.syld/));
  assert.throws(() => english.codec("structured"), failure("MISSING_MODEL", /--records/));
  assert.throws(() => own.codec("lzwl"), failure("UNKNOWN_NAME", /loadCodec/));
  assert.throws(() => own.codec("fast", { effort: "hard" }), failure("BAD_OPTION"));
  await assert.rejects(own.loadCodec("zip"), failure("UNKNOWN_NAME", /"zip"/));
  await assert.rejects(own.loadCodec(1), failure("MISSING_MODEL", /00000001/));
  await assert.rejects(Dictionary.load(utf8("a text")), failure("BAD_DICTIONARY", /not a/));
  await assert.rejects(
    Dictionary.load(file.subarray(0, 999)),
    failure("BAD_DICTIONARY", /checksum/),
  );
  await assert.rejects(Dictionary.load(file.with(4, 2)), failure("NEWER_VERSION", /upgrade/));
  await assert.rejects(Dictionary.load(7), TypeError);
});

test("tokens cover the text in whole characters, and their costs add up to the record", () => {
  const text = `${sentences("en")[0]} Žluť 日本語 😀`;
  for (const [codec] of codecs.slice(0, -1)) {
    const tokens = codec.explain(text);
    assert.equal(tokens.map((token) => token.text).join(""), text);
    assert.ok(tokens.every((token) => token.byteLength === utf8(token.text).length));
    const bits = tokens.reduce((sum, token) => sum + token.bits, 0);
    const size = codec.compress(text).length;
    // A text that a method does not shrink is stored.
    assert.ok(size === utf8(text).length + 2 || Math.abs(bits / 8 - size) <= 3, codec.method);
    assert.deepEqual(codec.explain(""), []);
  }
});

test("a method without tokens says so, and a text too long to restore is refused", async () => {
  const deflate = await english.loadCodec("deflate");
  assert.throws(() => deflate.explain("a"), failure("BAD_OPTION", /no tokens/));
  const text = new Uint8Array((512 << 20) + 1);
  assert.throws(() => balanced.compress(text), failure("TOO_LONG", /512 MiB/));
});
