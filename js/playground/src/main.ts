/** Connects the page's controls to the package. */

import { type Codec, Dictionary, type Method } from "../syllabary/index.js";
import { hasText, makeLink, NeedsFile, openLink } from "./links.js";
import { page } from "./page.js";
import { gzipSize, showSizes } from "./sizes.js";
import { showTokens } from "./tokens.js";

/** The files that the user has opened, by their value in the list of dictionaries. */
const own = new Map<string, Dictionary>();
/** The link in the address waits for its dictionary's file. */
let linkWaits = false;
/** Counts the changes, so that a slow result does not overwrite a later one. */
let changes = 0;
/** The text of the last link. The field shows it with LF for each CR or CRLF. */
let linkText = "";

function currentText(): string {
  return page.text.value === linkText.replace(/\r\n?/g, "\n") ? linkText : page.text.value;
}

/** Runs what the user asked for, and shows its failure. */
async function attempt(what: string, action: () => Promise<void>): Promise<void> {
  try {
    await action();
  } catch (error) {
    page.problem.textContent = `Cannot ${what}: ${(error as Error).message}.`;
  }
}

function findDictionary(text: string): Promise<Dictionary> | Dictionary {
  const { value } = page.dictionary;
  return own.get(value) ?? (value === "" ? Dictionary.choose(text) : Dictionary.builtin(value));
}

/** The codec of the method in the list, or of the nearest that the dictionary has. */
function findCodec(dictionary: Dictionary): Codec {
  const wanted = [page.method.value, "structured", "balanced", ...dictionary.methods] as Method[];
  return dictionary.codec(wanted.find((method) => dictionary.methods.includes(method)));
}

async function refresh(): Promise<void> {
  const [change, text] = [++changes, currentText()];
  page.shared.hidden = true;
  if (text === "") return showNothing("");
  const slow = setTimeout(() => change === changes && showNothing("Loading the dictionary…"), 400);
  await attempt("compress this text", async () => {
    try {
      const bytes = new TextEncoder().encode(text);
      const [dictionary, gzip] = await Promise.all([findDictionary(text), gzipSize(bytes)]);
      if (change === changes) show(text, bytes.length, gzip, dictionary);
    } catch (error) {
      if (change !== changes) return;
      showNothing("");
      throw error;
    } finally {
      clearTimeout(slow);
    }
  });
}

function showNothing(status: string): void {
  page.result.hidden = true;
  page.status.textContent = status;
}

function show(text: string, size: number, gzip: number, dictionary: Dictionary): void {
  const codec = findCodec(dictionary);
  const record = codec.compress(text);
  if (codec.decompressText(record) !== text) throw new Error("it did not come back as it was");
  if (Array.from(page.method.options, ({ value }) => value).join() !== dictionary.methods.join()) {
    page.method.replaceChildren(...dictionary.methods.map((method) => new Option(method)));
  }
  page.method.value = codec.method;
  const status =
    page.dictionary.value === ""
      ? `Language found: ${dictionary.language} (${dictionary.name})`
      : `Dictionary: ${page.dictionary.selectedOptions[0]?.text}`;
  // A screen reader speaks every change.
  if (page.status.textContent !== status) page.status.textContent = status;
  showSizes(size, gzip, record.length);
  showTokens(codec.explain(text));
  page.result.hidden = false;
}

async function readLink(): Promise<void> {
  const { hash } = location;
  page.problem.textContent = "";
  linkWaits = false;
  page.text.readOnly = hasText(hash);
  if (hasText(hash)) {
    // What is in the field must not pass for the link's text, and what is typed now would be lost.
    page.text.value = "";
    changes++;
    showNothing("Opening the link…");
    await attempt("open this link", async () => {
      try {
        const text = await openLink(hash, own.values());
        if (hash === location.hash) page.text.value = linkText = text;
      } catch (error) {
        if (hash !== location.hash) return;
        linkWaits = error instanceof NeedsFile;
        throw error;
      }
    });
    if (hash !== location.hash) return;
    page.text.readOnly = false;
  }
  await refresh();
}

async function openFile(file: File | undefined): Promise<void> {
  if (file === undefined) return;
  page.problem.textContent = "";
  await attempt(`use ${file.name}`, async () => {
    const dictionary = await Dictionary.load(file);
    if (dictionary.methods.length === 0) {
      throw new Error("it has no model for fast, balanced, best or structured");
    }
    const value = `own ${own.size}`;
    own.set(value, dictionary);
    page.dictionary.add(new Option(file.name, value, false, true), 1);
    page.method.selectedIndex = -1;
    await (linkWaits ? readLink() : refresh());
  });
}

async function share(): Promise<void> {
  page.problem.textContent = "";
  await attempt("make a link", async () => {
    const text = currentText();
    const dictionary = await findDictionary(text);
    if (page.text.readOnly || text !== currentText()) return;
    page.link.value = makeLink(text, dictionary, findCodec(dictionary));
    history.replaceState(null, "", page.link.value);
    const needs = dictionary.name === null ? " Whoever opens it needs your .syld file too." : "";
    page.linkNote.textContent = `This link holds the text.${needs}`;
    page.shared.hidden = false;
    page.link.focus();
    page.link.select();
    // Only a secure page has a clipboard, and it may refuse. The link is selected in any case.
    const isCopied = await navigator.clipboard?.writeText(page.link.value).then(
      () => true,
      () => false,
    );
    if (isCopied) page.linkNote.textContent = `This link holds the text, and is copied.${needs}`;
  });
}

function edit(): void {
  page.problem.textContent = "";
  linkWaits = false;
  void refresh();
}

const hasFiles = (event: DragEvent): boolean =>
  event.dataTransfer?.types.includes("Files") ?? false;

const byLanguage = [...Dictionary.builtins].sort((a, b) => a.language.localeCompare(b.language));
page.dictionary.append(
  ...byLanguage.map((one) => new Option(`${one.language} (${one.name})`, one.name)),
);

page.text.addEventListener("input", () => {
  // The address must not hold another text than the field.
  if (location.hash !== "") history.replaceState(null, "", location.pathname + location.search);
  edit();
});
page.dictionary.addEventListener("change", edit);
page.method.addEventListener("change", edit);
page.share.addEventListener("click", share);
page.open.addEventListener("click", () => page.file.click());
page.file.addEventListener("change", () => {
  void openFile(page.file.files?.[0]);
  page.file.value = "";
});
addEventListener("hashchange", readLink);
addEventListener("dragover", (event) => {
  if (!hasFiles(event)) return;
  event.preventDefault();
  document.body.classList.add("dropping");
});
addEventListener("dragleave", () => document.body.classList.remove("dropping"));
addEventListener("drop", (event) => {
  if (!hasFiles(event)) return;
  event.preventDefault();
  document.body.classList.remove("dropping");
  void openFile(event.dataTransfer?.files[0]);
});

showNothing("Loading…");
void readLink();
