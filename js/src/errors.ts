/** The one error type for bad data. A value of the wrong type gives a `TypeError` instead. */

/** Why a call failed. A later release may add codes. */
export type ErrorCode =
  /** A record, a frame or a link is altered or cut short, or is no frame or link at all. */
  | "DAMAGED"
  /** The text is longer than `maxLength`. */
  | "TOO_LONG"
  /** A string has a lone surrogate, or bytes that were asked for as a string are not UTF-8. */
  | "NOT_TEXT"
  /** A dictionary is altered or cut short, or is no dictionary at all. */
  | "BAD_DICTIONARY"
  /** No method or built-in dictionary has this name. */
  | "UNKNOWN_NAME"
  /** No dictionary at hand has the model that is needed. */
  | "MISSING_MODEL"
  /** A later release wrote the data. */
  | "NEWER_VERSION"
  /** An option is out of its range, or the method has no tokens to explain. */
  | "BAD_OPTION"
  /** A file could not be fetched, read or compiled. `cause` has the reason. */
  | "LOAD_FAILED"
  /** WebAssembly ran out of memory, or met a bug. Dictionaries and codecs keep working. */
  | "ABORTED";

/** A failure whose `message` names its cause, and whose `code` is for programs. */
export class SyllabaryError extends Error {
  override readonly name = "SyllabaryError";
  readonly code: ErrorCode;
  /**
   * The shipped dictionary that has the missing model.
   * @internal
   */
  declare shipped?: string;

  constructor(code: ErrorCode, message: string, options?: { cause?: unknown }) {
    super(message, options);
    this.code = code;
  }
}
