/* Streaming frames. */
#include "support.h"

#include <pthread.h>

static const char TEXT[] = "The rain had stopped by morning, and the roads were open again.";

static void drain(syl_encoder *encoder, bytes *frame) {
    unsigned char out[9999];
    size_t written;
    do {
        OK(syl_encoder_read(encoder, out, sizeof out, &written));
        append(frame, out, written);
    } while (written);
}

/* Writes `text` in pieces, finishes the frame and frees the encoder. */
static bytes encode(syl_encoder *encoder, bytes text, size_t piece) {
    bytes frame = {NULL, 0};
    for (size_t at = 0; at < text.len; at += piece) {
        OK(syl_encoder_write(encoder, text.data + at, text.len - at < piece ? text.len - at : piece));
        drain(encoder, &frame);
    }
    OK(syl_encoder_finish(encoder));
    drain(encoder, &frame);
    syl_encoder_free(encoder);
    return frame;
}

static syl_encoder *new_encoder(void) {
    syl_encoder *encoder;
    OK(syl_encoder_new(&encoder));
    return encoder;
}

/* The status that ends a new decoder's work. With SYL_OK its text is `expected`. */
static syl_status decode_anew(bytes frame, size_t piece, uint64_t max_len, bytes expected) {
    syl_decoder *decoder;
    bytes text = {NULL, 0};
    OK(syl_decoder_new(&decoder));
    OK(syl_decoder_set_max_len(decoder, max_len));
    syl_status status = decode(decoder, frame, piece, &text);
    CHECK(text.len <= expected.len);
    if (status != SYL_OK) expected.len = text.len;
    CHECK(equal(text, expected));
    free(text.data);
    syl_decoder_free(decoder);
    return status;
}

static bytes events(unsigned count) {
    bytes text = allocate(100 * (size_t)count);
    text.len = 0;
    for (unsigned at = 0; at < count; at++) {
        text.len += (size_t)sprintf((char *)text.data + text.len, "%s\n", event(at));
    }
    return text;
}

static void a_frame_depends_on_neither_the_pieces_nor_the_threads(void) {
    bytes text = events(40000);
    syl_encoder *serial = new_encoder(), *parallel = new_encoder();
    OK(syl_encoder_set_level(serial, 2));
    OK(syl_encoder_set_level(parallel, 2));
    OK(syl_encoder_set_threads(parallel, 3));
    bytes one = encode(serial, text, text.len), other = encode(parallel, text, 4099);
    CHECK(text.len > 2 << 20 && equal(one, other) && one.len < text.len / 4);
    OK(decode_anew(one, 1000, text.len, text));
    FAILS(decode_anew(one, one.len, text.len - 1, text), SYL_ERROR_TOO_LONG, "limit");
    free(text.data), free(one.data), free(other.data);
}

static void a_flush_makes_the_text_so_far_readable(void) {
    syl_encoder *encoder = new_encoder();
    bytes text = copy(TEXT, sizeof TEXT), frame = {NULL, 0}, restored = {NULL, 0};
    syl_decoder *decoder;
    OK(syl_encoder_write(encoder, text.data, text.len));
    drain(encoder, &frame);
    CHECK(frame.len == 0);
    OK(syl_encoder_flush(encoder));
    drain(encoder, &frame);
    OK(syl_decoder_new(&decoder));
    FAILS(decode(decoder, frame, 1, &restored), SYL_ERROR_DAMAGED, "ends too early");
    CHECK(equal(restored, text) && frame.len < text.len);
    free(text.data), free(frame.data), free(restored.data);
    syl_encoder_free(encoder), syl_decoder_free(decoder);
}

static void a_cut_or_changed_frame_is_refused_and_joined_ones_are_read(void) {
    bytes text = copy(TEXT, sizeof TEXT), frame = encode(new_encoder(), text, 5), none = {NULL, 0};
    for (size_t at = 0; at < frame.len; at++) {
        bytes cut = {frame.data, at};
        CHECK(decode_anew(cut, 3, UINT64_MAX, none) == SYL_ERROR_DAMAGED);
        frame.data[at] ^= 4;
        CHECK(decode_anew(frame, 3, UINT64_MAX, none) != SYL_OK);
        frame.data[at] ^= 4;
    }
    FAILS(decode_anew(text, 9, UINT64_MAX, none), SYL_ERROR_DAMAGED, "not a Syllabary frame");

    bytes empty = encode(new_encoder(), none, 1);
    OK(decode_anew(empty, 1, 0, none));
    append(&empty, frame.data, frame.len);
    OK(decode_anew(empty, 1, UINT64_MAX, text));
    append(&empty, "?", 1);
    FAILS(decode_anew(empty, 1, UINT64_MAX, text), SYL_ERROR_DAMAGED, "stray bytes");
    free(text.data), free(frame.data), free(empty.data);
}

