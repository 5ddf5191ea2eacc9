/* Single records, into the caller's buffer. */
#include "support.h"

#include <pthread.h>

static const char TEXT[] = "The train leaves at half past seven, and we will be there by nine.";

/* Our four methods, with small dictionaries and with a built-in one. */
static void for_each_codec(void (*test)(syl_codec *codec)) {
    static const char *const models[][2] = {
        {"tests/golden/v1/sample.syld", "fast"},         {"dictionaries/en-1/en-1.syld", "fast"},
        {"dictionaries/en-1/en-1.syld", "balanced"},     {"tests/golden/v1/sample.syld", "best"},
        {"tests/golden/v1.1/events.syld", "structured"},
    };
    for (size_t at = 0; at < sizeof models / sizeof *models; at++) {
        syl_dictionary *dictionary;
        syl_codec *codec;
        OK(syl_dictionary_open(in_repository("%s", models[at][0]), &dictionary));
        OK(syl_codec_new(dictionary, models[at][1], &codec));
        syl_dictionary_free(dictionary);
        test(codec);
        syl_codec_free(codec);
    }
}

static bytes noise(size_t len) {
    static uint32_t state = 1;
    bytes made = allocate(len);
    for (size_t at = 0; at < len; at++) {
        state = state * 1664525u + 1013904223u;
        made.data[at] = (unsigned char)(state >> 24);
    }
    return made;
}

static void round_trips(syl_codec *codec) {
    for (size_t len = 0; len < 200; len++) {
        bytes text = len < sizeof TEXT ? copy(TEXT, len) : noise(len - sizeof TEXT);
        bytes record = compress(codec, text), restored = decompress(codec, record);
        size_t bound;
        OK(syl_compress_bound(codec, text.len, &bound));
        CHECK(equal(restored, text) && record.len <= bound && bound <= text.len + 2);
        free(text.data), free(record.data), free(restored.data);
    }
}

static void any_bytes_come_back_within_the_bound(void) { for_each_codec(round_trips); }

static void tries_every_capacity(syl_codec *codec) {
    bytes text = read_file(in_repository("tests/golden/v1.1/texts/event"));
    append(&text, TEXT, sizeof TEXT);
    bytes record = compress(codec, text);
    for (size_t capacity = 0; capacity < 34 * record.len + 64; capacity++) {
        bytes out = allocate(capacity);
        size_t written;
        syl_status status = syl_decompress(codec, record.data, record.len, out.data, capacity, &written);
        CHECK(written == text.len && status == (capacity < written ? SYL_ERROR_BUFFER_TOO_SMALL : SYL_OK));
        CHECK(status != SYL_OK || memcmp(out.data, text.data, written) == 0);
        status = syl_compress(codec, text.data, text.len, out.data, capacity, &written);
        CHECK(written == record.len && status == (capacity < written ? SYL_ERROR_BUFFER_TOO_SMALL : SYL_OK));
        CHECK(status != SYL_OK || memcmp(out.data, record.data, written) == 0);
        free(out.data);
    }
    free(text.data), free(record.data);
}

static void a_buffer_of_any_size_is_filled_or_told_the_size(void) {
    for_each_codec(tries_every_capacity);
}

static void decodes_noise(syl_codec *codec) {
    OK(syl_codec_set_max_len(codec, 500));
    for (size_t round = 0; round < 2000; round++) {
        bytes record = noise(1 + round % 40), out = allocate(round % 700);
        size_t written;
        syl_status status = syl_decompress(codec, record.data, record.len, out.data, out.len, &written);
        CHECK(written <= 500 && (status == SYL_ERROR_BUFFER_TOO_SMALL) == (written > out.len));
        CHECK(status == SYL_OK || status == SYL_ERROR_BUFFER_TOO_SMALL ||
              status == SYL_ERROR_DAMAGED || status == SYL_ERROR_TOO_LONG);
        free(record.data), free(out.data);
    }
}

static void damaged_records_stay_within_the_buffer_and_the_limit(void) {
    for_each_codec(decodes_noise);
}

static void heeds_its_limit(syl_codec *codec) {
    bytes text = copy(TEXT, sizeof TEXT), record = compress(codec, text);
    char out[2000];
    size_t written;
    OK(syl_codec_set_max_len(codec, text.len));
    OK(syl_decompress(codec, record.data, record.len, out, sizeof out, &written));
    OK(syl_codec_set_max_len(codec, text.len - 1));
    FAILS(syl_decompress(codec, record.data, record.len, out, sizeof out, &written),
          SYL_ERROR_TOO_LONG, "limit of 66 bytes");
    FAILS(syl_decompress(codec, "\xff\x01", 2, out, sizeof out, &written), SYL_ERROR_DAMAGED, "mark");
    free(text.data), free(record.data);
}

static void the_limit_holds_whatever_the_capacity(void) { for_each_codec(heeds_its_limit); }

static void the_thorough_effort_finds_a_shorter_record(void) {
    bytes text = read_file(in_repository("tests/golden/v1.1/texts/lines"));
    syl_dictionary *dictionary;
    syl_codec *quick, *thorough;
    OK(syl_dictionary_open(in_repository("tests/golden/v1.1/events.syld"), &dictionary));
    OK(syl_codec_new(dictionary, "structured", &quick));
    OK(syl_codec_new(dictionary, "structured", &thorough));
    OK(syl_codec_set_effort(thorough, "thorough"));
    FAILS(syl_codec_set_effort(thorough, "hard"), SYL_ERROR_UNKNOWN_NAME, "quick or thorough");
    bytes longer = compress(quick, text), shorter = compress(thorough, text);
    bytes restored = decompress(quick, shorter);
    CHECK(shorter.len < longer.len && equal(restored, text));
    free(text.data), free(longer.data), free(shorter.data), free(restored.data);
    syl_codec_free(quick), syl_codec_free(thorough), syl_dictionary_free(dictionary);
}

static void *work(void *codec) {
    for (size_t len = 0; len < sizeof TEXT; len++) {
        bytes text = copy(TEXT, len), record = compress(codec, text);
        bytes restored = decompress(codec, record);
        CHECK(equal(restored, text));
        free(text.data), free(record.data), free(restored.data);
    }
    return NULL;
}

static void is_shared(syl_codec *codec) {
    pthread_t threads[4];
    for (int at = 0; at < 4; at++) CHECK(pthread_create(&threads[at], NULL, work, codec) == 0);
    for (int at = 0; at < 4; at++) CHECK(pthread_join(threads[at], NULL) == 0);
}

static void threads_share_a_codec_from_its_first_call(void) { for_each_codec(is_shared); }

void test_records(void) {
    RUN(any_bytes_come_back_within_the_bound);
    RUN(a_buffer_of_any_size_is_filled_or_told_the_size);
    RUN(damaged_records_stay_within_the_buffer_and_the_limit);
    RUN(the_limit_holds_whatever_the_capacity);
    RUN(the_thorough_effort_finds_a_shorter_record);
    RUN(threads_share_a_codec_from_its_first_call);
}
