/* Every golden file decodes. docs/testing.md describes their manifests. */
#include "support.h"

#include <glob.h>

static void check_record(const syl_dictionary *dictionary, const char *method, const char *model,
                         bytes stored, bytes text) {
    syl_codec *codec;
    uint32_t id;
    OK(syl_codec_new(dictionary, method, &codec));
    OK(syl_codec_model_id(codec, &id));
    bytes restored = decompress(codec, stored);
    CHECK(id == strtoul(model, NULL, 16) && equal(restored, text));
    free(restored.data);
    syl_codec_free(codec);
}

static void check_frame(const syl_dictionary *dictionary, bytes stored, bytes text) {
    syl_decoder *decoder;
    bytes restored = {NULL, 0};
    OK(syl_decoder_new(&decoder));
    OK(syl_decoder_add_dictionary(decoder, dictionary));
    OK(decode(decoder, stored, 333, &restored));
    CHECK(equal(restored, text));
    free(restored.data);
    syl_decoder_free(decoder);
}

/* Returns the number of files in the release's folder. */
static int check_release(const char *release) {
    char file[100], form[100], name[100], method[100], model[100], text[100], opened[100] = "";
    FILE *manifest = fopen(in_repository("tests/golden/%s/manifest.tsv", release), "r");
    syl_dictionary *dictionary = NULL;
    int count = -1;
    CHECK(manifest);
    while (fscanf(manifest, "%99s %99s %99s %99s %99s %99s", file, form, name, method, model, text) == 6) {
        if (++count == 0) continue; /* the headings */
        if (strcmp(opened, name) != 0) {
            syl_dictionary_free(dictionary);
            OK(syl_dictionary_open(strstr(name, ".syld") ? in_repository("tests/golden/%s/%s", release, name)
                                                         : in_repository("dictionaries/%s/%s.syld", name, name),
                                   &dictionary));
            strcpy(opened, name);
        }
        bytes stored = read_file(in_repository("tests/golden/%s/%s", release, file));
        bytes expected = read_file(in_repository("tests/golden/%s/%s", release, text));
        if (strcmp(form, "raw") == 0) {
            check_record(dictionary, method, model, stored, expected);
        } else {
            check_frame(dictionary, stored, expected);
        }
        free(stored.data), free(expected.data);
    }
    CHECK(feof(manifest));
    fclose(manifest);
    syl_dictionary_free(dictionary);
    return count;
}

static void every_golden_file_decodes(void) {
    glob_t folders;
    CHECK(glob(in_repository("tests/golden/v*"), 0, NULL, &folders) == 0 && folders.gl_pathc >= 2);
    for (size_t at = 0; at < folders.gl_pathc; at++) {
        const char *release = strrchr(folders.gl_pathv[at], '/') + 1;
        int count = check_release(release);
        CHECK(count > 0);
        printf("%d golden files of %s decode\n", count, release);
    }
    globfree(&folders);
}

void test_golden(void) { RUN(every_golden_file_decodes); }
