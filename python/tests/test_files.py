import csv
import gzip
import io
import os
import pickle
import random
import threading
import time

import numpy as np
import pandas as pd
import polars as pl
import pytest

import syllabary
from support import run
from syllabary import Error

# The size of a block at level 1.
BLOCK = 1 << 20


@pytest.fixture
def path(tmp_path):
    return tmp_path / "notes.syl"


@pytest.fixture(scope="module")
def text(texts):
    return "\n".join(texts)


@pytest.mark.parametrize("mode", ["wb", "wt"])
def test_a_file_is_that_of_the_rust_command(dictionary, dictionary_file, text, path, mode):
    with syllabary.open(path, mode, dictionary=dictionary) as file:
        file.write(text if mode == "wt" else text.encode())
    assert path.read_bytes() == run("syl", "-D", dictionary_file, stdin=text.encode())
    with syllabary.open(path, "rt", dictionary=dictionary) as file:
        assert file.read() == text


def test_reading_and_seeking_answer_as_gzip_does(text, path):
    def steps(module):
        with module.open(path, "wb") as file:
            answers = [file.write(text.encode() * 10), file.tell(), file.readable()]
        with module.open(path) as file:
            answers += [file.read(5), file.readline(), file.tell(), file.name, file.writable()]
            answers += [file.seek(300_000), file.read(9), file.seek(-7, io.SEEK_CUR), next(file)]
            answers += [file.seek(-4, io.SEEK_END), file.read(), file.read(), file.seek(3)]
            answers += [file.readinto(room := bytearray(6)), room, file.readlines()]
        return [*answers, file.closed]

    assert [str(answer) for answer in steps(syllabary)] == [str(answer) for answer in steps(gzip)]


@pytest.mark.parametrize(
    "options",
    [{"encoding": "utf-16"}, {"encoding": "ascii", "errors": "replace"}, {"newline": "\r\n"}],
)
def test_text_mode_encodes_as_gzip_does(path, options):
    def written(module):
        with module.open(path, "wt", **{"encoding": "utf-8", **options}) as file:
            print("žluťoučký", "kůň", sep="\n", file=file)
        with module.open(path) as file:
            return file.read()

    assert written(syllabary) == written(gzip)


@pytest.mark.parametrize("encoding", ["utf-16", "utf-32", "utf-8-sig"])
def test_a_text_has_one_byte_order_mark_however_often_it_is_added_to(path, encoding):
    for word in ["kůň", "úpěl"]:
        with syllabary.open(path, "at", encoding=encoding) as file:
            file.write(word)
            assert not file.seekable()
    with syllabary.open(path) as file:
        assert file.read() == "kůňúpěl".encode(encoding)


def test_appending_adds_a_frame_that_reads_on(path):
    for mode, row in [("xt", ["a", "one\ntwo"]), ("at", ["b", "tři"])]:
        with syllabary.open(path, mode, newline="") as file:
            csv.writer(file).writerow(row)
    with syllabary.open(path, "rt", newline="") as file:
        assert list(csv.reader(file)) == [["a", "one\ntwo"], ["b", "tři"]]
    with pytest.raises(FileExistsError):
        syllabary.open(path, "x")


def test_a_file_object_is_used_from_where_it_stands_and_left_open():
    stream = io.BytesIO()
    stream.write(b"header")
    data = random.Random(2).randbytes(600_000)
    with syllabary.open(stream, "wb", level=1, threads=2) as file:
        file.write(bytearray(data))
    stream.seek(6)
    with syllabary.open(stream, threads=2) as file:
        assert file.read() == data
        assert (file.seek(0), file.read(3)) == (0, data[:3])
    assert not stream.closed


def test_flushed_text_can_be_read_from_a_pipe_at_once():
    out, into = os.pipe()
    with (
        open(out, "rb") as source,
        open(into, "wb") as sink,
        syllabary.open(source, "rt") as reader,
        syllabary.open(sink, "wt") as writer,
    ):
        print("first", file=writer, flush=True)
        assert reader.readline() == "first\n"
        assert not reader.seekable()


