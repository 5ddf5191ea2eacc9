/** Reads files: with `fetch`, or from the disk in Node. */

import type { Bytes } from "./arguments.js";
import { ASSETS } from "./assets.js";
import { SyllabaryError } from "./errors.js";

let assetFolder: URL | undefined;

/**
 * Says where the files of the package's `dist/assets` folder are served from. Call it first, and
 * only if they are not where the package or your bundler has put them.
 */
export function setAssetFolder(folder: string | URL): void {
  const url = resolve(folder);
  if (!url.pathname.endsWith("/")) url.pathname += "/";
  assetFolder = url;
}

/** Where one of the package's own files is. */
export function assetUrl(name: string): URL {
  try {
    return assetFolder ? new URL(name, assetFolder) : (ASSETS[name] as () => URL)();
  } catch (cause) {
    const message = `cannot tell where ${name} is in this bundle; call setAssetFolder()`;
    throw new SyllabaryError("LOAD_FAILED", message, { cause });
  }
}

interface Host {
  document?: { baseURI: string };
  location?: { href: string };
  process?: { cwd(): string };
}

/** A string that is no URL is relative to the page, or in Node is a path. */
export function resolve(place: string | URL): URL {
  // A scheme has two letters or more, which tells it from a Windows drive.
  if (typeof place !== "string" || /^[a-z][a-z\d+.-]+:/i.test(place)) return new URL(place);
  const { document, location, process } = globalThis as Host;
  const page = document?.baseURI ?? location?.href;
  if (page !== undefined || process === undefined) return new URL(place, page);

  const folder = process.cwd();
  const spell = (path: string): string => {
    const slashed = folder.startsWith("/") ? path : path.replaceAll("\\", "/");
    return slashed.replace(/[^/:]+/g, encodeURIComponent).replace(/^[a-z]:/i, "/$&");
  };
  const path = spell(place);
  return new URL(path.startsWith("/") ? path : `./${path}`, `file://${spell(folder)}/`);
}

export async function read(url: URL): Promise<Bytes> {
  try {
    if (url.protocol === "file:" && (globalThis as Host).process) {
      // A variable, so that no bundler looks for the module.
      const name = "node:fs/promises";
      const fs = await import(/* webpackIgnore: true */ /* @vite-ignore */ name);
      return new Uint8Array(await fs.readFile(url));
    }
    const response = await fetch(url);
    if (!response.ok) throw new Error(`the server answers ${response.status}`);
    return new Uint8Array(await response.arrayBuffer());
  } catch (cause) {
    throw loadFailure(url, cause);
  }
}

export function loadFailure(url: URL, cause: unknown): SyllabaryError {
  const reason = (cause as Error | undefined)?.message ?? cause;
  return new SyllabaryError("LOAD_FAILED", `cannot load ${nameOf(url)}: ${reason}`, { cause });
}

/** A URL for a message. A `data:` URL is its own contents. */
export function nameOf(url: URL): string {
  return url.protocol === "data:" ? "a data: URL" : url.href;
}

/** Calls `load` once, however many callers wait for it, and again only after it has failed. */
export function once<T>(load: () => Promise<T>): () => Promise<T> {
  let pending: Promise<T> | undefined;
  return () => {
    pending ??= load().catch((error: unknown) => {
      pending = undefined;
      throw error;
    });
    return pending;
  };
}
