/* The examples of docs/c.md, which ../check copies to example.c. */
#include "support.h"

#define main example
#include "example.c"

static void the_manuals_examples_work(void) {
    bytes text = read_file(in_repository("LICENSE-APACHE")), restored = allocate(text.len);
    FILE *plain = fmemopen(text.data, text.len, "rb"), *packed = tmpfile(), *unpacked = tmpfile();
    CHECK(example() == 0 && plain && packed && unpacked);
    OK(pack(plain, packed));
    CHECK((size_t)ftell(packed) < text.len / 2);
    rewind(packed);
    OK(unpack(packed, unpacked));
    rewind(unpacked);
    CHECK(fread(restored.data, 1, text.len, unpacked) == text.len && equal(restored, text));
    fclose(plain), fclose(packed), fclose(unpacked);
    free(text.data), free(restored.data);

    const char *lines[] = {"GET /a 200", "GET /b 200", "GET /c 404", "PUT /a 201", "GET /d 200"};
    syl_dictionary *dictionary;
    syl_codec *codec;
    OK(train(lines, 5, &dictionary));
    OK(syl_codec_new(dictionary, "structured", &codec));
    syl_codec_free(codec), syl_dictionary_free(dictionary);
}

void test_manual(void) { RUN(the_manuals_examples_work); }
