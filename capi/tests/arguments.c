/* Bad arguments give a status and a message. */
#include "support.h"

#include <pthread.h>

#define IS_NULL(call, name) FAILS(call, SYL_ERROR_NULL_POINTER, "`" name "` is null")

static void every_null_pointer_is_an_error(void) {
    syl_dictionary *en, *made;
    syl_codec *codec = english("balanced"), *other;
    syl_encoder *encoder;
    syl_decoder *decoder;
    syl_trainer *trainer;
    const void *data;
    const char *string;
    char out[8];
    size_t len;
    uint32_t id;
    int64_t from[] = {0, 1}, to[2];
    int32_t from32[] = {0, 1}, to32[2];
    OK(syl_dictionary_builtin("en", &en));
    OK(syl_encoder_new(&encoder));
    OK(syl_decoder_new(&decoder));
    OK(syl_trainer_new(&trainer));

    IS_NULL(syl_dictionary_builtin(NULL, &made), "name");
    IS_NULL(syl_dictionary_builtin("en", NULL), "dictionary");
    IS_NULL(syl_dictionary_choose(NULL, 1, &made), "text");
    IS_NULL(syl_dictionary_choose("a", 1, NULL), "dictionary");
    IS_NULL(syl_dictionary_open(NULL, &made), "path");
    IS_NULL(syl_dictionary_open("a", NULL), "dictionary");
    IS_NULL(syl_dictionary_from_bytes(NULL, 1, &made), "data");
    IS_NULL(syl_dictionary_from_bytes("a", 1, NULL), "dictionary");
    IS_NULL(syl_dictionary_borrow(NULL, 1, &made), "data");
    IS_NULL(syl_dictionary_borrow("a", 1, NULL), "dictionary");
    IS_NULL(syl_dictionary_name(NULL, &string), "dictionary");
    IS_NULL(syl_dictionary_name(en, NULL), "name");
    IS_NULL(syl_dictionary_bytes(NULL, &data, &len), "dictionary");
    IS_NULL(syl_dictionary_bytes(en, NULL, &len), "data");
    IS_NULL(syl_dictionary_bytes(en, &data, NULL), "len");
    IS_NULL(syl_dictionary_save(NULL, "a"), "dictionary");
    IS_NULL(syl_dictionary_save(en, NULL), "path");

    IS_NULL(syl_codec_new(NULL, "fast", &other), "dictionary");
    IS_NULL(syl_codec_new(en, NULL, &other), "method");
    IS_NULL(syl_codec_new(en, "fast", NULL), "codec");
    IS_NULL(syl_codec_by_id(NULL, 1, &other), "dictionary");
    IS_NULL(syl_codec_by_id(en, 1, NULL), "codec");
    IS_NULL(syl_codec_model_id(NULL, &id), "codec");
    IS_NULL(syl_codec_model_id(codec, NULL), "model_id");
    IS_NULL(syl_codec_set_effort(NULL, "quick"), "codec");
    IS_NULL(syl_codec_set_effort(codec, NULL), "effort");
    IS_NULL(syl_codec_set_max_len(NULL, 1), "codec");
    IS_NULL(syl_codec_set_threads(NULL, 1), "codec");
    IS_NULL(syl_compress_bound(NULL, 1, &len), "codec");
    IS_NULL(syl_compress_bound(codec, 1, NULL), "bound");

#define SINGLE(call, input)                                \
    IS_NULL(call(NULL, "a", 1, out, 8, &len), "codec");    \
    IS_NULL(call(codec, NULL, 1, out, 8, &len), input);    \
    IS_NULL(call(codec, "a", 1, NULL, 8, &len), "out");    \
    IS_NULL(call(codec, "a", 1, out, 8, NULL), "written")
    SINGLE(syl_compress, "text");
    SINGLE(syl_decompress, "record");

#define BATCH(call, from, to)                                                   \
    IS_NULL(call(NULL, "a", 1, from, 1, out, 8, to, &len), "codec");            \
    IS_NULL(call(codec, NULL, 1, from, 1, out, 8, to, &len), "data");           \
    IS_NULL(call(codec, "a", 1, NULL, 0, out, 8, to, &len), "offsets");         \
    IS_NULL(call(codec, "a", 1, from, 1, NULL, 8, to, &len), "out");            \
    IS_NULL(call(codec, "a", 1, from, 1, out, 8, NULL, &len), "out_offsets");   \
    IS_NULL(call(codec, "a", 1, from, 1, out, 8, to, NULL), "written")
    BATCH(syl_compress_batch, from, to);
    BATCH(syl_decompress_batch, from, to);
    BATCH(syl_compress_batch32, from32, to32);
    BATCH(syl_decompress_batch32, from32, to32);

#define STREAM(kind, input)                                                  \
    IS_NULL(syl_##kind##_new(NULL), #kind);                                  \
    IS_NULL(syl_##kind##_add_dictionary(NULL, en), #kind);                   \
    IS_NULL(syl_##kind##_add_dictionary(kind, NULL), "dictionary");          \
    IS_NULL(syl_##kind##_write(NULL, "a", 1), #kind);                        \
    IS_NULL(syl_##kind##_write(kind, NULL, 1), input);                       \
    IS_NULL(syl_##kind##_read(NULL, out, 8, &len), #kind);                   \
    IS_NULL(syl_##kind##_read(kind, NULL, 8, &len), "out");                  \
    IS_NULL(syl_##kind##_read(kind, out, 8, NULL), "written");               \
    IS_NULL(syl_##kind##_finish(NULL), #kind)
    STREAM(encoder, "text");
    STREAM(decoder, "data");
    IS_NULL(syl_encoder_set_method(NULL, "fast"), "encoder");
    IS_NULL(syl_encoder_set_method(encoder, NULL), "method");
    IS_NULL(syl_encoder_set_effort(NULL, "quick"), "encoder");
    IS_NULL(syl_encoder_set_effort(encoder, NULL), "effort");
    IS_NULL(syl_encoder_set_level(NULL, 1), "encoder");
    IS_NULL(syl_encoder_set_threads(NULL, 1), "encoder");
    IS_NULL(syl_encoder_flush(NULL), "encoder");
    IS_NULL(syl_decoder_set_max_len(NULL, 1), "decoder");

    IS_NULL(syl_trainer_new(NULL), "trainer");
    IS_NULL(syl_trainer_add_sample(NULL, "a", 1), "trainer");
    IS_NULL(syl_trainer_add_sample(trainer, NULL, 1), "sample");
    IS_NULL(syl_trainer_add_method(NULL, "fast"), "trainer");
    IS_NULL(syl_trainer_add_method(trainer, NULL), "method");
    IS_NULL(syl_trainer_set_language(NULL, "en"), "trainer");
    IS_NULL(syl_trainer_set_language(trainer, NULL), "language");
    IS_NULL(syl_trainer_set_max_size(NULL, 1), "trainer");
    IS_NULL(syl_trainer_set_records(NULL, 1), "trainer");
    IS_NULL(syl_trainer_set_count_repeats(NULL, 1), "trainer");
    IS_NULL(syl_trainer_set_min_documents(NULL, 1), "trainer");
    IS_NULL(syl_trainer_set_seed(NULL, 1), "trainer");
    IS_NULL(syl_trainer_set_threads(NULL, 1), "trainer");
    IS_NULL(syl_trainer_train(NULL, NULL, NULL, &made), "trainer");
    IS_NULL(syl_trainer_train(trainer, NULL, NULL, NULL), "dictionary");
    IS_NULL(syl_trainer_warnings(NULL, &string), "trainer");
    IS_NULL(syl_trainer_warnings(trainer, NULL), "warnings");

    syl_dictionary_free(NULL), syl_dictionary_free(en);
    syl_codec_free(NULL), syl_codec_free(codec);
    syl_encoder_free(NULL), syl_encoder_free(encoder);
    syl_decoder_free(NULL), syl_decoder_free(decoder);
    syl_trainer_free(NULL), syl_trainer_free(trainer);
}

static void a_failure_clears_its_results(void) {
    size_t written = 7;
    syl_dictionary *dictionary = (syl_dictionary *)&written;
    syl_codec *codec = (syl_codec *)&written;
    FAILS(syl_dictionary_builtin("\xff", &dictionary), SYL_ERROR_BAD_ARGUMENT, "`name` is not UTF-8");
    CHECK(syl_codec_new(dictionary, "fast", &codec) != SYL_OK);
    CHECK(syl_compress(codec, "a", 1, NULL, 0, &written) != SYL_OK);
    CHECK(!dictionary && !codec && !written);
}

static void impossible_and_overlapping_buffers_are_refused(void) {
    syl_codec *codec = english("fast");
    char text[64] = "See you at six";
    int64_t offsets[] = {0, 14}, ends[2];
    size_t written;
    FAILS(syl_compress(codec, text, (size_t)-1, NULL, 0, &written), SYL_ERROR_BAD_ARGUMENT, "`text`");
    FAILS(syl_compress(codec, text, 14, text + 13, 40, &written), SYL_ERROR_BAD_ARGUMENT, "overlaps");
    FAILS(syl_decompress(codec, text + 9, 4, text, 10, &written), SYL_ERROR_BAD_ARGUMENT, "overlaps");
    FAILS(syl_compress_batch(codec, text, 14, offsets, 1, text + 14, 40, offsets, &written),
          SYL_ERROR_BAD_ARGUMENT, "`out_offsets` overlaps `offsets`");
    FAILS(syl_compress_batch(codec, text, 14, offsets, (size_t)-1, text + 14, 40, ends, &written),
          SYL_ERROR_BAD_ARGUMENT, "`offsets`");
    OK(syl_compress(codec, text, 14, text + 14, 40, &written));
    syl_codec_free(codec);
}

static void each_status_has_a_message_of_its_own(void) {
    for (syl_status one = SYL_OK; one <= SYL_ERROR_INTERNAL; one++) {
        for (syl_status other = -1; other < one; other++) {
            CHECK(strcmp(syl_status_message(one), syl_status_message(other)) != 0);
        }
    }
    CHECK(strncmp(syl_version(), "1.", 2) == 0);
}

static void *fail_otherwise(void *unused) {
    CHECK(strcmp(syl_last_error(), "") == 0);
    IS_NULL(syl_trainer_new(NULL), "trainer");
    return unused;
}

static void a_message_belongs_to_its_thread(void) {
    pthread_t thread;
    IS_NULL(syl_encoder_new(NULL), "encoder");
    const char *message = syl_last_error();
    CHECK(pthread_create(&thread, NULL, fail_otherwise, NULL) == 0);
    CHECK(pthread_join(thread, NULL) == 0);
    syl_codec_free(english("fast"));
    CHECK(strcmp(message, "`encoder` is null") == 0 && message == syl_last_error());
}

static void fail_at_exit(void) { FAILS(syl_encoder_new(NULL), SYL_ERROR_NULL_POINTER, "is null"); }

void test_arguments(void) {
    /* By then the thread's own storage is gone, and there must still be a message. */
    CHECK(atexit(fail_at_exit) == 0);
    RUN(every_null_pointer_is_an_error);
    RUN(a_failure_clears_its_results);
    RUN(impossible_and_overlapping_buffers_are_refused);
    RUN(each_status_has_a_message_of_its_own);
    RUN(a_message_belongs_to_its_thread);
}
