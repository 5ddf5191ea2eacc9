/*
 * Syllabary compresses short text with a dictionary trained on its language.
 * This header is for C99 and C++. Build with `pkg-config --cflags --libs syllabary`.
 *
 *     syl_dictionary *dictionary; syl_codec *codec; size_t written;
 *     syl_dictionary_builtin("en", &dictionary);
 *     syl_codec_new(dictionary, "balanced", &codec);
 *     syl_compress(codec, text, text_len, out, capacity, &written);
 *     syl_decompress(codec, record, record_len, out, capacity, &written);
 *     syl_codec_free(codec); syl_dictionary_free(dictionary);
 *
 * Errors
 *   Every call that can fail returns a syl_status, and syl_last_error then has its message. A call
 *   that fails sets the handle that it would have made to NULL, and the length that it would have
 *   given to 0. No Rust panic crosses this interface. If memory runs out, the process aborts.
 *
 * Pointers
 *   A null pointer gives SYL_ERROR_NULL_POINTER. There are three exceptions: a buffer whose length
 *   is 0 may be null, so may a progress callback and its context, and freeing NULL does nothing.
 *   Any other pointer must be valid for the length that comes with it, and a string must end in a
 *   zero byte. Only syl_dictionary_borrow keeps a pointer after it returns.
 *
 * Output buffers
 *   If a record, a text or a batch does not fit, the call gives SYL_ERROR_BUFFER_TOO_SMALL and sets
 *   `*written` to the capacity that it needs. So a null `out` with a capacity of 0 asks for the size.
 *   A call may overwrite all `capacity` bytes, also past `*written` and also when it fails. An output
 *   may overlap no other argument.
 *
 * Threads
 *   Threads may share dictionaries, queries and codecs, but no codec during a syl_codec_set_ call.
 *   An encoder, a decoder or a trainer may move between threads, but serves one at a time. Free a
 *   handle only when no other call is using it. There is nothing to initialise, and the library
 *   starts threads only to train, or where a _set_threads call asks for them. Give a
 *   calling thread 256 KiB of stack or more.
 *
 * Generated from capi/src by capi/tests/header.rs. Under the MIT or the Apache-2.0 licence.
 */

#ifndef SYLLABARY_H
#define SYLLABARY_H

#include <stddef.h>
#include <stdint.h>

/**
 * One method, prepared with one dictionary's model. Any number of threads may use it at once, but
 * none while a syl_codec_set_ call changes it.
 */
typedef struct syl_codec syl_codec;

/**
 * Decompresses a stream of one frame, or several in a row. It gives out no byte before its block's
 * checksum has matched. One thread at a time may use it.
 *
 *     syl_decoder_new, then any syl_decoder_set_max_len and syl_decoder_add_dictionary calls
 *     for each piece of input:  syl_decoder_write, then syl_decoder_read until it gives 0 bytes
 *     at the end:               syl_decoder_finish
 *
 * It finds the built-in dictionaries by itself.
 */
typedef struct syl_decoder syl_decoder;

/**
 * The models trained on one language or one kind of record. It never changes, and any number of
 * threads may use it at once.
 */
typedef struct syl_dictionary syl_dictionary;

/**
 * Compresses a stream into one frame: the format of .syl files, which names its models and has
 * checksums. One thread at a time may use it.
 *
 *     syl_encoder_new, then any syl_encoder_set_ and syl_encoder_add_dictionary calls
 *     for each piece of text:  syl_encoder_write, then syl_encoder_read until it gives 0 bytes
 *     at the end:              syl_encoder_finish, then syl_encoder_read until it gives 0 bytes
 *
 * By default it chooses a built-in dictionary and a method for each block.
 */
typedef struct syl_encoder syl_encoder;

/**
 * A test for the records of one codec. Its answer is always that of decompressing a record and
 * then comparing bytes, but most take much less time. It has the limit and the threads that the
 * codec had when the query was made, and may outlive the codec. Any number of threads may use it at
 * once.
 *
 * An equality or a prefix test reads no more of a record than it needs. So it may answer for one
 * that syl_decompress would refuse as too long, or as damaged further on.
 */
typedef struct syl_query syl_query;

/**
 * Collects samples, and trains a dictionary on them. Equal samples and settings give the bytes
 * that `syl-train` gives. One thread at a time may use it.
 */
typedef struct syl_trainer syl_trainer;

/**
 * What a call returns: SYL_OK, or one of the SYL_ERROR_ codes. A later release may add codes.
 */
