// The page, in headless Chromium. With SCREENSHOT=1 it also rewrites docs/playground.png.

import assert from "node:assert/strict";
import { join } from "node:path";
import { after, test } from "node:test";
import { gzipSync } from "node:zlib";
import { Dictionary } from "../dist/index.js";
import { ENGLISH, EVENTS, read, root, sentences, utf8 } from "./support.js";
import { launch, serve } from "./web.js";

const [site, browser] = await Promise.all([serve(join(root, "js/playground")), launch()]);
after(() => browser.close().finally(site.close));

/** Runs `use` on a new page, which must meet no error and ask nothing of another host. */
async function withPage(url, use, options = {}) {
  const page = await browser.newPage({ viewport: { width: 820, height: 760 }, ...options });
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("dialog", (dialog) => faults.push(dialog.message()));
  page.on(
    "console",
    (message) => /Content Security/.test(message.text()) && faults.push(message.text()),
  );
  page.on(
    "request",
    (one) =>
      /^(data|blob):/.test(one.url()) || one.url().startsWith(site.url) || faults.push(one.url()),
  );
  await page.goto(url);
  const result = await use(page).finally(() => page.close());
  assert.deepEqual(faults, []);
  return result;
}

const says = (page, id, text) => page.locator(id).filter({ hasText: text }).waitFor();
const shows = (page, text) =>
  page.waitForFunction(
    (text) =>
      !document.getElementById("result").hidden &&
      document.getElementById("tokens").textContent === text,
    text,
  );

async function type(page, text) {
  await page.fill("#text", text);
  await shows(page, text);
}

async function linkOf(page) {
  await page.click("#share");
  await page.locator("#link").waitFor();
  return page.inputValue("#link");
}

async function drop(page, name, bytes) {
  const dataTransfer = await page.evaluateHandle(
    ([name, bytes]) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([new Uint8Array(bytes)], name));
      return transfer;
    },
    [name, [...bytes]],
  );
  await page.dispatchEvent("#text", "drop", { dataTransfer });
}

test("it shows the language, the tokens by cost, and the size beside gzip's", () =>
  withPage(site.url, async (page) => {
    await says(page, "#status", "Language found: English (en-1)");
    if (process.env.SCREENSHOT)
      await page.locator("main").screenshot({ path: join(root, "docs/playground.png") });
    for (const [code, language] of [
      ["es", "Spanish"],
      ["ja", "Japanese"],
      ["ar", "Arabic"],
    ]) {
      const text = `${sentences(code)[0]} xqzj`;
      const codec = (await Dictionary.builtin(code)).codec();
      await type(page, text);
      await says(page, "#status", `Language found: ${language}`);
      const size = async (id) =>
        Number.parseInt(await page.locator(`#size-${id} td`).last().textContent(), 10);
      assert.deepEqual(
        [await size("text"), await size("ours")],
        [utf8(text).length, codec.compress(text).length],
      );
      assert.ok(Math.abs((await size("gzip")) - gzipSync(text).length) <= 5);

      const tokens = codec.explain(text);
      const spans = page.locator("#tokens span");
      assert.deepEqual(
        await spans.allTextContents(),
        tokens.map((token) => token.text),
      );
      const colours = await spans.evaluateAll((all) =>
        all.map((one) => getComputedStyle(one).backgroundColor),
      );
      const rates = tokens.map((token) => token.bits / token.byteLength);
      assert.notEqual(
        colours[rates.indexOf(Math.min(...rates))],
        colours[rates.indexOf(Math.max(...rates))],
      );
    }
    await page.fill("#text", "");
    await page.locator("#result").waitFor({ state: "hidden" });
  }));

test("a text stays text, typed or from a link, and reaches no server", async () => {
  const text =
    '<img src=x onerror="alert(1)"></textarea><script>alert(2)</script>\n&amp; $& \u202egnp 😀';
  const check = async (page) => {
    await shows(page, text);
    await page.locator("#tokens span").first().hover();
    assert.equal(await page.inputValue("#text"), text);
    assert.equal(
      await page.locator("body img, body script, #tokens span *, #token-note *").count(),
      0,
    );
  };
  const link = await withPage(site.url, async (page) => {
    await page.fill("#text", text);
    await check(page);
    return linkOf(page);
  });
  await withPage(link, check);
  assert.ok(site.requests.every((request) => /^[\w/.-]*$/.test(request)));
});

test("a damaged link says so, and a sound one opens in the same page", () =>
  withPage(`${site.url}#text=%3Cimg%3E&dictionary=en-1`, async (page) => {
    await says(page, "#problem", "Cannot open this link: the link is damaged");
    assert.equal(await page.inputValue("#text"), "");
    const codec = (await Dictionary.builtin("en")).codec();
    const bomb = codec.toUrl("a".repeat(1_100_000), { maxLength: Infinity });
    for (const [hash, problem] of [
      [`text=${codec.toUrl("cut")}`, "cut short"],
      [`text=${bomb}&dictionary=en-1`, "longer than"],
      ["text=AA&dictionary=<img src=x>", "no known dictionary"],
    ]) {
      await page.evaluate((hash) => location.assign(`#${hash}`), hash);
      await says(page, "#problem", problem);
    }
    await page.goto(`${site.url}#text=${codec.toUrl("See you at six")}&dictionary=en-1`);
    await shows(page, "See you at six");
    assert.equal(await page.textContent("#problem"), "");
  }));

