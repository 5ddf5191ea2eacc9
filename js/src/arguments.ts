/** Checks what callers pass. Nothing is coerced, since a text that changes on the way in is lost. */

import { SyllabaryError } from "./errors.js";

/** A `Uint8Array` with an `ArrayBuffer` of its own, spelt so that any TypeScript takes it. */
export type Bytes = ReturnType<Uint8Array["slice"]>;

/** A `Uint8Array`, a `Buffer`, any other view, or an `ArrayBuffer`. */
export type BytesLike = ArrayBufferView | ArrayBufferLike;

/** Bytes, or a string, which stands for its UTF-8. */
export type Input = string | BytesLike;

/** How hard `structured` searches for a short record. Other methods ignore it. */
export type Effort = "quick" | "thorough";

/** A limit on what is decompressed. */
export interface Limit {
  /** The most bytes of text to accept. A few bytes can stand for gigabytes. */
  maxLength?: number;
}

/** The limit for a text that is returned whole. */
export const MAX_LENGTH = 256 << 20;

export function kindOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice("[object ".length, -1);
}

export function isBytes(value: unknown): value is BytesLike {
  return ArrayBuffer.isView(value) || /^(Shared)?ArrayBuffer$/.test(kindOf(value));
}

/** The bytes of `value`, not copied. */
export function asBytes(value: BytesLike, what: string): Uint8Array {
  // A view of a detached buffer has no length. Making another view of it throws, as it should.
  if (value instanceof Uint8Array && value.length > 0) return value;
  if (!isBytes(value)) throw new TypeError(`${what} must be bytes, not ${kindOf(value)}`);
  return ArrayBuffer.isView(value)
    ? new Uint8Array(value.buffer, value.byteOffset, value.byteLength)
    : new Uint8Array(value);
}

/** A string that UTF-8 can hold. */
export function asText(value: string, what: string): string {
  asString(value, what);
  if (value.isWellFormed?.() ?? !/\p{Surrogate}/u.test(value)) return value;
  const at = value.search(/\p{Surrogate}/u);
  throw new SyllabaryError(
    "NOT_TEXT",
    `${what} has a lone surrogate at index ${at}, which UTF-8 cannot hold; use toWellFormed()`,
  );
}

export function asString(value: string, what: string): string {
  if (typeof value === "string") return value;
  throw new TypeError(`${what} must be a string, not ${kindOf(value)}`);
}

export function asInput(value: Input): string | Uint8Array {
  if (typeof value === "string") return asText(value, "the text");
  if (isBytes(value)) return asBytes(value, "the text");
  throw new TypeError(`the text must be a string or bytes, not ${kindOf(value)}`);
}

/** The bytes of `value`, in a copy that its owner cannot change while a promise is pending. */
export function copyOf(value: string | Uint8Array): Bytes {
  return typeof value === "string" ? new TextEncoder().encode(value) : new Uint8Array(value);
}

/** Refuses a bare value and a misspelt name, either of which would be ignored in silence. */
export function asOptions<T extends object>(
  options: T | undefined,
  names: readonly (keyof T)[],
): Partial<T> {
  if (options === undefined) return {};
  if (kindOf(options) !== "Object") {
    throw new TypeError(`the options must be an object, not ${kindOf(options)}`);
  }
  const unknown = Object.keys(options).find((name) => !names.includes(name as keyof T));
  if (unknown === undefined) return options;
  throw new TypeError(`no option is named ${JSON.stringify(unknown)}; try ${names.join(", ")}`);
}

export function maxLengthOf(options: Limit | undefined, fallback: number): number {
  if (options === undefined) return fallback;
  const maxLength = asOptions(options, ["maxLength"]).maxLength ?? fallback;
  if (maxLength >= 0 && (Number.isInteger(maxLength) || maxLength === Infinity)) return maxLength;
  throw new SyllabaryError("BAD_OPTION", "maxLength must be a whole number of bytes, or Infinity");
}

export function asEffort(effort: Effort): Effort {
  if (effort === "quick" || effort === "thorough") return effort;
  throw new SyllabaryError("BAD_OPTION", 'the effort must be "quick" or "thorough"');
}