typedef int syl_status;

/**
 * Told that `done` of the `total` steps of a stage are over. Any result but 0 cancels the training.
 * It is called on the trainer's own threads, one call at a time. It must return normally, and may
 * not use the trainer. `stage` is valid during the call.
 */
typedef int (*syl_progress)(void *context, const char *stage, size_t done, size_t total);

/**
 * The call succeeded.
 */
#define SYL_OK 0

/**
 * A pointer is null.
 */
#define SYL_ERROR_NULL_POINTER 1

/**
 * A value is out of range, offsets do not describe their buffer, or two buffers overlap.
 */
#define SYL_ERROR_BAD_ARGUMENT 2

/**
 * The result does not fit. `*written` is the capacity that it needs.
 */
#define SYL_ERROR_BUFFER_TOO_SMALL 3

/**
 * The text is longer than the limit of the codec or the decoder.
 */
#define SYL_ERROR_TOO_LONG 4

/**
 * A record or a frame is altered or cut short, or is no frame at all.
 */
#define SYL_ERROR_DAMAGED 5

/**
 * A dictionary is altered or cut short, or is no dictionary at all.
 */
#define SYL_ERROR_BAD_DICTIONARY 6

/**
 * No method, effort or built-in dictionary has this name.
 */
#define SYL_ERROR_UNKNOWN_NAME 7

/**
 * No dictionary at hand has the model that is needed.
 */
#define SYL_ERROR_MISSING_MODEL 8

/**
 * A later release wrote the data.
 */
#define SYL_ERROR_NEWER_VERSION 9

/**
 * A file cannot be read or written, or the system refused a thread or memory.
 */
#define SYL_ERROR_SYSTEM 10

/**
 * There are too few samples to train on, or the size budget is too small for them.
 */
#define SYL_ERROR_CANNOT_TRAIN 11

/**
 * The progress callback stopped the training.
 */
#define SYL_ERROR_CANCELLED 12

/**
 * The call comes too early or too late for this encoder or decoder.
 */
#define SYL_ERROR_BAD_STATE 13

/**
 * A bug in Syllabary. Free the encoder, decoder or trainer that the call was given.
 */
#define SYL_ERROR_INTERNAL 14

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/**
 * A short description of any status. The string is static.
 */
const char *syl_status_message(syl_status status);

/**
 * The full message of the last call that failed on this thread, in UTF-8: the thing, the cause and
 * any way out. It is "" if none has failed. The string is valid until another call fails on this
 * thread, or the thread ends.
 */
const char *syl_last_error(void);

/**
 * The library's version, such as "1.1.0". The string is static.
 */
const char *syl_version(void);

/**
 * Gets a built-in dictionary, such as "en", "es" or "cs-2". A name means the same models in every
 * release. All have "balanced"; most have the other methods only in their .syld file.
 */
syl_status syl_dictionary_builtin(const char *name, struct syl_dictionary **dictionary);

/**
 * Gets the built-in dictionary that suits a text best. A record does not name its dictionary, so
 * store what syl_dictionary_name gives beside it.
 */
syl_status syl_dictionary_choose(const void *text,
                                 size_t text_len,
                                 struct syl_dictionary **dictionary);

/**
 * Reads a .syld file, and verifies its checksum. On Windows the path is in UTF-8.
 */
syl_status syl_dictionary_open(const char *path, struct syl_dictionary **dictionary);

/**
 * Copies the bytes of a .syld file, and verifies their checksum.
 */
syl_status syl_dictionary_from_bytes(const void *data,
                                     size_t len,
                                     struct syl_dictionary **dictionary);

/**
 * As syl_dictionary_from_bytes, but without the copy: for bytes that are embedded or mapped. They
 * must stay as they are until the dictionary is freed, and so is each encoder and decoder that it
 * was added to. A codec does not need them.
 */
syl_status syl_dictionary_borrow(const void *data, size_t len, struct syl_dictionary **dictionary);

/**
 * Gives the full name of a built-in dictionary, such as "es-1", and NULL for any other. The string
 * is valid until the dictionary is freed.
 */
syl_status syl_dictionary_name(const struct syl_dictionary *dictionary, const char **name);

/**
 * Gives the bytes of the dictionary's .syld file. They are valid until the dictionary is freed.
 */
syl_status syl_dictionary_bytes(const struct syl_dictionary *dictionary,
                                const void **data,
                                size_t *len);

