// Command record compresses its input to a Syllabary record, or with -d back again.
// It shows how Go calls the C library. After capi/install PREFIX:
//
//	export PKG_CONFIG_PATH=PREFIX/lib/pkgconfig LD_LIBRARY_PATH=PREFIX/lib
//	echo "See you at six" | go run . en | go run . -d en
package main

/*
#cgo pkg-config: syllabary
#include <stdlib.h>
#include <syllabary.h>
*/
import "C"

import (
	"errors"
	"flag"
	"io"
	"log"
	"os"
	"runtime"
	"unsafe"
)

// Codec is safe for concurrent use.
type Codec struct{ handle *C.syl_codec }

// NewCodec prepares a method of a built-in dictionary.
func NewCodec(language, method string) (*Codec, error) {
	cLanguage, cMethod := C.CString(language), C.CString(method)
	defer C.free(unsafe.Pointer(cLanguage))
	defer C.free(unsafe.Pointer(cMethod))

	var dictionary *C.syl_dictionary
	if err := check(func() C.syl_status { return C.syl_dictionary_builtin(cLanguage, &dictionary) }); err != nil {
		return nil, err
	}
	defer C.syl_dictionary_free(dictionary)

	var handle *C.syl_codec
	if err := check(func() C.syl_status { return C.syl_codec_new(dictionary, cMethod, &handle) }); err != nil {
		return nil, err
	}
	return &Codec{handle}, nil
}

// Close frees the codec.
func (c *Codec) Close() {
	C.syl_codec_free(c.handle)
	c.handle = nil
}

// Compress turns any bytes into a record.
func (c *Codec) Compress(text []byte) ([]byte, error) {
	return fill(len(text)+2, func(out []byte, written *C.size_t) C.syl_status {
		return C.syl_compress(c.handle, start(text), C.size_t(len(text)), start(out), C.size_t(len(out)), written)
	})
}

// Decompress restores the text of a record.
func (c *Codec) Decompress(record []byte) ([]byte, error) {
	return fill(4*len(record), func(out []byte, written *C.size_t) C.syl_status {
		return C.syl_decompress(c.handle, start(record), C.size_t(len(record)), start(out), C.size_t(len(out)), written)
	})
}

// fill gives call a buffer of the guessed size, and if that is too small, one of the size it needs.
func fill(guess int, call func(out []byte, written *C.size_t) C.syl_status) ([]byte, error) {
	out, written := make([]byte, guess), C.size_t(0)
	err := check(func() C.syl_status {
		status := call(out, &written)
		if status == C.SYL_ERROR_BUFFER_TOO_SMALL {
			out = make([]byte, written)
			status = call(out, &written)
		}
		return status
	})
	if err != nil {
		return nil, err
	}
	return out[:written], nil
}

// check runs call. A failure's message belongs to the thread, so the goroutine must stay on it.
func check(call func() C.syl_status) error {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	if call() != C.SYL_OK {
		return errors.New(C.GoString(C.syl_last_error()))
	}
	return nil
}

func start(bytes []byte) unsafe.Pointer {
	if len(bytes) == 0 {
		return nil
	}
	return unsafe.Pointer(&bytes[0])
}

func run(language string, decompress bool) error {
	codec, err := NewCodec(language, "balanced")
	if err != nil {
		return err
	}
	defer codec.Close()

	input, err := io.ReadAll(os.Stdin)
	if err != nil {
		return err
	}
	convert := codec.Compress
	if decompress {
		convert = codec.Decompress
	}
	output, err := convert(input)
	if err != nil {
		return err
	}
	_, err = os.Stdout.Write(output)
	return err
}

func main() {
	log.SetFlags(0)
	decompress := flag.Bool("d", false, "decompress")
	flag.Parse()
	if flag.NArg() != 1 {
		log.Fatal("usage: record [-d] LANGUAGE")
	}
	if err := run(flag.Arg(0), *decompress); err != nil {
		log.Fatal("record: ", err)
	}
}
