/* Equality, prefix and substring tests. */
#include "support.h"

#define COUNT 1500

typedef syl_status (*maker)(const syl_codec *, const void *, size_t, syl_query **);
static const maker MAKERS[] = {syl_query_equals, syl_query_starts_with, syl_query_contains};

static const char *text(unsigned number) { return number % 7 ? event(number) : ""; }

static int looks_so(int test, const char *text, const char *needle) {
    const char *found = strstr(text, needle);
    return test == 0 ? !strcmp(text, needle) : test == 1 ? found == text : found != NULL;
}

static void a_query_answers_as_looking_at_the_text_does(void) {
    static int64_t offsets[COUNT + 1];
    static int32_t offsets32[COUNT + 1];
    static const char *methods[] = {"fast", "balanced"};
    char whole[512];
    const char *needles[] = {whole, "", "{", "12", "no such text"};
    snprintf(whole, sizeof whole, "%s", text(8));
    for (int method = 0; method < 2; method++) {
        syl_codec *codec = english(methods[method]);
        bytes records = {NULL, 0}, found = allocate(COUNT), found32 = allocate(COUNT);
        for (unsigned at = 0; at < COUNT; at++) {
            bytes own = copy(text(at), strlen(text(at))), record = compress(codec, own);
            append(&records, record.data, record.len);
            offsets[at + 1] = offsets32[at + 1] = (int32_t)records.len;
            free(own.data), free(record.data);
        }
        for (int round = 0; round < 15; round++) {
            const char *needle = needles[round / 3];
            syl_query *query;
            OK(syl_codec_set_threads(codec, (unsigned)(1 + round % 2)));
            OK(MAKERS[round % 3](codec, needle, strlen(needle), &query));
            OK(syl_query_matches_batch(query, records.data, records.len, offsets, COUNT, found.data));
            OK(syl_query_matches_batch32(query, records.data, records.len, offsets32, COUNT, found32.data));
            CHECK(equal(found, found32));
            for (unsigned at = 0; at < COUNT; at++) {
                uint8_t alone;
                OK(syl_query_matches(query, records.data + offsets[at], (size_t)(offsets[at + 1] - offsets[at]), &alone));
                CHECK(found.data[at] == looks_so(round % 3, text(at), needle) && alone == found.data[at]);
            }
            syl_query_free(query);
        }
        free(records.data), free(found.data), free(found32.data);
        syl_codec_free(codec);
    }
}

static void a_query_outlives_its_codec_and_refuses_bad_input(void) {
    syl_codec *codec = english("fast");
    syl_query *query, *other;
    bytes data = copy("\xff\0ab\xff\1cd", 8);
    int64_t sound[] = {0, 4, 8}, falling[] = {0, 4, 3};
    uint8_t found[2];
    OK(syl_query_contains(codec, "b", 1, &query));
    FAILS(syl_query_equals(NULL, "b", 1, &other), SYL_ERROR_NULL_POINTER, "`codec`");
    FAILS(syl_query_starts_with(codec, NULL, 1, &other), SYL_ERROR_NULL_POINTER, "`needle`");
    FAILS(syl_query_contains(codec, "b", 1, NULL), SYL_ERROR_NULL_POINTER, "`query`");
    syl_codec_free(codec);

    OK(syl_query_matches_batch(query, data.data, 8, sound, 1, found));
    CHECK(found[0] == 1);
    OK(syl_query_matches_batch(query, NULL, 0, sound, 0, NULL));
    FAILS(syl_query_matches_batch(query, data.data, 8, sound, 2, found), SYL_ERROR_DAMAGED, "record 1: ");
    FAILS(syl_query_matches_batch(query, data.data, 8, falling, 2, found), SYL_ERROR_BAD_ARGUMENT, "offsets");
    FAILS(syl_query_matches_batch(query, data.data, 8, sound, 1, data.data), SYL_ERROR_BAD_ARGUMENT, "overlaps");
    FAILS(syl_query_matches_batch(query, data.data, 8, sound, 1, NULL), SYL_ERROR_NULL_POINTER, "`found`");
    FAILS(syl_query_matches_batch(NULL, data.data, 8, sound, 1, found), SYL_ERROR_NULL_POINTER, "`query`");
    FAILS(syl_query_matches(query, NULL, 1, found), SYL_ERROR_NULL_POINTER, "`record`");
    FAILS(syl_query_matches(query, data.data, 4, NULL), SYL_ERROR_NULL_POINTER, "`found`");
    free(data.data);
    syl_query_free(query);
    syl_query_free(NULL);
}

void test_queries(void) {
    RUN(a_query_answers_as_looking_at_the_text_does);
    RUN(a_query_outlives_its_codec_and_refuses_bad_input);
}