test("a dropped file is used, and a link that needs it waits for it", async () => {
  const text = new TextDecoder().decode(read("tests/golden/v1.1/texts/event"));
  const size = (await Dictionary.load(read(EVENTS))).codec("structured").compress(text).length;
  const link = await withPage(site.url, async (page) => {
    await type(page, text);
    await drop(page, "<b>notes.syld", utf8("not a dictionary"));
    await says(page, "#problem", "Cannot use <b>notes.syld: not a Syllabary dictionary");
    await drop(page, "<i>events.syld", read(EVENTS));
    await says(page, "#status", "Dictionary: <i>events.syld");
    await says(page, "#size-ours", `${size} bytes`);
    assert.equal(await page.inputValue("#method"), "structured");
    return linkOf(page);
  });
  await withPage(link, async (page) => {
    await says(page, "#problem", "model 5fcc67c7");
    await drop(page, "events.syld", read(EVENTS));
    await shows(page, text);
  });
});

test("everything works by keyboard", () =>
  withPage(site.url, async (page) => {
    const text = "The ferry left at seven.";
    const whole = await Dictionary.load(read(ENGLISH));
    const tabTo = async (id, key = "Tab") => {
      await page.keyboard.press(key);
      assert.equal(await page.evaluate(() => document.activeElement.id), id);
    };
    await says(page, "#status", "English");
    await tabTo("text");
    await page.keyboard.press("ControlOrMeta+A");
    await page.keyboard.type(text);
    await shows(page, text);
    await tabTo("dictionary");
    await page.keyboard.press("ArrowDown");
    await says(page, "#status", "Dictionary: Arabic (ar-1)");
    await tabTo("method");
    const chooser = page.waitForEvent("filechooser");
    await tabTo("open");
    await page.keyboard.press("Enter");
    await (await chooser).setFiles(join(root, ENGLISH));
    await says(page, "#status", "Dictionary: en-1.syld");
    await tabTo("method", "Shift+Tab");
    await page.keyboard.press("ArrowUp");
    await says(page, "#size-ours", `${whole.codec("fast").compress(text).length} bytes`);
    await tabTo("open");
    await tabTo("share");
    await page.keyboard.press("Space");
    await page.locator("#link:focus").waitFor();
    await tabTo("tokens");
    for (const key of ["End", "Home", "ArrowRight"]) await page.keyboard.press(key);
    await says(page, "#token-note", `"${whole.codec("fast").explain(text)[1].text}"`);
    await says(page, "#token-note", "in 16 bits");
  }));

test("nothing is wider than a phone", () =>
  withPage(
    site.url,
    async (page) => {
      await type(
        page,
        `${"Donaudampfschifffahrt".repeat(100)} ${" ".repeat(200)}${sentences("de")[0]}`,
      );
      await drop(page, `${"long".repeat(40)}.syld`, read(EVENTS));
      await says(page, "#status", "longlong");
      await linkOf(page);
      const tooWide = await page.evaluate(() =>
        [...document.querySelectorAll("main *")]
          .filter((one) => one.getBoundingClientRect().right > 320)
          .map((one) => one.id || one.tagName),
      );
      assert.deepEqual(tooWide, []);
      assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 320);
    },
    { viewport: { width: 320, height: 640 }, isMobile: true, hasTouch: true },
  ));

test("a language that arrives late does not overwrite a later result, and a failure is shown", () =>
  withPage(site.url, async (page) => {
    await says(page, "#status", "English");
    let release;
    const held = new Promise((resolve) => {
      release = resolve;
    });
    site.answer = async (path, response) => {
      if (path.endsWith("ko-1.balanced.syld")) await held;
      return path.endsWith("hi-1.balanced.syld") && response.writeHead(503).end();
    };
    await page.fill("#text", sentences("ko")[0]);
    await says(page, "#status", "Loading the dictionary");
    await type(page, sentences("en")[0]);
    const arrived = page.waitForEvent("requestfinished", (one) =>
      one.url().endsWith("ko-1.balanced.syld"),
    );
    release();
    await arrived;
    await page.evaluate(async () =>
      (await import("./syllabary/index.js")).Dictionary.builtin("ko"),
    );
    assert.equal(await page.textContent("#tokens"), sentences("en")[0]);

    await page.fill("#text", sentences("hi")[0]);
    await says(page, "#problem", "hi-1.balanced.syld: the server answers 503");
    site.answer = () => false;
  }));

test("the field, the address and a link never stand for different texts", async () => {
  const codec = (await Dictionary.builtin("fr")).codec();
  const linkTo = (text) => `${site.url}#text=${codec.toUrl(text)}&dictionary=fr-1`;
  const text = "Nous partons demain matin.\r\nÀ bientôt, les amis.";
  let release;
  const held = new Promise((resolve) => {
    release = resolve;
  });
  site.answer = (path) => path.endsWith("fr-1.balanced.syld") && held;
  await withPage(linkTo(text), async (page) => {
    await says(page, "#status", "Opening the link");
    assert.deepEqual([await page.inputValue("#text"), await page.isEditable("#text")], ["", false]);
    release(false);
    await shows(page, text);
    assert.equal(await linkOf(page), linkTo(text));

    await type(page, "Nous partons ce soir.");
    assert.equal(page.url(), site.url);
    assert.equal(await linkOf(page), page.url());

    await page.goto(`${site.url}#text=!&dictionary=fr-1`);
    await says(page, "#problem", "damaged");
    assert.deepEqual(
      [await page.inputValue("#text"), await page.isVisible("#result")],
      ["", false],
    );
  });
  site.answer = () => false;
});