/**
 * Writes the dictionary's .syld file, whole or not at all. An earlier file keeps its permissions.
 */
syl_status syl_dictionary_save(const struct syl_dictionary *dictionary, const char *path);

/**
 * Frees a dictionary. Its codecs, encoders and decoders keep working.
 */
void syl_dictionary_free(struct syl_dictionary *dictionary);

/**
 * Makes a codec for "balanced", "fast", "best", "structured" or any other method. The first for a
 * dictionary and a method prepares the model, which takes milliseconds. Later ones share it.
 */
syl_status syl_codec_new(const struct syl_dictionary *dictionary,
                         const char *method,
                         struct syl_codec **codec);

/**
 * Makes the codec that has this model ID, if the dictionary holds its model.
 */
syl_status syl_codec_by_id(const struct syl_dictionary *dictionary,
                           uint32_t model_id,
                           struct syl_codec **codec);

/**
 * Gives the ID of the codec's method and model. Store it beside records if you will ever retrain.
 */
syl_status syl_codec_model_id(const struct syl_codec *codec, uint32_t *model_id);

/**
 * Sets the effort: "quick", the default, or "thorough", with which "structured" takes many times
 * as long to find a shorter record. Either decompresses both. Other methods ignore it.
 */
syl_status syl_codec_set_effort(struct syl_codec *codec, const char *effort);

/**
 * Sets the longest text that one record may decompress to: 1 GiB by default. A few bytes can stand
 * for that much, and measuring a text that does not fit takes its length in memory. So lower the
 * limit for records that you do not trust.
 */
syl_status syl_codec_set_max_len(struct syl_codec *codec, size_t max_len);

/**
 * Sets the threads that a batch is spread over: 1, the caller's, by default, and 0 for every core.
 * They do not change the result.
 */
syl_status syl_codec_set_threads(struct syl_codec *codec, unsigned int threads);

/**
 * Frees a codec.
 */
void syl_codec_free(struct syl_codec *codec);

/**
 * Gives the most bytes that a text of `text_len` bytes compresses to. That is `text_len` + 2,
 * except for a word filter with no back end.
 */
syl_status syl_compress_bound(const struct syl_codec *codec, size_t text_len, size_t *bound);

/**
 * Compresses any bytes to a record of `*written` bytes at `out`. A record has no header and no
 * checksum: store its length, and decompress it with the same dictionary and method.
 */
syl_status syl_compress(const struct syl_codec *codec,
                        const void *text,
                        size_t text_len,
                        void *out,
                        size_t capacity,
                        size_t *written);

/**
 * Decompresses a record to a text of `*written` bytes at `out`, with no zero byte added. A damaged
 * record, or one from another model, gives SYL_ERROR_DAMAGED, SYL_ERROR_TOO_LONG or other text.
 */
syl_status syl_decompress(const struct syl_codec *codec,
                          const void *record,
                          size_t record_len,
                          void *out,
                          size_t capacity,
                          size_t *written);

/**
 * Compresses `count` texts, as syl_compress would one by one. The layout is Arrow's: text i is the
 * bytes of `data` from `offsets[i]` up to `offsets[i + 1]`. The records go to `out` in the same
 * layout, and take `*written` bytes in all.
 *
 * `offsets` and `out_offsets` each have `count` + 1 items. `out_offsets[0]` becomes 0. A capacity of
 * `data_len` + 2 * `count` is always enough, except for a word filter with no back end.
 */
syl_status syl_compress_batch(const struct syl_codec *codec,
                              const void *data,
                              size_t data_len,
                              const int64_t *offsets,
                              size_t count,
                              void *out,
                              size_t capacity,
                              int64_t *out_offsets,
                              size_t *written);

/**
 * Decompresses `count` records, in the layout of syl_compress_batch. The codec's limit holds for
 * each. One record that fails makes the whole batch fail, and the message gives its index.
 */
syl_status syl_decompress_batch(const struct syl_codec *codec,
                                const void *data,
                                size_t data_len,
                                const int64_t *offsets,
                                size_t count,
                                void *out,
                                size_t capacity,
                                int64_t *out_offsets,
                                size_t *written);

/**
 * As syl_compress_batch, with 32-bit offsets. A result of 2 GiB or more gives
 * SYL_ERROR_BAD_ARGUMENT.
 */
syl_status syl_compress_batch32(const struct syl_codec *codec,
                                const void *data,
                                size_t data_len,
                                const int32_t *offsets,
                                size_t count,
                                void *out,
                                size_t capacity,
                                int32_t *out_offsets,
                                size_t *written);

