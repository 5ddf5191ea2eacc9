/* What the C tests share. A check that fails ends the program. */
#ifndef SUPPORT_H
#define SUPPORT_H

#define _POSIX_C_SOURCE 200809L

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <syllabary.h>

#define CHECK(holds) check((holds) != 0, #holds, __FILE__, __LINE__)
#define OK(call) CHECK((call) == SYL_OK)
/* The call gives this status, and its message has these words. */
#define FAILS(call, status, words) (CHECK((call) == (status)), CHECK(strstr(syl_last_error(), words)))
#define RUN(test) (test(), pass(#test))

/* Bytes in an allocation of just their length, so that the sanitizer sees one byte too many. */
typedef struct {
    unsigned char *data;
    size_t len;
} bytes;

void check(int holds, const char *what, const char *file, int line);
void pass(const char *name);

/* A path in the repository, and one in the scratch folder. Each lasts until the next call. */
const char *in_repository(const char *format, ...);
const char *in_scratch(const char *name);

bytes allocate(size_t len);
bytes copy(const void *data, size_t len);
void append(bytes *to, const void *data, size_t len);
bytes read_file(const char *path);
int equal(bytes one, bytes other);

/* The line of a made-up event, in JSON. It lasts until the next call. */
const char *event(unsigned number);

syl_codec *english(const char *method);
/* These two ask for the size first, and then fill a buffer of just that size. */
bytes compress(const syl_codec *codec, bytes text);
bytes decompress(const syl_codec *codec, bytes record);
/* Feeds a decoder in pieces, collects what it gives out, and returns the status that ends it. */
syl_status decode(syl_decoder *decoder, bytes frame, size_t piece, bytes *text);

void test_arguments(void);
void test_batches(void);
void test_dictionaries(void);
void test_frames(void);
void test_golden(void);
void test_manual(void);
void test_queries(void);
void test_records(void);
void test_training(void);

#endif