static void a_decoder_goes_on_once_it_has_the_dictionary(void) {
    bytes text = read_file(in_repository("tests/golden/v1.1/texts/event")), out = allocate(text.len);
    syl_encoder *encoder = new_encoder();
    syl_dictionary *dictionary;
    syl_decoder *decoder;
    size_t written;
    OK(syl_dictionary_open(in_repository("tests/golden/v1.1/events.syld"), &dictionary));
    OK(syl_encoder_set_method(encoder, "structured"));
    OK(syl_encoder_set_effort(encoder, "thorough"));
    FAILS(syl_encoder_write(encoder, "a", 1), SYL_ERROR_MISSING_MODEL, "structured");
    OK(syl_encoder_add_dictionary(encoder, dictionary));
    bytes frame = encode(encoder, text, 100);

    OK(syl_decoder_new(&decoder));
    OK(syl_decoder_write(decoder, frame.data, frame.len));
    FAILS(syl_decoder_read(decoder, out.data, out.len, &written), SYL_ERROR_MISSING_MODEL, "5fcc67c7");
    FAILS(syl_decoder_finish(decoder), SYL_ERROR_MISSING_MODEL, "5fcc67c7");
    OK(syl_decoder_add_dictionary(decoder, dictionary));
    syl_dictionary_free(dictionary);
    FAILS(syl_decoder_finish(decoder), SYL_ERROR_BAD_STATE, "text left");
    OK(syl_decoder_read(decoder, out.data, 1, &written));
    FAILS(syl_decoder_finish(decoder), SYL_ERROR_BAD_STATE, "text left");
    OK(syl_decoder_read(decoder, out.data + 1, out.len - 1, &written));
    OK(syl_decoder_finish(decoder));
    CHECK(equal(out, text));
    free(text.data), free(out.data), free(frame.data);
    syl_decoder_free(decoder);
}

static void an_encoder_refuses_bad_settings_and_calls_out_of_order(void) {
    syl_encoder *encoder = new_encoder();
    char out[1];
    size_t written;
    FAILS(syl_encoder_set_level(encoder, 10), SYL_ERROR_BAD_ARGUMENT, "from 1 to 9");
    FAILS(syl_encoder_set_level(encoder, -1), SYL_ERROR_BAD_ARGUMENT, "from 1 to 9");
    FAILS(syl_encoder_set_method(encoder, "zip"), SYL_ERROR_UNKNOWN_NAME, "\"zip\"");
    FAILS(syl_encoder_read(encoder, out, 0, &written), SYL_ERROR_BAD_ARGUMENT, "capacity of 0");
    OK(syl_encoder_set_method(encoder, "structured"));
    OK(syl_encoder_set_method(encoder, "auto"));
    OK(syl_encoder_write(encoder, NULL, 0));
    FAILS(syl_encoder_set_level(encoder, 1), SYL_ERROR_BAD_STATE, "before its text");
    OK(syl_encoder_finish(encoder));
    FAILS(syl_encoder_write(encoder, "a", 1), SYL_ERROR_BAD_STATE, "has ended");
    FAILS(syl_encoder_finish(encoder), SYL_ERROR_BAD_STATE, "has ended");
    syl_encoder_free(encoder);
}

/* The sanitizer is the judge: the encoder's threads must not read the bytes once they are freed. */
static void borrowed_bytes_may_go_with_an_encoder_that_is_freed_early(void) {
    bytes file = read_file(in_repository("tests/golden/v1/sample.syld")), text = events(20000);
    syl_encoder *encoder = new_encoder();
    syl_dictionary *dictionary;
    OK(syl_dictionary_borrow(file.data, file.len, &dictionary));
    OK(syl_encoder_add_dictionary(encoder, dictionary));
    OK(syl_encoder_set_threads(encoder, 4));
    OK(syl_encoder_write(encoder, text.data, text.len));
    syl_encoder_free(encoder), syl_dictionary_free(dictionary);
    free(file.data), free(text.data);
}

static void *use_every_level(void *unused) {
    bytes text = events(1000);
    for (int level = 1; level <= 9; level++) {
        syl_encoder *encoder = new_encoder();
        OK(syl_encoder_set_level(encoder, level));
        bytes frame = encode(encoder, text, text.len);
        OK(decode_anew(frame, frame.len, text.len, text));
        free(frame.data);
    }
    free(text.data);
    return unused;
}

static void the_stack_that_the_header_asks_for_is_enough(void) {
#ifdef __SANITIZE_ADDRESS__
    size_t size = 4 << 20; /* The sanitizer pads every frame. */
#else
    size_t size = 256 << 10;
#endif
    pthread_attr_t attributes;
    pthread_t thread;
    CHECK(pthread_attr_init(&attributes) == 0 && pthread_attr_setstacksize(&attributes, size) == 0);
    CHECK(pthread_create(&thread, &attributes, use_every_level, NULL) == 0);
    CHECK(pthread_join(thread, NULL) == 0 && pthread_attr_destroy(&attributes) == 0);
}

void test_frames(void) {
    RUN(borrowed_bytes_may_go_with_an_encoder_that_is_freed_early);
    RUN(a_frame_depends_on_neither_the_pieces_nor_the_threads);
    RUN(a_flush_makes_the_text_so_far_readable);
    RUN(a_cut_or_changed_frame_is_refused_and_joined_ones_are_read);
    RUN(a_decoder_goes_on_once_it_has_the_dictionary);
    RUN(an_encoder_refuses_bad_settings_and_calls_out_of_order);
    RUN(the_stack_that_the_header_asks_for_is_enough);
}
