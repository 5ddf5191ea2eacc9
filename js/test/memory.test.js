// These count WebAssembly's memory, which is exact, and time nothing.

import assert from "node:assert/strict";
import { test } from "node:test";
import { setImmediate } from "node:timers/promises";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import {
  compressFrame,
  Dictionary,
  decompressFrame,
  FrameCompressionStream,
} from "../dist/index.js";
import { ENGLISH, failure, read, sentences, utf8 } from "./support.js";

setFlagsFromString("--expose-gc");
const collectGarbage = runInNewContext("gc");
const MIB = 1 << 20;

const memories = [];
let traps = false;
function watched({ exports }) {
  memories.push(new WeakRef(exports.memory));
  const explain = (...all) => {
    if (traps) throw new WebAssembly.RuntimeError("unreachable");
    return exports.explain(...all);
  };
  return { exports: { ...exports, explain } };
}
const { instantiate, Instance } = WebAssembly;
WebAssembly.Instance = new Proxy(Instance, {
  construct: (_, [code]) => watched(new Instance(code)),
});
WebAssembly.instantiate = async (bytes) => {
  const { module, instance } = await instantiate(bytes);
  return { module, instance: watched(instance) };
};

/** The bytes of the instances that are still alive, and of the JavaScript heap. */
async function held() {
  await setImmediate();
  collectGarbage();
  const wasm = memories.reduce((sum, one) => sum + (one.deref()?.buffer.byteLength ?? 0), 0);
  return { wasm, heap: process.memoryUsage().heapUsed, instances: memories.length };
}

const english = await Dictionary.builtin("en");
const codec = english.codec("balanced");
const texts = sentences("en").map((text) => text.slice(0, 60));

test("a million calls take no more memory than the first thousand", async () => {
  const work = (calls) => {
    for (let round = 0; round < calls / 5; round++) {
      const text = texts[round % texts.length];
      assert.equal(english.codec("balanced").decompressText(codec.compress(text)), text);
      assert.equal(codec.fromUrl(codec.toUrl(text)), text);
      if (round % 10 === 0) assert.throws(() => codec.decompress(Uint8Array.of(0xff)));
    }
  };
  work(1000);
  const before = await held();
  work(1_000_000);
  const after = await held();
  assert.deepEqual([after.wasm, after.instances], [before.wasm, before.instances]);
  assert.ok(after.heap < before.heap + MIB);
});

test("frames that finish, fail or are cancelled leave nothing behind", async () => {
  const work = async (rounds) => {
    for (let round = 0; round < rounds; round++) {
      const frame = await compressFrame(texts[0].repeat(20), { level: 2 });
      await decompressFrame(frame);
      await assert.rejects(decompressFrame(frame.subarray(0, -1)));
      const stream = new FrameCompressionStream({ flush: true });
      stream.writable.getWriter().write(texts[0]);
      const reader = stream.readable.getReader();
      await reader.read();
      await reader.cancel();
    }
  };
  await work(50);
  const before = await held();
  await work(1000);
  const after = await held();
  assert.deepEqual([after.wasm, after.instances], [before.wasm, before.instances]);
});

test("dictionaries that are dropped give their memory back, and the others keep working", async () => {
  const file = read(ENGLISH);
  for (let round = 0; round < 100; round++) (await Dictionary.load(file)).codec().compress("a");
  assert.ok((await held()).wasm < 128 * MIB, "they took 600 MB in all");
  assert.equal(codec.decompressText(codec.compress(texts[0])), texts[0]);
});

test("a long text does not leave its buffers behind", async () => {
  const text = utf8(texts[0].repeat(2 * MIB));
  assert.ok(Buffer.from(codec.decompress(codec.compress(text))).equals(text));
  assert.ok((await held()).wasm < 64 * MIB);
});

test("open streams keep no garbage alive, and abandoned ones are freed", async () => {
  const file = read(ENGLISH);
  const open = async (options) => {
    const stream = new FrameCompressionStream({ flush: true, ...options });
    const [writer, reader] = [stream.writable.getWriter(), stream.readable.getReader()];
    writer.write(texts[0]);
    return { writer, reader, first: (await reader.read()).value };
  };
  const kept = [];
  for (let round = 0; round < 60; round++) {
    if (round % 6 === 0) kept.push(await open());
    const dictionaries = [await Dictionary.load(file)];
    await compressFrame(texts[0], { dictionaries });
    await open({ dictionaries });
    await held();
  }
  assert.ok((await held()).wasm < 200 * MIB, "the dictionaries took 1 GB in all");
  for (const { writer, reader, first } of kept) {
    writer.close();
    const frame = Buffer.concat([first, (await reader.read()).value]);
    assert.deepEqual(await decompressFrame(frame), utf8(texts[0]));
  }
});

test("many dictionaries in use are not rebuilt for ever", async () => {
  const codecs = [];
  for (let at = 0; at < 30; at++) codecs.push((await Dictionary.load(read(ENGLISH))).codec());
  const useAll = () => codecs.map((one) => one.compress(texts[0]));
  for (let round = 0; round < 3; round++) useAll();
  const before = await held();
  for (let round = 0; round < 10; round++) useAll();
  assert.ok(before.wasm > 128 * MIB);
  assert.equal((await held()).instances, before.instances);
});

test("after a trap, the next call works", () => {
  traps = true;
  assert.throws(() => codec.explain("a"), failure("ABORTED", /out of memory/));
  traps = false;
  const instances = memories.length;
  assert.equal(codec.decompressText(codec.compress(texts[0])), texts[0]);
  assert.equal(memories.length, instances + 1);
});
