import gc
import itertools
import random
import signal
import sys
import threading
import time
from array import array

import pandas as pd
import pyarrow as pa
import pytest

from syllabary import Dictionary, Error

DAMAGED = b"\xff\x07"


@pytest.fixture(scope="module")
def values(texts):
    """Enough for several strides and threads, with nulls and empty texts among it."""
    return [None, "", *(None if n % 7 == 0 else text for n, text in enumerate(texts * 8)), "é"]


@pytest.fixture(scope="module")
def records(codec, values):
    return [None if value is None else codec.compress(value) for value in values]


def raw_array(parts, valid):
    offsets = array("i", itertools.accumulate(map(len, parts), initial=0))
    buffers = [pa.py_buffer(each) for each in (bytes([valid]), offsets, b"".join(parts))]
    return pa.Array.from_buffers(pa.binary(), len(parts), buffers)


@pytest.mark.parametrize("threads", [1, 3, 0])
def test_a_list_gives_what_single_calls_give(codec, values, records, threads):
    assert codec.compress_batch(values, threads=threads) == records
    assert codec.decompress_batch(records, text=True, threads=threads) == values


def test_any_iterable_of_any_buffers_gives_a_list(codec):
    packed = codec.compress_batch(iter(["a", b"b", bytearray(b"c"), memoryview(b"d")]))
    assert codec.decompress_batch(tuple(packed)) == [b"a", b"b", b"c", b"d"]
    assert codec.compress_batch([]) == []


@pytest.mark.parametrize(
    ("kind", "binary", "string"),
    [
        (pa.string(), pa.binary(), pa.string()),
        (pa.binary(), pa.binary(), pa.string()),
        (pa.large_string(), pa.large_binary(), pa.large_string()),
        (pa.large_binary(), pa.large_binary(), pa.large_string()),
        (pa.string_view(), pa.large_binary(), pa.large_string()),
        (pa.binary_view(), pa.large_binary(), pa.large_string()),
        (pa.dictionary(pa.int32(), pa.string()), pa.large_binary(), pa.large_string()),
    ],
    ids=str,
)
def test_an_arrow_array_gives_what_single_calls_give(codec, values, records, kind, binary, string):
    packed = codec.compress_batch(pa.array(values, kind), threads=2)
    gc.collect()
    packed.validate(full=True)
    assert packed.equals(pa.array(records, binary))
    assert codec.decompress_batch(packed, text=True).equals(pa.array(values, string))
    assert codec.decompress_batch(packed).equals(pa.array(values, binary))


def test_results_that_outgrow_the_first_guess_come_back_whole():
    codec = Dictionary.empty().codec("deflate")
    noise = random.Random(3).randbytes(100_000)
    values = pa.array([noise, *(b"%d" % n * 300_000 for n in range(9)), noise])
    assert codec.decompress_batch(codec.compress_batch(values)).equals(values)


def test_slices_keep_their_own_rows_and_nulls(codec, values, records):
    whole = pa.array(values)
    for start, length in itertools.product(range(18), (0, 1, 9, 70)):
        packed = codec.compress_batch(whole.slice(start, length))
        packed.validate(full=True)
        assert packed.to_pylist() == records[start : start + length]


def test_unaligned_offsets_are_read(codec):
    offsets = pa.py_buffer(b"." + array("q", [0, 3, 6]).tobytes()).slice(1)
    values = pa.Array.from_buffers(pa.large_string(), 2, [None, offsets, pa.py_buffer(b"onetwo")])
    assert codec.compress_batch(values).to_pylist() == codec.compress_batch(["one", "two"])


def test_chunks_stay_chunks(codec, values, records):
    packed = codec.compress_batch(pa.chunked_array([values[:5], [], values[5:]], pa.string()))
    assert [chunk.to_pylist() for chunk in packed.chunks] == [records[:5], [], records[5:]]
    assert codec.compress_batch(pa.chunked_array([], pa.string())).type == pa.binary()


