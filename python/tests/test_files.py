import csv
import gzip
import io
import os
import random

import pytest

import syllabary
from support import run
from syllabary import Error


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
