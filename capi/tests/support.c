/* The test program: `PROGRAM REPOSITORY SCRATCH`. ../check builds and runs it. */
#include "support.h"

#include <stdarg.h>

static const char *repository, *scratch;
static int passed;

int main(int count, char **arguments) {
    CHECK(count == 3);
    repository = arguments[1];
    scratch = arguments[2];
    test_arguments();
    test_dictionaries();
    test_records();
    test_batches();
    test_queries();
    test_frames();
    test_training();
    test_manual();
    test_golden();
    printf("%d passed, 0 failed\n", passed);
    return 0;
}

void check(int holds, const char *what, const char *file, int line) {
    if (!holds) {
        fprintf(stderr, "%s:%d: not true: %s\nlast error: %s\n", file, line, what, syl_last_error());
        abort();
    }
}

void pass(const char *name) {
    printf("ok: %s\n", name);
    fflush(stdout);
    passed++;
}

const char *in_repository(const char *format, ...) {
    static char path[8192];
    char relative[256];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(relative, sizeof relative, format, arguments);
    va_end(arguments);
    snprintf(path, sizeof path, "%s/%s", repository, relative);
    return path;
}

const char *in_scratch(const char *name) {
    static char path[8192];
    snprintf(path, sizeof path, "%s/%s", scratch, name);
    return path;
}

bytes allocate(size_t len) {
    bytes made = {len ? malloc(len) : NULL, len};
    CHECK(made.data || !len);
    return made;
}

bytes copy(const void *data, size_t len) {
    bytes made = {NULL, 0};
    append(&made, data, len);
    return made;
}

void append(bytes *to, const void *data, size_t len) {
    if (len) {
        CHECK(to->data = realloc(to->data, to->len + len));
        memcpy(to->data + to->len, data, len);
        to->len += len;
    }
}

bytes read_file(const char *path) {
    FILE *file = fopen(path, "rb");
    check(file != NULL, path, __FILE__, __LINE__);
    CHECK(fseek(file, 0, SEEK_END) == 0);
    bytes whole = allocate((size_t)ftell(file));
    rewind(file);
    CHECK(!whole.len || fread(whole.data, 1, whole.len, file) == whole.len);
    fclose(file);
    return whole;
}

int equal(bytes one, bytes other) {
    return one.len == other.len && (!one.len || memcmp(one.data, other.data, one.len) == 0);
}

const char *event(unsigned number) {
    static const char *const actions[] = {"login", "logout", "purchase"};
    static char line[200];
    snprintf(line, sizeof line, "{\"id\":%u,\"user\":\"u%u\",\"action\":\"%s\",\"succeeded\":%s}",
             100000 + 7 * number, number * number % 41, actions[number % 3],
             number % 5 ? "true" : "false");
    return line;
}

syl_codec *english(const char *method) {
    syl_dictionary *dictionary;
    syl_codec *codec;
    OK(syl_dictionary_builtin("en", &dictionary));
    OK(syl_codec_new(dictionary, method, &codec));
    syl_dictionary_free(dictionary);
    return codec;
}

typedef syl_status convert(const syl_codec *, const void *, size_t, void *, size_t, size_t *);

static bytes convert_exactly(convert *call, const syl_codec *codec, bytes input) {
    size_t needed, written;
    syl_status status = call(codec, input.data, input.len, NULL, 0, &needed);
    CHECK(status == (needed ? SYL_ERROR_BUFFER_TOO_SMALL : SYL_OK));
    bytes output = allocate(needed);
    OK(call(codec, input.data, input.len, output.data, output.len, &written));
    CHECK(written == needed);
    return output;
}

bytes compress(const syl_codec *codec, bytes text) {
    return convert_exactly(syl_compress, codec, text);
}

bytes decompress(const syl_codec *codec, bytes record) {
    return convert_exactly(syl_decompress, codec, record);
}

syl_status decode(syl_decoder *decoder, bytes frame, size_t piece, bytes *text) {
    static unsigned char out[50000];
    for (size_t at = 0; at < frame.len; at += piece) {
        size_t written;
        OK(syl_decoder_write(decoder, frame.data + at, frame.len - at < piece ? frame.len - at : piece));
        do {
            syl_status status = syl_decoder_read(decoder, out, sizeof out, &written);
            if (status != SYL_OK) return status;
            append(text, out, written);
        } while (written);
    }
    return syl_decoder_finish(decoder);
}
