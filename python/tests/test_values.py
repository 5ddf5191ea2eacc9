"""Which of NumPy's and pandas' values are texts, which are missing, and which are mistakes."""

import array
import ctypes

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import syllabary

FRAME = pd.DataFrame({"body": ["ab", "cde"], "n": [1, 2]})
MISSING = [None, pd.NA, pd.NaT, float("nan"), np.float32("nan"), np.float64("nan"), np.ma.masked]
MISSING += [np.datetime64("NaT"), pa.scalar(None, pa.string())]


@pytest.mark.parametrize(
    "values",
    [
        FRAME.to_records(index=False),
        FRAME.assign(body=pd.Timestamp(0)).to_records(index=False),
        np.array([["ab"], ["cde"]]),
        [ctypes.c_wchar_p("ab")],
        FRAME.to_numpy(),
        [1.5],
        np.array([1.5], np.float32),
        np.array([1, 2], np.uint8),
        np.array([True]),
        np.array(["2020-01-02"], "M8[D]"),
        [(ctypes.c_char_p * 1)(b"ab")],
    ],
)
def test_what_cannot_be_meant_as_bytes_is_refused(codec, values):
    for call in (codec.compress_batch, codec.decompress_batch, syllabary.train):
        with pytest.raises(TypeError, match="bytes-like object"):
            call(values)
    with pytest.raises(TypeError, match="bytes-like object"):
        codec.compress(values[0])


def test_arrays_of_numbers_and_of_bytes_are_their_bytes(codec):
    rows = np.array([(1, b"ab", "c")], [("Over", "i4"), ("zip", "S2"), ("name", "U4")])
    for value in (np.arange(4.0), np.array([b"ab", b"cd"]), rows, rows[0], array.array("i", [1])):
        assert codec.decompress(codec.compress(value)) == value.tobytes()
    assert codec.compress_batch(np.array(["ab", "cde"])) == codec.compress_batch(["ab", "cde"])


@pytest.mark.parametrize("missing", MISSING[:6])
@pytest.mark.parametrize("kind", [list, np.array, pd.Series])
def test_a_missing_value_is_a_null(codec, missing, kind):
    def through(call, values):
        result = call(values if kind is list else kind(values, dtype=object))
        return result if isinstance(result, list) else result.to_pylist()

    record = codec.compress("ab")
    assert through(codec.compress_batch, [missing, "ab", missing]) == [None, record, None]
    assert through(codec.decompress_batch, [record, missing]) == [b"ab", None]
    assert through(codec.compress_batch, [missing]) == [None]


def test_a_column_that_pandas_found_empty_is_all_nulls(codec):
    assert codec.compress_batch(pd.Series([np.nan] * 2)).to_pylist() == [None, None]
    with pytest.raises(TypeError, match="double"):
        codec.compress_batch(pd.Series([np.nan, 1.5]))


def test_the_addresses_in_a_polars_series_are_refused(codec):
    with pytest.raises(TypeError, match="Series of objects"):
        codec.compress_batch(pl.Series(["a"], dtype=pl.Object))


def test_training_skips_missing_values(texts):
    expected = syllabary.train(texts, methods="fast")
    assert syllabary.train([*MISSING, *texts], methods="fast") == expected
    assert syllabary.train(pd.Series([pd.NA, *texts], dtype=object), methods="fast") == expected