def test_an_empty_text_makes_a_whole_file(path):
    syllabary.open(path, "wb").close()
    with syllabary.open(path) as file:
        assert file.read() == b""


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda data: data[:-1], "damaged"),
        (lambda data: data[:20] + bytes([data[20] ^ 1]) + data[21:], "damaged"),
        (gzip.compress, "not a Syllabary"),
    ],
)
def test_a_spoilt_file_raises_error(text, path, spoil, message):
    with syllabary.open(path, "wt", method="deflate") as file:
        file.write(text)
    path.write_bytes(spoil(path.read_bytes()))
    with syllabary.open(path, "rt") as file, pytest.raises(Error, match=message):
        file.read()


def test_a_missing_model_and_a_passed_limit_are_named(dictionary, codec, text, path):
    with syllabary.open(path, "wt", dictionary=[dictionary], method="balanced") as file:
        file.write(text)
    with syllabary.open(path) as file, pytest.raises(Error, match=f"{codec.model_id:08x}"):
        file.read()
    limited = syllabary.open(path, dictionary=dictionary, max_len=100)
    with limited as file, pytest.raises(Error, match="limit of 100"):
        file.read()


@pytest.mark.parametrize(
    ("mode", "options", "kind"),
    [
        ("w+", {}, ValueError),
        ("wb", {"encoding": "utf-8"}, ValueError),
        ("wt", {"encoding": "klingon"}, LookupError),
        ("wb", {"method": "quick"}, Error),
        ("wb", {"level": 10}, Error),
        ("wb", {"dictionary": "en"}, TypeError),
    ],
)
def test_a_wrong_call_leaves_the_file_alone(path, mode, options, kind):
    path.write_bytes(b"precious")
    with pytest.raises(kind):
        syllabary.open(path, mode, **options)
    assert path.read_bytes() == b"precious"


def test_the_underlying_files_own_error_comes_through():
    class Failing:
        def read(self, _):
            raise TimeoutError("unplugged")

        write = read

    with pytest.raises(TimeoutError, match="unplugged"):
        syllabary.open(Failing()).read()
    file = syllabary.open(Failing(), "wb")
    with pytest.raises(TimeoutError, match="unplugged"):
        file.close()
    with pytest.raises(ValueError, match="closed file"):
        file.write(b"late")


@pytest.mark.parametrize("size", [10, 2_000_000])
def test_numpy_saves_and_loads_arrays(path, size):
    array = np.random.default_rng(1).integers(256, size=size, dtype=np.uint8)
    with syllabary.open(path, "wb") as file:
        np.save(file, array)
        np.save(file, array[::-1])
    with syllabary.open(path) as file:
        assert np.array_equal(np.load(file), array)
        assert np.array_equal(np.load(file), array[::-1])


@pytest.mark.parametrize("kind", ["b", "t"])
@pytest.mark.parametrize(
    ("library", "write"),
    [(pl, pl.DataFrame.write_csv), (pd, lambda table, file: table.to_csv(file, index=False))],
)
# Polars advises a path for any file object with a name, which here would be the wrong bytes.
@pytest.mark.filterwarnings("ignore:Polars found a filename")
def test_tables_are_written_and_read_as_csv(path, library, write, kind):
    table = library.DataFrame({"id": range(5000), "word": ["kůň", "úpěl"] * 2500})
    with syllabary.open(path, "w" + kind) as file:
        write(table, file)
    assert run("syl", "-dc", path).startswith("id,word\n0,kůň\n1,úpěl\n".encode())
    with syllabary.open(path, "r" + kind) as file:
        assert library.read_csv(file).equals(table)


def test_pickles_follow_one_another(path):
    array = np.arange(100_000)
    with syllabary.open(path, "wb") as file:
        pickle.dump(array, file, protocol=5)
        pickle.dump("end", file, protocol=0)
    with syllabary.open(path) as file:
        assert np.array_equal(pickle.load(file), array)
        assert pickle.load(file) == "end"


