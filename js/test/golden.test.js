// Every golden file decodes. docs/testing.md describes their manifests.

import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { Dictionary, decompressFrame } from "../dist/index.js";
import { ENGLISH, EVENTS, read, root } from "./support.js";

test("the links that release 1.1 wrote open", async () => {
  const english = await Dictionary.load(read(ENGLISH));
  const events = await Dictionary.load(read(EVENTS));
  const rows = new TextDecoder().decode(read("tests/golden/v1.1/links.tsv")).split("\n");
  assert.equal(rows.slice(1, -1).length, 12);
  for (const [name, method, link, text] of rows.slice(1, -1).map((row) => row.split("\t"))) {
    assert.equal((name === "en-1" ? english : events).codec(method).fromUrl(link), text);
  }
});

for (const release of readdirSync(join(root, "tests/golden"))) {
  test(`the golden files of ${release} decode`, async () => {
    const golden = (name) => read(`tests/golden/${release}/${name}`);
    const rows = new TextDecoder().decode(golden("manifest.tsv")).trim().split("\n").slice(1);
    assert.ok(rows.length > 0);
    const loaded = new Map();
    for (const [file, form, name, method, model, text] of rows.map((row) => row.split("\t"))) {
      if (!loaded.has(name)) {
        const bytes = name.endsWith(".syld")
          ? golden(name)
          : read(`dictionaries/${name}/${name}.syld`);
        loaded.set(name, await Dictionary.load(bytes));
      }
      const dictionary = loaded.get(name);
      if (form === "raw") {
        const codec = await dictionary.loadCodec(method);
        assert.equal(await dictionary.loadCodec(Number(`0x${model}`)), codec, file);
        assert.deepEqual(codec.decompress(golden(file)), golden(text), file);
      } else {
        const restored = await decompressFrame(golden(file), { dictionaries: [dictionary] });
        assert.deepEqual(restored, golden(text), file);
      }
    }
  });
}
