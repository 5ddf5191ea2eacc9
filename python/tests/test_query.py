import operator

import pandas as pd
import pyarrow as pa
import pytest

from syllabary import Dictionary, Error

TESTS = {"equals": operator.eq, "starts_with": str.startswith, "contains": operator.contains}
KINDS = {
    "binary": lambda records: pa.array(records, pa.binary()),
    "large": lambda records: pa.array(records, pa.large_binary()),
    "view": lambda records: pa.array(records, pa.binary_view()),
    "dictionary": lambda records: pa.array(records, pa.binary()).dictionary_encode(),
    "slice": lambda records: pa.array([b"\xff\x07"] * 3 + records, pa.binary())[3:],
    "chunked": lambda records: pa.chunked_array([records[:5], [], records[5:]], pa.binary()),
    "pandas": lambda records: pd.Series(records, dtype=pd.ArrowDtype(pa.binary())),
}


@pytest.fixture(scope="module")
def values(texts):
    return [None, "", *(None if n % 7 == 0 else text for n, text in enumerate(texts)), "é"]


def expected(test, values, needle):
    return [None if value is None else TESTS[test](value, needle) for value in values]


@pytest.mark.parametrize("test", TESTS)
@pytest.mark.parametrize("method", ["fast", "balanced", "best", "deflate"])
def test_the_answer_is_that_of_looking_at_the_text(values, method, test):
    codec = Dictionary.builtin("en").codec(method)
    # Enough of `fast` for a substring to be looked for in the codes.
    values = values * (40 if method == "fast" else 1)
    records = codec.compress_batch(values)
    for threads, needle in enumerate(["", "é", "e t", values[3], values[3][:9]]):
        found = getattr(codec, test)(records, needle, threads=threads)
        assert found == expected(test, values, needle)
        assert {type(answer) for answer in found} == {bool, type(None)}


@pytest.mark.parametrize("kind", KINDS)
def test_an_arrow_array_gives_booleans_and_keeps_its_nulls(codec, values, kind):
    found = codec.contains(KINDS[kind](codec.compress_batch(values)), b"the")
    found.validate(full=True)
    assert found.type == pa.bool_()
    assert isinstance(found, pa.ChunkedArray) == (kind in ("chunked", "pandas"))
    assert found.to_pylist() == expected("contains", values, "the")


def test_no_values_give_no_answers(codec):
    assert codec.equals([], "a") == []
    for empty in (pa.array([], pa.binary()), pa.chunked_array([], pa.binary())):
        found = codec.equals(empty, "a")
        assert (found.type, len(found)) == (pa.bool_(), 0)
    assert codec.equals(pa.nulls(2), "").to_pylist() == [None, None]


def test_bad_input_is_refused_by_name(codec):
    record = codec.compress("See you at six, or a little later")
    for values in ([record, b"\xff\x07"], pa.array([record, b"\xff\x07"])):
        with pytest.raises(Error, match="item 1: .*damaged"):
            codec.starts_with(values, "See")
    with pytest.raises(Error, match="item 0: .*limit of 5"):
        codec.contains([record], "six", max_len=5)
    for values, needle in [(["text"], "a"), (pa.array(["text"]), "a"), (record, "a"), ([], None)]:
        with pytest.raises(TypeError):
            codec.contains(values, needle)