def test_arrays_without_text_keep_their_shape(codec):
    assert codec.compress_batch(pa.nulls(3)).to_pylist() == [None] * 3
    assert codec.compress_batch(pa.array(["", None])).to_pylist() == [b"", None]


def test_a_pandas_column_is_taken_as_arrow(codec, values, records):
    assert codec.compress_batch(pd.Series(values)).to_pylist() == records


def test_bytes_under_a_null_are_neither_decoded_nor_passed_on(codec):
    kept = codec.compress("kept")
    restored = codec.decompress_batch(raw_array([kept, DAMAGED, kept], valid=0b101))
    assert restored.to_pylist() == [b"kept", None, b"kept"]
    packed = codec.compress_batch(raw_array([b"erased", b"kept"], valid=0b10))
    assert packed.buffers()[2].to_pybytes() == kept


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize(
    "wrap", [list, pa.array, lambda items: pa.chunked_array([items[:100], items[100:]])]
)
def test_an_error_names_the_first_bad_item(codec, records, wrap, threads):
    spoilt = [*records[:1900], DAMAGED, *records[1901:], DAMAGED]
    with pytest.raises(Error, match=r"item 1900: .*damaged"):
        codec.decompress_batch(wrap(spoilt), threads=threads)
    with pytest.raises(Error, match=r"item 3: .*limit of 5 bytes"):
        codec.decompress_batch(wrap(records), max_len=5, threads=threads)


@pytest.mark.parametrize("wrap", [list, pa.array])
def test_a_character_cut_between_two_records_is_not_text(codec, wrap):
    packed = codec.compress_batch(wrap([b"fine", b"caf\xc3", b"\xa9"]))
    with pytest.raises(Error, match=r"item 1: .*not UTF-8"):
        codec.decompress_batch(packed, text=True)


def test_offsets_that_leave_the_buffer_are_an_error(codec):
    buffers = [None, pa.py_buffer(array("i", [0, 900, 4])), pa.py_buffer(b"text")]
    with pytest.raises(Error, match=r"item 0: .*offsets"):
        codec.compress_batch(pa.Array.from_buffers(pa.binary(), 2, buffers))


def test_wrong_types_are_refused(codec):
    with pytest.raises(TypeError, match="iterable of values, not str"):
        codec.compress_batch("one text")
    with pytest.raises(TypeError, match="not float\nat item 1"):
        codec.compress_batch(["a", 1.5])
    with pytest.raises(TypeError, match="int64"):
        codec.compress_batch(pa.array([1, 2]))
    with pytest.raises(TypeError, match="binary records"):
        codec.decompress_batch(pa.array(["text"]))


@pytest.fixture
def interrupt_without_the_gil():
    """Once this is called, Ctrl-C comes from a thread that first needs the GIL a hundred times.

    pyarrow gives the GIL up too, but only a few times in a batch.
    """

    def interrupt():
        armed.wait()
        for _ in range(100):
            time.sleep(0.001)
        signal.raise_signal(signal.SIGINT)

    armed = threading.Event()
    thread = threading.Thread(target=interrupt, daemon=True)
    # A background job starts with no handler.
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    thread.start()
    yield armed.set
    sys.setswitchinterval(interval)
    signal.signal(signal.SIGINT, handler)


@pytest.mark.parametrize("wrap", [list, pa.array])
def test_a_batch_releases_the_gil_and_ctrl_c_ends_it(texts, wrap, interrupt_without_the_gil):
    """The last record is damaged, so a batch that runs to its end raises Error instead."""
    codec = Dictionary.empty().codec("bwt")
    packed = wrap([codec.compress(" ".join(texts))] * 2000 + [DAMAGED])
    codec.decompress_batch(packed[:1])

    def run():
        interrupt_without_the_gil()
        codec.decompress_batch(packed)

    with pytest.raises(KeyboardInterrupt) as caught:
        run()
    assert caught.value.__context__ is None
