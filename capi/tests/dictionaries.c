/* The ways to get a dictionary, and a codec from it. */
#include "support.h"

#define SAMPLE "tests/golden/v1/sample.syld"
/* From the manifest beside that file. */
#define SAMPLE_BALANCED 0x8976dcf9u

static uint32_t balanced_id(const syl_dictionary *dictionary) {
    syl_codec *codec;
    uint32_t id;
    OK(syl_codec_new(dictionary, "balanced", &codec));
    OK(syl_codec_model_id(codec, &id));
    syl_codec_free(codec);
    return id;
}

static void a_file_its_copy_and_its_borrowed_bytes_are_one_dictionary(void) {
    bytes file = read_file(in_repository(SAMPLE)), spare = copy(file.data, file.len);
    syl_dictionary *opened, *copied, *borrowed;
    syl_codec *codec;
    const void *data;
    size_t len;
    OK(syl_dictionary_open(in_repository(SAMPLE), &opened));
    OK(syl_dictionary_from_bytes(spare.data, spare.len, &copied));
    free(spare.data);
    OK(syl_dictionary_borrow(file.data, file.len, &borrowed));
    CHECK(balanced_id(opened) == SAMPLE_BALANCED && balanced_id(copied) == SAMPLE_BALANCED);
    OK(syl_dictionary_bytes(borrowed, &data, &len));
    CHECK(data == file.data && len == file.len);

    OK(syl_dictionary_save(copied, in_scratch("saved.syld")));
    bytes saved = read_file(in_scratch("saved.syld"));
    CHECK(equal(saved, file));

    /* A codec needs neither its dictionary nor the borrowed bytes. */
    OK(syl_codec_by_id(borrowed, SAMPLE_BALANCED, &codec));
    syl_dictionary_free(opened), syl_dictionary_free(copied), syl_dictionary_free(borrowed);
    free(file.data);
    bytes record = compress(codec, saved), restored = decompress(codec, record);
    CHECK(equal(restored, saved));
    free(saved.data), free(record.data), free(restored.data);
    syl_codec_free(codec);
}

static void only_a_built_in_dictionary_has_a_name(void) {
    const char *text = "O comboio parte \xc3\xa0s sete e meia.", *name;
    syl_dictionary *chosen, *own;
    OK(syl_dictionary_choose(text, strlen(text), &chosen));
    OK(syl_dictionary_name(chosen, &name));
    CHECK(strcmp(name, "pt-1") == 0);
    OK(syl_dictionary_open(in_repository(SAMPLE), &own));
    OK(syl_dictionary_name(own, &name));
    CHECK(name == NULL);
    syl_dictionary_free(chosen), syl_dictionary_free(own);
}

static void what_is_missing_or_damaged_is_named(void) {
    bytes file = read_file(in_repository(SAMPLE));
    syl_dictionary *dictionary;
    syl_codec *codec;
    FAILS(syl_dictionary_builtin("xx", &dictionary), SYL_ERROR_UNKNOWN_NAME, "\"xx\"");
    FAILS(syl_dictionary_open(in_scratch("none.syld"), &dictionary), SYL_ERROR_SYSTEM, "none.syld");
    FAILS(syl_dictionary_open(in_repository("README.md"), &dictionary), SYL_ERROR_BAD_DICTIONARY,
          "README.md\": not a Syllabary dictionary");
    FAILS(syl_dictionary_from_bytes(NULL, 0, &dictionary), SYL_ERROR_BAD_DICTIONARY, "not a");
    FAILS(syl_dictionary_borrow(file.data, file.len - 1, &dictionary), SYL_ERROR_BAD_DICTIONARY,
          "checksum");
    file.data[4] = 2;
    FAILS(syl_dictionary_from_bytes(file.data, file.len, &dictionary), SYL_ERROR_NEWER_VERSION,
          "upgrade");
    free(file.data);

    OK(syl_dictionary_builtin("es", &dictionary));
    FAILS(syl_dictionary_save(dictionary, in_scratch("none/es.syld")), SYL_ERROR_SYSTEM, "es.syld");
    FAILS(syl_codec_new(dictionary, "fastest", &codec), SYL_ERROR_UNKNOWN_NAME, "\"fastest\"");
    FAILS(syl_codec_new(dictionary, "best", &codec), SYL_ERROR_MISSING_MODEL,
          "open es-1.syld, or install the library with --features all-dictionaries");
    FAILS(syl_codec_by_id(dictionary, SAMPLE_BALANCED, &codec), SYL_ERROR_MISSING_MODEL, "8976dcf9");
    syl_dictionary_free(dictionary);
}

void test_dictionaries(void) {
    RUN(a_file_its_copy_and_its_borrowed_bytes_are_one_dictionary);
    RUN(only_a_built_in_dictionary_has_a_name);
    RUN(what_is_missing_or_damaged_is_named);
}
