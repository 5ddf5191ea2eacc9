// Changes real links at random for FUZZ_SECONDS, and checks `fromUrl` against Node's own base64url.
// Run js/build first. A finding prints its link.

import assert from "node:assert/strict";
import { ourCodecs, random, sentences } from "./support.js";

const MAX_LENGTH = 4096;
const LETTERS = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_";
const STRAYS = [..."=+/% \n\0é", "\ud800", "%20"];

const next = random(Number(process.env.FUZZ_SEED ?? 1));
const pick = (list) => list[next(list.length)];
const codecs = (await ourCodecs()).map(([codec]) => codec);
const texts = ["en", "ja", "ru"].flatMap(sentences).map((text) => text.slice(0, 200));
const pools = codecs.map((codec) => texts.map((text) => codec.toUrl(text)));

function changed(link, pool) {
  const at = next(link.length + 1);
  const piece = pick([
    () => pick(LETTERS),
    () => pick(LETTERS).repeat(next(200)),
    () => pick(pool).slice(next(40), next(80)),
    () => (next(4) ? "" : pick(STRAYS)),
  ])();
  return (link.slice(0, at) + piece + (next(8) ? link.slice(at + next(4)) : "")).slice(0, 2000);
}

function outcome(call) {
  try {
    return { text: call() };
  } catch (error) {
    assert.match(String(error.code), /^(DAMAGED|TOO_LONG|NOT_TEXT)$/, error);
    return { code: error.code };
  }
}

const end = Date.now() + 1000 * Number(process.env.FUZZ_SECONDS ?? 300);
let [runs, decoded] = [0, 0];
for (; Date.now() < end; runs++) {
  const which = next(codecs.length);
  const [codec, pool, limit] = [codecs[which], pools[which], { maxLength: MAX_LENGTH }];
  const link = changed(pick(pool), pool);
  const record = Buffer.from(link, "base64url");
  const expected =
    record.toString("base64url") === link
      ? outcome(() => codec.decompressText(record, limit))
      : { code: "DAMAGED" };
  const found = outcome(() => codec.fromUrl(link, limit));
  assert.deepEqual(found, expected, `${codec.method}: ${JSON.stringify(link)}`);
  if (found.text === undefined) continue;
  assert.ok(Buffer.byteLength(found.text) <= MAX_LENGTH);
  // Links that still decode are changed further.
  pool[Math.min(pool.length, texts.length + next(500))] = link;
  decoded++;
}
console.log(`${runs} links, of which ${decoded} decoded; ${process.memoryUsage.rss() >> 20} MiB`);
