import assert from "node:assert/strict";
import { test } from "node:test";
import {
  compressFrame,
  Dictionary,
  decompressFrame,
  FrameCompressionStream,
  FrameDecompressionStream,
} from "../dist/index.js";
import {
  ENGLISH,
  EVENTS,
  failure,
  joined,
  noise,
  random,
  read,
  sentences,
  syl,
  utf8,
} from "./support.js";

const prose = (code) => utf8(sentences(code).join("\n"));

/** Several blocks of text. */
const long = (() => {
  const [next, words] = [random(4), sentences("en").join(" ").split(" ")];
  return utf8(Array.from({ length: 250_000 }, () => words[next(words.length)]).join(" "));
})();

function pieces(bytes, size) {
  const count = Math.ceil(bytes.length / size);
  return Array.from({ length: count }, (_, at) => bytes.subarray(at * size, (at + 1) * size));
}

async function through(stream, chunks) {
  const output = [];
  for await (const chunk of ReadableStream.from(chunks).pipeThrough(stream)) output.push(chunk);
  return joined(...output);
}

test("with no options a frame is that of syl, in any language or encoding", async () => {
  const utf16 = new Uint8Array(Buffer.from(`\ufeff${sentences("ru").join("\r\n")}`, "utf16le"));
  const latin1 = new Uint8Array(Buffer.from(sentences("es").join("\n"), "latin1"));
  for (const text of [...["en", "cs", "ja", "ar"].map(prose), utf16, latin1, utf8("")]) {
    const frame = await compressFrame(text);
    assert.deepEqual(frame, syl([], text));
    assert.deepEqual(await decompressFrame(frame), text);
  }
});

test("syl and this package open each other's frames at every level", async () => {
  const dictionaries = [await Dictionary.load(read(ENGLISH))];
  const text = joined(long.subarray(0, 80_000), noise(random(5), 9000));
  for (let level = 1; level <= 9; level++) {
    assert.deepEqual(syl(["-d"], await compressFrame(text, { level })), text);
    assert.deepEqual(await decompressFrame(syl([`-${level}`], text), { dictionaries }), text);
  }
});

test("a frame takes a dictionary, a method and an effort", async () => {
  const text = read("tests/golden/v1.1/texts/lines");
  const dictionaries = [await Dictionary.load(read(EVENTS))];
  const frame = await compressFrame(text, {
    dictionaries,
    method: "structured",
    effort: "thorough",
  });
  assert.deepEqual(frame, syl(["-D", EVENTS, "-m", "structured", "--effort", "thorough"], text));
  assert.deepEqual(await decompressFrame(frame, { dictionaries }), text);
  await assert.rejects(decompressFrame(frame), failure("MISSING_MODEL", /5fcc67c7.*dictionaries/));
});

test("a model that the package lacks is named by its file", async () => {
  const frame = syl(["-m", "best"], prose("en"));
  await assert.rejects(decompressFrame(frame), failure("MISSING_MODEL", /en-1\.syld/));
  await assert.rejects(
    compressFrame(prose("en"), { method: "best" }),
    failure("MISSING_MODEL", /en-1\.syld/),
  );
});

test("bad options are refused", async () => {
  await assert.rejects(compressFrame("a", { level: 10 }), failure("BAD_OPTION", /1 to 9/));
  await assert.rejects(compressFrame("a", { method: "zip" }), failure("UNKNOWN_NAME", /"zip"/));
  await assert.rejects(compressFrame("a", { dictionaries: [Dictionary.builtin("en")] }), /await/);
  await assert.rejects(compressFrame("", { method: "zip" }), failure("UNKNOWN_NAME"));
  await assert.rejects(compressFrame("a", { dictionary: null }), /"dictionary"; try dictionaries/);
  await assert.rejects(decompressFrame("a"), TypeError);
  assert.throws(() => new FrameCompressionStream({ level: 0 }), failure("BAD_OPTION"));
  assert.throws(() => new FrameCompressionStream("gzip"), TypeError);
  assert.throws(() => new FrameDecompressionStream({ maxLength: -1 }), failure("BAD_OPTION"));
});

