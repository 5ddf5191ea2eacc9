/* Batches over offsets. */
#include "support.h"

/* Enough text for several threads. */
#define COUNT 3000

static void a_batch_equals_single_calls_at_either_width_on_any_threads(void) {
    static int64_t offsets[COUNT + 1], expected[COUNT + 1], ends[COUNT + 1];
    static int32_t offsets32[COUNT + 1], ends32[COUNT + 1];
    syl_codec *codec = english("balanced");
    bytes texts = {NULL, 0}, records = {NULL, 0};
    for (unsigned at = 0; at < COUNT; at++) {
        bytes text = copy(event(at), at % 7 ? strlen(event(at)) : 0), record = compress(codec, text);
        append(&texts, text.data, text.len), append(&records, record.data, record.len);
        offsets[at + 1] = offsets32[at + 1] = (int32_t)texts.len;
        expected[at + 1] = (int64_t)records.len;
        free(text.data), free(record.data);
    }
    for (unsigned threads = 0; threads < 4; threads++) {
        bytes packed = allocate(records.len), restored = allocate(texts.len);
        size_t written;
        OK(syl_codec_set_threads(codec, threads));
        FAILS(syl_compress_batch(codec, texts.data, texts.len, offsets, COUNT, packed.data, 1000, ends, &written),
              SYL_ERROR_BUFFER_TOO_SMALL, "too small");
        CHECK(written == records.len);
        OK(syl_compress_batch(codec, texts.data, texts.len, offsets, COUNT, packed.data, packed.len, ends, &written));
        CHECK(written == records.len && equal(packed, records) && !memcmp(ends, expected, sizeof ends));
        CHECK(syl_decompress_batch(codec, packed.data, packed.len, expected, COUNT, NULL, 0, ends, &written) ==
              SYL_ERROR_BUFFER_TOO_SMALL);
        OK(syl_decompress_batch(codec, packed.data, packed.len, expected, COUNT, restored.data, written, ends, &written));
        CHECK(equal(restored, texts) && !memcmp(ends, offsets, sizeof ends));

        memset(packed.data, 0, packed.len), memset(restored.data, 0, restored.len);
        OK(syl_compress_batch32(codec, texts.data, texts.len, offsets32, COUNT, packed.data, packed.len, ends32, &written));
        OK(syl_decompress_batch32(codec, packed.data, packed.len, ends32, COUNT, restored.data, restored.len, offsets32, &written));
        CHECK(equal(packed, records) && equal(restored, texts) && offsets32[COUNT] == offsets[COUNT]);
        free(packed.data), free(restored.data);
    }
    free(texts.data), free(records.data);
    syl_codec_free(codec);
}

static void a_batch_may_be_empty_or_a_slice_of_a_column(void) {
    syl_codec *codec = english("fast");
    int64_t offsets[] = {2, 6}, ends[] = {9, 9};
    char out[8];
    size_t written;
    OK(syl_compress_batch(codec, NULL, 0, offsets, 0, NULL, 0, ends, &written));
    CHECK(written == 0 && ends[0] == 0 && ends[1] == 9);
    OK(syl_decompress_batch(codec, "..\xff\0ok..", 8, offsets, 1, out, sizeof out, ends, &written));
    CHECK(written == 2 && ends[1] == 2 && !memcmp(out, "ok", 2));
    syl_codec_free(codec);
}

static void bad_offsets_and_bad_records_fail_the_batch(void) {
    static const int64_t bad[][3] = {{0, 4, 9}, {0, 4, 3}, {-1, 4, 8}, {0, 4, INT64_MAX}};
    syl_codec *codec = english("fast");
    bytes data = copy("\xff\0ab\xff\1cd", 8);
    int64_t sound[] = {0, 4, 8}, ends[3];
    char out[64];
    size_t written;
    for (int at = 0; at < 4; at++) {
        FAILS(syl_compress_batch(codec, data.data, 8, bad[at], 2, out, sizeof out, ends, &written),
              SYL_ERROR_BAD_ARGUMENT, "offsets");
    }
    FAILS(syl_decompress_batch(codec, data.data, 8, sound, 2, out, sizeof out, ends, &written),
          SYL_ERROR_DAMAGED, "record 1: the compressed data is damaged");
    OK(syl_codec_set_max_len(codec, 1));
    FAILS(syl_decompress_batch(codec, data.data, 8, sound, 1, out, sizeof out, ends, &written),
          SYL_ERROR_TOO_LONG, "record 0: ");
    free(data.data);
    syl_codec_free(codec);
}

void test_batches(void) {
    RUN(a_batch_equals_single_calls_at_either_width_on_any_threads);
    RUN(a_batch_may_be_empty_or_a_slice_of_a_column);
    RUN(bad_offsets_and_bad_records_fail_the_batch);
}
