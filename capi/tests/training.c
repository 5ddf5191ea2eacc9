/* Training from samples. */
#include "support.h"

static syl_trainer *with_events(unsigned count) {
    syl_trainer *trainer;
    OK(syl_trainer_new(&trainer));
    for (unsigned at = 0; at < count; at++) {
        OK(syl_trainer_add_sample(trainer, event(at), strlen(event(at))));
    }
    return trainer;
}

static int count_steps(void *steps, const char *stage, size_t done, size_t total) {
    CHECK(strlen(stage) > 0 && done <= total);
    ++*(int *)steps;
    return 0;
}

static int cancel(void *context, const char *stage, size_t done, size_t total) {
    (void)context, (void)stage, (void)done, (void)total;
    return 1;
}

/* ../check trains on samples.txt with the command, and compares its result with trained.syld. */
static void a_dictionary_fits_its_budget_and_suits_unseen_records(void) {
    syl_trainer *trainer = with_events(600);
    syl_dictionary *dictionary;
    syl_codec *codec;
    const void *data;
    const char *warnings;
    size_t len;
    int steps = 0;
    FILE *samples = fopen(in_scratch("samples.txt"), "w");
    CHECK(samples);
    for (unsigned at = 0; at < 600; at++) fprintf(samples, "%s\n", event(at));
    CHECK(fclose(samples) == 0);

    OK(syl_trainer_set_records(trainer, 1));
    OK(syl_trainer_set_max_size(trainer, 8192));
    OK(syl_trainer_set_seed(trainer, 5));
    OK(syl_trainer_set_min_documents(trainer, 3));
    OK(syl_trainer_set_count_repeats(trainer, 1));
    OK(syl_trainer_set_language(trainer, "en"));
    OK(syl_trainer_set_threads(trainer, 3));
    OK(syl_trainer_train(trainer, count_steps, &steps, &dictionary));
    OK(syl_trainer_warnings(trainer, &warnings));
    CHECK(steps > 0 && strstr(warnings, "little to learn from"));
    syl_trainer_free(trainer);

    OK(syl_dictionary_bytes(dictionary, &data, &len));
    CHECK(len <= 8192);
    OK(syl_dictionary_save(dictionary, in_scratch("trained.syld")));
    OK(syl_codec_new(dictionary, "structured", &codec));
    bytes text = copy(event(601), strlen(event(601))), record = compress(codec, text);
    bytes restored = decompress(codec, record);
    CHECK(equal(restored, text) && record.len < text.len / 5);
    free(text.data), free(record.data), free(restored.data);
    syl_codec_free(codec), syl_dictionary_free(dictionary);
}

static void a_trainer_that_has_failed_can_train_again(void) {
    syl_trainer *few = with_events(2), *trainer = with_events(50);
    syl_dictionary *dictionary;
    syl_codec *codec;
    FAILS(syl_trainer_train(few, NULL, NULL, &dictionary), SYL_ERROR_CANNOT_TRAIN, "has 2");
    FAILS(syl_trainer_set_min_documents(trainer, 0), SYL_ERROR_BAD_ARGUMENT, "at least 1");
    FAILS(syl_trainer_set_language(trainer, "e n"), SYL_ERROR_BAD_ARGUMENT, "a code");
    FAILS(syl_trainer_add_method(trainer, "zip"), SYL_ERROR_UNKNOWN_NAME, "\"zip\"");
    OK(syl_trainer_add_method(trainer, "fast"));
    OK(syl_trainer_set_max_size(trainer, 10));
    FAILS(syl_trainer_train(trainer, NULL, NULL, &dictionary), SYL_ERROR_CANNOT_TRAIN, "need at least");
    OK(syl_trainer_set_max_size(trainer, 0));
    FAILS(syl_trainer_train(trainer, cancel, NULL, &dictionary), SYL_ERROR_CANCELLED, "interrupted");

    OK(syl_trainer_train(trainer, NULL, NULL, &dictionary));
    FAILS(syl_codec_new(dictionary, "balanced", &codec), SYL_ERROR_MISSING_MODEL, "balanced");
    OK(syl_codec_new(dictionary, "fast", &codec));
    syl_codec_free(codec), syl_dictionary_free(dictionary);
    syl_trainer_free(few), syl_trainer_free(trainer);
}

void test_training(void) {
    RUN(a_dictionary_fits_its_budget_and_suits_unseen_records);
    RUN(a_trainer_that_has_failed_can_train_again);
}
