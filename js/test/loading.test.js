import assert from "node:assert/strict";
import { copyFileSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, relative } from "node:path";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import { Dictionary, decompressFrame, setAssetFolder } from "../dist/index.js";
import { failure, read, root, SAMPLE, syl } from "./support.js";
import { serve } from "./web.js";

const site = await serve(root);
after(site.close);
setAssetFolder(`${site.url}js/dist/assets`);
const fetched = () =>
  site.requests
    .splice(0)
    .map((path) => path.split("/").at(-1))
    .sort();

test("a failed fetch names its file and its cause, and is tried again", async () => {
  site.answer = (_, response) => response.writeHead(503).end();
  await assert.rejects(Dictionary.load(read(SAMPLE)), (error) => {
    assert.match(error.message, /records\.wasm: the server answers 503/);
    return error.code === "LOAD_FAILED" && error.cause instanceof Error;
  });
  site.answer = (_, response) => response.end("<!doctype html>");
  await assert.rejects(Dictionary.load(read(SAMPLE)), failure("LOAD_FAILED", /records\.wasm/));
  site.answer = (path, response) => path.endsWith(".syld") && response.end("<!doctype html>");
  await assert.rejects(
    Dictionary.builtin("es"),
    failure("BAD_DICTIONARY", /es-1\.balanced\.syld: not a/),
  );
  site.answer = () => false;
  assert.equal((await Dictionary.builtin("es")).name, "es-1");
});

test("each file is fetched once, when it is first needed", async () => {
  fetched();
  const [one, other] = await Promise.all([Dictionary.builtin("fr"), Dictionary.builtin("fr-1")]);
  assert.equal(one, other);
  assert.equal(one.codec(), other.codec("balanced"));
  assert.deepEqual(fetched(), ["fr-1.balanced.syld"]);
  await decompressFrame(syl([], "Завтра мы поедем на дачу, если не будет дождя."));
  assert.deepEqual(fetched(), ["full.wasm", "ru-1.balanced.syld"]);
  await Dictionary.choose("明日の午後に市場へ行きます。");
  assert.deepEqual(fetched(), ["hints.bin", "ja-1.balanced.syld"]);
});

test("a dictionary loads from bytes, a blob, a URL or a path", async () => {
  const folder = mkdtempSync(join(tmpdir(), "syllabary-"));
  after(() => rmSync(folder, { recursive: true }));
  const path = join(folder, "100% č#?\\.syld");
  copyFileSync(join(root, SAMPLE), path);
  const url = site.url + SAMPLE;
  const bytes = read(SAMPLE);
  const sources = [bytes.buffer, new Blob([bytes]), url, new URL(url), pathToFileURL(path)];
  for (const source of [...sources, path, relative(".", path)]) {
    assert.equal((await Dictionary.load(source)).codec().modelId, 0x8976dcf9);
  }
  await assert.rejects(Dictionary.load("none.syld"), failure("LOAD_FAILED", /none\.syld.*ENOENT/));

  const pending = Dictionary.load(bytes);
  bytes.fill(0);
  assert.equal((await pending).codec("fast").modelId, 0x4f2d81fb);
});
