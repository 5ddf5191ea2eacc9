// The packed tarball, installed outside the checkout, works where its manual says that it does.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import {
  copyFileSync,
  cpSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { promisify } from "node:util";
import { gzipSync } from "node:zlib";
import * as esbuild from "esbuild";
import * as vite from "vite";
import webpack from "webpack";
import { EVENTS, root, syl } from "./support.js";
import { launch, serve } from "./web.js";

const folder = mkdtempSync(join(tmpdir(), "syllabary-"));
const at = (...names) => join(folder, ...names);
const run = (command, ...flags) => execFileSync(command, flags, { cwd: folder, encoding: "utf8" });
const { version } = JSON.parse(readFileSync(join(root, "js/package.json")));
writeFileSync(at("package.json"), '{ "type": "module" }');
run(
  "npm",
  "install",
  "--offline",
  "--no-audit",
  "--no-fund",
  join(root, `js/syllabary-${version}.tgz`),
);
const assets = at("node_modules/syllabary/dist/assets");

const browser = await launch();
after(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
});

const JOB = `
  const codec = (await syllabary.Dictionary.builtin("en")).codec("balanced");
  const frame = await syllabary.compressFrame("Nos vemos mañana a las seis.");
  const stream = new Blob([frame]).stream().pipeThrough(new syllabary.FrameDecompressionStream());
  const link = codec.toUrl("See you at six");
  console.log("result", link.length < 14, codec.fromUrl(link), await new Response(stream).text());
`;
const RESULT = "result true See you at six Nos vemos mañana a las seis.";
const program = (from, setup = "") =>
  `import * as syllabary from "${from}"; ${setup} (async () => { ${JOB} })();`;
const pageOf = (script) =>
  `<!doctype html><meta charset="utf-8"><script type="module" ${script}</script>`;
writeFileSync(at("main.js"), program("syllabary"));

async function visit(url) {
  const page = await browser.newPage();
  const failed = new Promise((_, reject) => page.on("pageerror", reject));
  const printed = page.waitForEvent("console", (message) => message.text().startsWith("result"));
  await page.goto(url);
  assert.equal((await Promise.race([printed, failed])).text(), RESULT);
  await page.close();
}

async function visitFolder(path) {
  const site = await serve(path);
  await visit(site.url).finally(site.close);
  const dictionaries = site.requests.filter((request) => request.endsWith(".syld"));
  assert.ok(dictionaries.length >= 2 && dictionaries.length <= 4, dictionaries.join());
}

test("the WebAssembly that records need takes at most 120 kB gzipped", () => {
  const size = gzipSync(readFileSync(join(assets, "records.wasm"))).length;
  assert.ok(size <= 120_000, `${size} bytes`);
});

test("in Node, from a module and from CommonJS", () => {
  writeFileSync(at("main.cjs"), `import("syllabary").then(async (syllabary) => { ${JOB} });`);
  for (const file of ["main.js", "main.cjs"]) assert.equal(run("node", file).trim(), RESULT);
});

test("the manual's examples run, and their types check", () => {
  copyFileSync(join(root, EVENTS), at("events.syld"));
  writeFileSync(at("notes.txt"), "Water the plants on Friday.");
  const files = [];
  for (const page of ["docs/javascript.md", "js/README.md", "README.md"]) {
    const blocks = [...readFileSync(join(root, page), "utf8").matchAll(/^```js\n(.*?)^```/gms)];
    for (const [, code] of blocks) {
      writeFileSync(at("example.js"), code);
      // Node's own modules have no types here.
      if (!code.includes('"node:')) {
        files.push(`example-${files.length}.ts`);
        writeFileSync(at(files.at(-1)), code);
      }
      const printed = [...code.matchAll(/console\.log\(.*\/\/ (.*)/g)].map(
        ([, line]) => `${line}\n`,
      );
      assert.equal(run("node", "example.js"), printed.join(""), code);
    }
  }
  assert.ok(files.length >= 5);
  assert.equal(
    Buffer.from(syl(["-d", at("notes.txt.syl")])).toString(),
    "Water the plants on Friday.",
  );
  writeFileSync(
    at("wrong.ts"),
    `import { Dictionary } from "syllabary";
     const dictionary = await Dictionary.builtin("en");
     // @ts-expect-error
     dictionary.codec("zip");
     // @ts-expect-error
     dictionary.codec().decompress("a string");
     // @ts-expect-error
     dictionary.resident;`,
  );
  const tsc = join(root, "js/node_modules/.bin/tsc");
  for (const module of ["nodenext", "preserve"]) {
    run(
      tsc,
      "--noEmit",
      "--strict",
      "--target",
      "es2022",
      "--module",
      module,
      "wrong.ts",
      ...files,
    );
  }
});

test("in a plain module script", async () => {
  writeFileSync(at("index.html"), pageOf(`>${program("./node_modules/syllabary/dist/index.js")}`));
  await visitFolder(folder);
});

test("with Vite, built and in its development server", async () => {
  writeFileSync(at("index.html"), pageOf('src="/main.js">'));
  const config = { root: folder, logLevel: "error", configFile: false };
  await vite.build({ ...config, build: { outDir: "vite" } });
  await visitFolder(at("vite"));
  const server = await vite.createServer({ ...config, server: { host: "127.0.0.1", port: 0 } });
  await server.listen();
  await visit(server.resolvedUrls.local[0]).finally(() => server.close());
});

test("with webpack", async () => {
  const config = { context: folder, entry: "./main.js", mode: "production", performance: false };
  const stats = await promisify(webpack)({ ...config, output: { path: at("webpack") } });
  assert.ok(!stats.hasErrors() && !stats.hasWarnings(), stats.toString());
  writeFileSync(
    at("webpack/index.html"),
    '<!doctype html><meta charset="utf-8"><script src="main.js"></script>',
  );
  await visitFolder(at("webpack"));
});

test("with esbuild, which copies no files", async () => {
  mkdirSync(at("esbuild"));
  cpSync(assets, at("esbuild/static"), { recursive: true });
  writeFileSync(at("own.js"), program("syllabary", 'syllabary.setAssetFolder("static");'));
  await esbuild.build({
    entryPoints: [at("own.js")],
    bundle: true,
    outfile: at("esbuild/main.js"),
  });
  writeFileSync(at("esbuild/index.html"), pageOf('src="main.js">'));
  await visitFolder(at("esbuild"));
});