test("a cut or changed frame is refused, and joined ones are read", async () => {
  const frame = await compressFrame("See you at the station at six.");
  for (let at = 0; at < frame.length; at++) {
    await assert.rejects(decompressFrame(frame.subarray(0, at)), failure("DAMAGED"));
    await assert.rejects(decompressFrame(frame.with(at, frame[at] ^ 4)), {
      name: "SyllabaryError",
    });
  }
  const both = joined(syl([], prose("hi")), syl([], prose("pl")));
  assert.deepEqual(await decompressFrame(both), joined(prose("hi"), prose("pl")));
  await assert.rejects(decompressFrame(joined(both, utf8("?"))), failure("DAMAGED", /stray/));
  await assert.rejects(decompressFrame(frame, { maxLength: 29 }), failure("TOO_LONG"));
});

test("a stream gives the same frame, however its text is cut", async () => {
  const frame = await compressFrame(long);
  assert.ok(long.length > 1 << 20 && frame.length < long.length / 2);
  assert.deepEqual(await through(new FrameCompressionStream(), pieces(long, 9973)), frame);
  assert.deepEqual(await through(new FrameDecompressionStream(), pieces(frame, 997)), long);
  assert.deepEqual(
    await through(new FrameCompressionStream(), ["a", "", "ž"]),
    await compressFrame("až"),
  );
  assert.deepEqual(await through(new FrameCompressionStream(), []), await compressFrame(""));
});

test("with flush, each chunk comes out while the stream stays open", async () => {
  const packer = new FrameCompressionStream({ flush: true });
  const writer = packer.writable.getWriter();
  const reader = packer.readable.pipeThrough(new FrameDecompressionStream()).getReader();
  for (const line of sentences("fr")) {
    await writer.write(line);
    assert.deepEqual((await reader.read()).value, utf8(line));
  }
  await writer.close();
  assert.ok((await reader.read()).done);
});

test("a buffer may be reused as soon as a call has taken it", async () => {
  const buffer = utf8("one ");
  const pending = compressFrame(buffer);
  buffer.set(utf8("two "));
  assert.deepEqual(await decompressFrame(await pending), utf8("one "));

  const { readable, writable } = new FrameCompressionStream();
  const [writer, frame] = [writable.getWriter(), new Response(readable).arrayBuffer()];
  await writer.write(buffer);
  buffer.set(utf8("ten "));
  await writer.write(buffer);
  await writer.close();
  assert.deepEqual(await decompressFrame(await frame), utf8("two ten "));
});

test("a stream's failure reaches both its ends, after the blocks that are sound", async () => {
  const frame = await compressFrame("sound");
  const { readable, writable } = new FrameDecompressionStream();
  const [reader, writer] = [readable.getReader(), writable.getWriter()];
  writer.write(joined(frame, frame.with(-1, 0)));
  assert.deepEqual((await reader.read()).value, utf8("sound"));
  await assert.rejects(reader.read(), failure("DAMAGED", /checksum/));
  await assert.rejects(writer.closed, failure("DAMAGED", /checksum/));
  await assert.rejects(
    through(new FrameDecompressionStream(), [frame.subarray(0, 9)]),
    failure("DAMAGED"),
  );
  await assert.rejects(through(new FrameCompressionStream(), [7]), TypeError);
});

test("cancelling one end of a stream fails the other", async () => {
  for (const Stream of [FrameCompressionStream, FrameDecompressionStream]) {
    const [cancelled, aborted] = [new Stream(), new Stream()];
    const writer = cancelled.writable.getWriter();
    await writer.write(Uint8Array.of(0xf5));
    await cancelled.readable.cancel(new Error("enough"));
    await assert.rejects(writer.closed, /enough/);
    await aborted.writable.abort(new Error("gone"));
    await assert.rejects(aborted.readable.getReader().read(), /gone/);
  }
});

test("a stream joins the halves of a surrogate pair, and refuses one that stays alone", async () => {
  const text = "😀 hi 😀😀";
  assert.deepEqual(
    await through(new FrameCompressionStream(), text.split("")),
    await compressFrame(text),
  );
  for (const chunks of [["a\ud83d"], ["\ud83d", "a"], ["\ud83d", utf8("a"), "\ude00"]]) {
    await assert.rejects(through(new FrameCompressionStream(), chunks), failure("NOT_TEXT"));
  }
});
