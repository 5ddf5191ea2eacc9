import array
import copy
import pickle
import random
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import syllabary
from support import METHODS, run, sample
from syllabary import Dictionary, Error

TEXT = "Příliš late for the train 🚂"
# The format keeps a first byte of FF for two marks, and this is neither.
DAMAGED = b"\xff\x07"


@pytest.mark.parametrize("method", METHODS)
def test_any_bytes_come_back(dictionary, texts, method):
    codec = dictionary.codec(method)
    noise = random.Random(1).randbytes(5000)
    for data in [b"", b"\0", b"\xff", noise, TEXT.encode(), " ".join(texts).encode()]:
        packed = codec.compress(data)
        assert len(packed) <= len(data) + 2
        assert codec.decompress(packed) == data


@pytest.mark.parametrize("method", [*METHODS, "bwt"])
def test_records_are_those_of_the_rust_command(dictionary, dictionary_file, texts, method):
    expected = run("syl", "--raw", "-m", method, "-D", dictionary_file, stdin=texts[0].encode())
    assert dictionary.codec(method).compress(texts[0]) == expected


def test_a_str_and_every_kind_of_buffer_give_the_same_record(codec):
    data = TEXT.encode().ljust(40)
    spaced = bytes(byte for each in data for byte in (each, 0))
    values = [
        data.decode(),
        bytearray(data),
        memoryview(spaced)[::2],
        array.array("I", data),
        np.frombuffer(data, np.uint8).reshape(5, 8),
    ]
    packed = codec.compress(data)
    assert [codec.compress(value) for value in values] == [packed] * len(values)
    assert codec.decompress(bytearray(packed)) == codec.decompress(memoryview(packed)) == data


def test_other_values_are_refused(codec):
    with pytest.raises(TypeError, match="a str or a bytes-like object, not int"):
        codec.compress(5)
    with pytest.raises(TypeError, match="a bytes-like object, not str"):
        codec.decompress("text")
    for holds_no_text in (np.array(["one", "two"], object), np.float64("nan")):
        with pytest.raises(TypeError, match="a str or a bytes-like object"):
            codec.compress(holds_no_text)
    with pytest.raises(UnicodeEncodeError):
        codec.compress("\ud800")


def test_text_gives_a_str_or_an_error(codec):
    assert codec.decompress(codec.compress(TEXT), text=True) == TEXT
    with pytest.raises(Error, match="not UTF-8"):
        codec.decompress(codec.compress(b"caf\xe9"), text=True)


def test_bad_records_raise_error_with_the_cause(codec):
    with pytest.raises(Error, match="damaged"):
        codec.decompress(DAMAGED)
    packed = codec.compress("x" * 100)
    assert codec.decompress(packed, max_len=100) == b"x" * 100
    with pytest.raises(Error, match="limit of 99 bytes"):
        codec.decompress(packed, max_len=99)


def test_what_is_missing_is_named(dictionary):
    with pytest.raises(Error, match='no method is named "quick"'):
        dictionary.codec("quick")
    with pytest.raises(Error, match=r'no model for lzwl.*methods=\["lzwl"\]'):
        dictionary.codec("lzwl")
    with pytest.raises(Error, match='"xx"'):
        Dictionary.builtin("xx")
    with pytest.raises(Error, match=f"{dictionary.codec().model_id:08x}"):
        Dictionary.empty().codec_by_id(dictionary.codec().model_id)


def test_a_model_id_finds_its_codec(dictionary):
    assert {*METHODS, "xz"} <= {*dictionary.methods}
    for method in dictionary.methods:
        assert dictionary.codec_by_id(dictionary.codec(method).model_id).method == method


def test_a_saved_dictionary_opens_equal(dictionary, dictionary_file):
    assert dictionary_file.read_bytes() == dictionary.to_bytes()
    twins = {Dictionary.open(dictionary_file), Dictionary.from_bytes(dictionary.to_bytes())}
    assert twins == {dictionary}
    assert dictionary != Dictionary.empty()


def test_saving_again_keeps_the_mode_and_the_link(dictionary, tmp_path):
    private, link = tmp_path / "private.syld", tmp_path / "link.syld"
    private.touch(0o600)
    link.symlink_to(private)
    dictionary.save(link)
    assert Dictionary.open(private) == dictionary
    assert private.stat().st_mode & 0o777 == 0o600
    assert sorted(tmp_path.iterdir()) == [link, private]


def test_file_errors_name_the_file(dictionary, tmp_path):
    missing = tmp_path / "folder" / "a.syld"
    for call in (Dictionary.open, dictionary.save):
        with pytest.raises(FileNotFoundError) as caught:
            call(missing)
        assert caught.value.filename == str(missing)
    (tmp_path / "cut.syld").write_bytes(dictionary.to_bytes()[:-1])
    with pytest.raises(Error, match=r"cut\.syld: .*damaged"):
        Dictionary.open(tmp_path / "cut.syld")


@pytest.mark.parametrize("protocol", range(2, pickle.HIGHEST_PROTOCOL + 1))
def test_dictionaries_codecs_and_errors_pickle(dictionary, protocol):
    best = dictionary.codec("best")
    twin, codec, error = pickle.loads(pickle.dumps((dictionary, best, Error("cause")), protocol))
    assert twin == copy.deepcopy(dictionary) == dictionary
    assert codec.compress(TEXT) == best.compress(TEXT)
    assert (type(error), error.args) == (Error, ("cause",))


def test_a_built_in_dictionary_pickles_as_its_name():
    data = pickle.dumps(Dictionary.builtin("de"))
    assert len(data) < 200
    assert pickle.loads(data) == Dictionary.builtin("de-1")


@pytest.mark.parametrize("method", METHODS)
def test_threads_share_a_dictionary(dictionary, texts, method):
    expected = [dictionary.codec(method).compress(text) for text in texts]
    unprepared = Dictionary.from_bytes(dictionary.to_bytes())
    with ThreadPoolExecutor(4) as pool:
        packed = pool.map(lambda text: unprepared.codec(method).compress(text), texts)
        assert list(packed) == expected


def test_everything_public_has_a_docstring():
    members = [getattr(syllabary, name) for name in syllabary.__all__]
    for kind in (Dictionary, syllabary.Codec):
        members += [getattr(kind, name) for name in vars(kind) if not name.startswith("_")]
    assert [member for member in members if not member.__doc__] == []


@pytest.mark.parametrize("language", ["en", "cs", "de", "tr"])
def test_each_built_in_dictionary_halves_its_language(language):
    codec = Dictionary.builtin(language).codec("balanced")
    texts = [text.encode() for text in sample(language)]
    packed = codec.compress_batch(texts)
    assert sum(map(len, packed)) < sum(map(len, texts)) / 2
    assert codec.decompress_batch(packed) == texts
    assert packed[0] == run("syl", "--raw", "-m", "balanced", "-D", language, stdin=texts[0])