/**
 * As syl_decompress_batch, with 32-bit offsets. A result of 2 GiB or more gives
 * SYL_ERROR_BAD_ARGUMENT.
 */
syl_status syl_decompress_batch32(const struct syl_codec *codec,
                                  const void *data,
                                  size_t data_len,
                                  const int32_t *offsets,
                                  size_t count,
                                  void *out,
                                  size_t capacity,
                                  int32_t *out_offsets,
                                  size_t *written);

/**
 * Makes a query for the records whose text is the `len` bytes of `needle`.
 */
syl_status syl_query_equals(const struct syl_codec *codec,
                            const void *needle,
                            size_t len,
                            struct syl_query **query);

/**
 * Makes a query for the records whose text starts with `needle`. An empty needle matches all.
 */
syl_status syl_query_starts_with(const struct syl_codec *codec,
                                 const void *needle,
                                 size_t len,
                                 struct syl_query **query);

/**
 * Makes a query for the records whose text contains `needle`. An empty needle matches all.
 */
syl_status syl_query_contains(const struct syl_codec *codec,
                              const void *needle,
                              size_t len,
                              struct syl_query **query);

/**
 * Tests one record. `*found` becomes 1 if it matches, and 0 if not.
 */
syl_status syl_query_matches(const struct syl_query *query,
                             const void *record,
                             size_t len,
                             uint8_t *found);

/**
 * Tests `count` records, in the layout of syl_compress_batch. Each of the `count` bytes of `found`
 * becomes 1 if its record matches, and 0 if not. One record that fails makes the whole batch fail,
 * and the message gives its index.
 */
syl_status syl_query_matches_batch(const struct syl_query *query,
                                   const void *data,
                                   size_t data_len,
                                   const int64_t *offsets,
                                   size_t count,
                                   uint8_t *found);

/**
 * As syl_query_matches_batch, with 32-bit offsets.
 */
syl_status syl_query_matches_batch32(const struct syl_query *query,
                                     const void *data,
                                     size_t data_len,
                                     const int32_t *offsets,
                                     size_t count,
                                     uint8_t *found);

/**
 * Frees a query. A null pointer is allowed.
 */
void syl_query_free(struct syl_query *query);

/**
 * Makes an encoder for one frame.
 */
syl_status syl_encoder_new(struct syl_encoder **encoder);

/**
 * Adds a dictionary to choose from. With any added, the built-in ones are not used.
 */
syl_status syl_encoder_add_dictionary(struct syl_encoder *encoder,
                                      const struct syl_dictionary *dictionary);

/**
 * Sets the method for every block that it shrinks, or "auto", the default. If no dictionary has
 * its model, the first syl_encoder_write, _flush or _finish gives SYL_ERROR_MISSING_MODEL.
 */
syl_status syl_encoder_set_method(struct syl_encoder *encoder, const char *method);

/**
 * Sets the level, from 1, the fastest, to 9, the smallest. The default is 6.
 */
syl_status syl_encoder_set_level(struct syl_encoder *encoder, int level);

/**
 * Sets the effort of "structured": "quick" or "thorough". By default it is quick up to level 6.
 */
syl_status syl_encoder_set_effort(struct syl_encoder *encoder, const char *effort);

/**
 * Sets the blocks to compress at once: 1, on the caller's thread, by default, and 0 for one on each
 * core, up to 8. That does not change the frame.
 */
syl_status syl_encoder_set_threads(struct syl_encoder *encoder, unsigned int threads);

/**
 * Takes all of `text`, and compresses each block that it fills. The result waits in the encoder
 * until syl_encoder_read takes it.
 */
syl_status syl_encoder_write(struct syl_encoder *encoder, const void *text, size_t text_len);

/**
 * Ends the block, so that a decoder can have all the text so far. That costs some compression.
 */
syl_status syl_encoder_flush(struct syl_encoder *encoder);

/**
 * Ends the frame. Without this, decoders refuse it as cut short. Then read what is left.
 */
syl_status syl_encoder_finish(struct syl_encoder *encoder);

/**
 * Takes up to `capacity` bytes of the frame, which must be at least 1. `*written` is 0 when no
 * more are ready.
 */
syl_status syl_encoder_read(struct syl_encoder *encoder,
                            void *out,
                            size_t capacity,
                            size_t *written);

/**
 * Frees an encoder, with whatever has not been read from it.
 */
