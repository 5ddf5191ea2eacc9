import assert from "node:assert/strict";
import { test } from "node:test";
import { Dictionary } from "../dist/index.js";
import { failure, ourCodecs, random, sentences, utf8 } from "./support.js";

const codecs = (await ourCodecs()).map(([codec]) => codec);
const balanced = (await Dictionary.builtin("en")).codec("balanced");
const texts = ["", "a", "&=?#/+% 😀\n", ...sentences("en"), sentences("ja").join("").repeat(30)];

test("a link is its record in base64url, and needs no escaping", () => {
  for (const codec of codecs) {
    for (const text of texts) {
      const link = codec.toUrl(text);
      assert.equal(link, Buffer.from(codec.compress(text)).toString("base64url"));
      assert.equal(encodeURIComponent(link), link);
      assert.equal(
        codec.fromUrl(new URL(`https://example.org/?q=${link}`).searchParams.get("q")),
        text,
      );
    }
  }
});

test("only the one spelling of a record is taken", () => {
  // FF 00 and a text is a stored record.
  assert.equal(balanced.fromUrl("_wBoaQ"), "hi");
  for (const link of ["_wBoaR", "_wBoaQ==", "/wBoaQ", "_wBo aQ", "_wBoa", "_wBoaQ\n", "_wBé"]) {
    assert.throws(() => balanced.fromUrl(link), failure("DAMAGED", /^the link is damaged/));
  }
  assert.throws(() => balanced.fromUrl(null), TypeError);
  assert.throws(() => balanced.toUrl({ page: 2 }), TypeError);
  assert.throws(() => balanced.toUrl("\udc00"), failure("NOT_TEXT"));
});

test("a cut or changed link throws, or gives a string within the limit", () => {
  const next = random(3);
  const letters = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_%. ";
  for (const codec of codecs) {
    const link = codec.toUrl(sentences("en")[0].slice(0, 200));
    for (let round = 0; round < 1500; round++) {
      const at = next(link.length);
      const rest = round % 3 ? letters[next(letters.length)] + link.slice(at + next(3)) : "";
      let text = "";
      try {
        text = codec.fromUrl(link.slice(0, at) + rest, { maxLength: 220 });
      } catch (error) {
        assert.match(error.code, /^(DAMAGED|TOO_LONG|NOT_TEXT)$/);
      }
      assert.ok(utf8(text).length <= 220);
    }
  }
});

test("a link holds 1 MiB, unless both ends raise the limit", () => {
  const structured = codecs.at(-2);
  const [most, more] = ["a".repeat(1 << 20), "a".repeat((1 << 20) + 1)];
  assert.equal(structured.fromUrl(structured.toUrl(most)), most);
  assert.throws(() => structured.toUrl(more), failure("TOO_LONG", /1048576/));
  const link = structured.toUrl(more, { maxLength: 2 << 20 });
  assert.throws(() => structured.fromUrl(link), failure("TOO_LONG", /1048576/));
  assert.equal(structured.fromUrl(link, { maxLength: 2 << 20 }), more);
});