@pytest.mark.parametrize("mode", ["rb", "rt", "ab", "at"])
def test_the_descriptor_is_that_of_the_compressed_file(path, mode):
    path.touch()
    with syllabary.open(path, mode) as file:
        assert os.path.samestat(os.fstat(file.fileno()), path.stat())


def test_a_reader_has_the_methods_of_a_buffered_one(path):
    with syllabary.open(path, "wb") as file:
        file.write(b"one\ntwo\nthree\n")
    with syllabary.open(path) as file:
        assert isinstance(file, io.BufferedIOBase)
        public = {name for name in dir(io.BufferedReader) if not name.startswith("_")}
        assert {name for name in public if not hasattr(file, name)} == set()
        assert file.peek(1).startswith(b"o")
        assert (file.read1(2), file.readinto1(bytearray(2))) == (b"on", 2)
        assert iter(file) is file
        assert list(file) == [b"two\n", b"three\n"]
    assert file.raw.closed
    with pytest.raises(ValueError, match="closed file"):
        file.read()
    with syllabary.open(path).detach() as raw:
        assert raw.read(3) == b"one"


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def start_of(path, size):
    """Return the first bytes of a file's text, or None if their blocks are not all there."""
    try:
        with syllabary.open(path) as file:
            return file.read(size)
    except Error:
        return None


@pytest.mark.parametrize("threads", [0, 1, 8])
@pytest.mark.parametrize("rest", [0, 100])
def test_a_full_block_reaches_the_file_with_no_further_call(path, threads, rest):
    # Its blocks are small enough to stay in a file's buffer.
    data = bytes(2 * BLOCK + rest)
    with syllabary.open(path, "wb", level=1, method="bwt", threads=threads) as file:
        for end in [BLOCK, len(data)]:
            file.write(data[file.tell() : end])
            full = data[: end // BLOCK * BLOCK]
            wait_until(lambda full=full: start_of(path, len(full)) == full)
    assert path.read_bytes() == run("syl", "-1", "-T1", "-m", "bwt", stdin=data)


def test_a_write_that_fails_between_two_calls_fails_the_next(path):
    failed = threading.Event()

    class FullOnce(io.FileIO):
        def write(self, data):
            if failed.is_set():
                return super().write(data)
            failed.set()
            raise OSError("no room")

    def write(file):
        with file:
            file.write(random.Random(3).randbytes(BLOCK))
            assert failed.wait(120)

    with FullOnce(path, "w") as sink, pytest.raises(OSError, match="no room"):
        write(syllabary.open(sink, "wb", level=1, threads=2))


def test_a_dropped_writer_is_closed_at_once_though_its_threads_are_busy(path):
    data = random.Random(4).randbytes(BLOCK + 1)
    syllabary.open(path, "wb", level=1, threads=2).write(data)
    assert syllabary.open(path).read() == data


def test_threads_hold_back_no_block_of_a_stalled_pipe():
    data = bytes(BLOCK)
    out, into = os.pipe()
    with open(out, "rb") as source, open(into, "wb") as sink:
        reader, got = syllabary.open(source, threads=8), []
        with syllabary.open(sink, "wb", level=1, threads=8) as writer:
            writer.write(data)
            thread = threading.Thread(target=lambda: got.append(reader.read(BLOCK)))
            thread.start()
            thread.join(120)
            assert got == [data]


@pytest.mark.parametrize("action", ["w", "a", "x"])
def test_a_file_tells_its_mode_as_gzips_does(tmp_path, action):
    with syllabary.open(tmp_path / "a.syl", action) as file:
        assert file.mode == "wb"
    with syllabary.open(tmp_path / "b.syl", action + "t") as file:
        assert (file.mode, file.buffer.mode) == ("wt", "wb")
    with (
        syllabary.open(tmp_path / "a.syl") as file,
        syllabary.open(tmp_path / "b.syl", "rt") as text,
    ):
        assert (file.mode, text.mode, text.buffer.mode) == ("rb", "rt", "rb")