void syl_encoder_free(struct syl_encoder *encoder);

/**
 * Makes a decoder.
 */
syl_status syl_decoder_new(struct syl_decoder **decoder);

/**
 * Adds a dictionary to look for models in. After SYL_ERROR_MISSING_MODEL, add the one that has the
 * model, and read again.
 */
syl_status syl_decoder_add_dictionary(struct syl_decoder *decoder,
                                      const struct syl_dictionary *dictionary);

/**
 * Sets the most bytes of text to give out, over all frames. There is no limit by default. Set one
 * for input that you do not trust: it also bounds the memory that a block may take.
 */
syl_status syl_decoder_set_max_len(struct syl_decoder *decoder, uint64_t max_len);

/**
 * Takes a copy of the next bytes of the input, which may be cut anywhere.
 */
syl_status syl_decoder_write(struct syl_decoder *decoder, const void *data, size_t len);

/**
 * Takes up to `capacity` bytes of text, which must be at least 1. `*written` is 0 when the next
 * block has not arrived whole. After an error, the decoder stays before the block that caused it.
 */
syl_status syl_decoder_read(struct syl_decoder *decoder,
                            void *out,
                            size_t capacity,
                            size_t *written);

/**
 * Checks that the input was whole frames, and that all their text has been read. Without this
 * call, a frame that is cut short goes unnoticed. It ends nothing, so more input may follow.
 */
syl_status syl_decoder_finish(struct syl_decoder *decoder);

/**
 * Frees a decoder.
 */
void syl_decoder_free(struct syl_decoder *decoder);

/**
 * Makes a trainer.
 */
syl_status syl_trainer_new(struct syl_trainer **trainer);

/**
 * Adds a sample: one text or record, as it would be compressed. Add any number of them, since the
 * trainer copies only a random subset of at most 24 MiB. A few MB in all train well.
 */
syl_status syl_trainer_add_sample(struct syl_trainer *trainer, const void *sample, size_t len);

/**
 * Adds a method to build a model for. With none added, it builds those of all methods for prose,
 * which takes longest. With a size budget it then builds "balanced" alone, or for records
 * "structured" alone.
 */
syl_status syl_trainer_add_method(struct syl_trainer *trainer, const char *method);

/**
 * Sets the size budget: the most bytes that the whole dictionary may take. 0, the default, is none.
 */
syl_status syl_trainer_set_max_size(struct syl_trainer *trainer, size_t max_size);

/**
 * Says, unless `records` is 0, that the samples are JSON, log lines or other machine-made records.
 * With no methods added, "structured" is then built too.
 */
syl_status syl_trainer_set_records(struct syl_trainer *trainer, int records);

/**
 * Counts a sample each time that it was added, unless `count_repeats` is 0. By default equal
 * samples count once.
 */
syl_status syl_trainer_set_count_repeats(struct syl_trainer *trainer, int count_repeats);

/**
 * Sets how many samples a string must occur in for the dictionary to store it: 2 by default. A
 * dictionary can reveal parts of its samples, so raise this for private text.
 */
syl_status syl_trainer_set_min_documents(struct syl_trainer *trainer, size_t min_documents);

/**
 * Sets the samples' language, by a code such as "en". By default it is recognised from them.
 */
syl_status syl_trainer_set_language(struct syl_trainer *trainer, const char *language);

/**
 * Sets the seed of the genetic algorithm: 0 by default.
 */
syl_status syl_trainer_set_seed(struct syl_trainer *trainer, uint64_t seed);

/**
 * Sets the threads to train on, at most 1,024. The default, 0, is one for each core. They do not
 * change the result.
 */
syl_status syl_trainer_set_threads(struct syl_trainer *trainer, unsigned int threads);

/**
 * Trains a dictionary, which takes seconds or minutes. `progress` may be NULL, and is passed
 * `context` as it is. The trainer keeps its samples, so it can train again with other settings.
 */
syl_status syl_trainer_train(struct syl_trainer *trainer,
                             syl_progress progress,
                             void *context,
                             struct syl_dictionary **dictionary);

/**
 * Gives what the last training has to say of the samples, such as that they are few: one sentence
 * on each line, or "". The string is valid until the trainer trains again or is freed.
 */
syl_status syl_trainer_warnings(const struct syl_trainer *trainer, const char **warnings);

/**
 * Frees a trainer. The dictionaries that it has trained keep working.
 */
void syl_trainer_free(struct syl_trainer *trainer);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* SYLLABARY_H */
