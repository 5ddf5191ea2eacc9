/** A record as a string for a URL: base64url without padding (RFC 4648, section 5). */

import { SyllabaryError } from "./errors.js";

/** The default limit on a link's text, in bytes. */
export const MAX_LINK_LENGTH = 1 << 20;

/** A call takes only so many arguments. */
const PIECE = 8192;

export function encodeLink(record: Uint8Array): string {
  let binary = "";
  for (let at = 0; at < record.length; at += PIECE) {
    binary += String.fromCharCode(...record.subarray(at, at + PIECE));
  }
  return btoa(binary).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

/** Takes only what `encodeLink` gives, so that more of the links that are cut short get caught. */
export function decodeLink(link: string): Uint8Array {
  const stray = link.search(/[^\w-]/);
  if (stray >= 0) throw damaged(`it has a stray character at index ${stray}`);
  if (link.length % 4 === 1) throw damaged("it is cut short");
  const binary = atob(link.replaceAll("-", "+").replaceAll("_", "/"));
  const record = new Uint8Array(binary.length);
  for (let at = 0; at < record.length; at++) record[at] = binary.charCodeAt(at);
  const tail = record.subarray(record.length - (record.length % 3));
  if (!link.endsWith(encodeLink(tail))) throw damaged("it is cut short");
  return record;
}

function damaged(cause: string): SyllabaryError {
  return new SyllabaryError("DAMAGED", `the link is damaged: ${cause}`);
}
