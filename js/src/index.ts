/**
 * Syllabary compresses short text with a dictionary trained on its language.
 *
 * ```js
 * const dictionary = await Dictionary.builtin("en");
 * const codec = dictionary.codec("balanced");
 * codec.decompressText(codec.compress("See you at six"));
 * ```
 */

export type { Bytes, BytesLike, Effort, Input, Limit } from "./arguments.js";
export type { Codec } from "./codec.js";
export { type Builtin, type CodecOptions, Dictionary, type Method } from "./dictionary.js";
export { type ErrorCode, SyllabaryError } from "./errors.js";
export { setAssetFolder } from "./files.js";
export {
  type CompressOptions,
  compressFrame,
  type DecompressOptions,
  decompressFrame,
} from "./frames.js";
export {
  type CompressionStreamOptions,
  FrameCompressionStream,
  FrameDecompressionStream,
} from "./streams.js";
export type { Token } from "./tokens.js";
