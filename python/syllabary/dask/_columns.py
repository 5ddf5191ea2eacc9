"""Compresses and restores a column of a Dask data frame, a partition at a time."""

from typing import Any

import dask.dataframe as dd
import pandas as pd
import pyarrow as pa

from syllabary._native import Codec
from syllabary.dask._graph import check_codec, shared

# Arrow's types, because Dask would take a column of Python bytes for text, and decode it.
_BYTES = pd.ArrowDtype(pa.large_binary())
_TEXT = pd.StringDtype("pyarrow")


def compress(column: dd.Series, codec: Codec) -> dd.Series:
    """Return a lazy column of raw records, of Arrow's binary type. Nulls stay null.

    The records do not name their model: keep the dictionary, and codec.model_id, with them.
    """
    return _map(column, codec, _compress, _BYTES)


def decompress(
    column: dd.Series, codec: Codec, *, text: bool = False, max_len: int = 1 << 30
) -> dd.Series:
    """Return a lazy column of the restored values: bytes, or strings if text is true.

    Computing it raises Error if a record is damaged or holds more than max_len bytes.
    """
    return _map(column, codec, _decompress, _TEXT if text else _BYTES, text, max_len)


def check_column(column: object, expected: str = "one column of a Dask data frame") -> None:
    """Refuse anything else now, and not on a worker."""
    if not isinstance(column, dd.Series):
        kind = type(column)
        raise TypeError(f"expected {expected}, not {kind.__module__}.{kind.__name__}")


def to_arrow(partition: "pd.Series[Any]") -> Any:
    """Return the values with 64-bit offsets, which no result can outgrow."""
    if partition.isna().all():
        return pa.nulls(len(partition), pa.large_binary())
    values: Any = pa.array(partition, from_pandas=True)
    return values.cast(pa.large_binary()) if values.type in (pa.string(), pa.binary()) else values


def _map(column: Any, codec: Codec, work: Any, dtype: Any, *arguments: object) -> dd.Series:
    check_column(column)
    check_codec(codec)
    result: dd.Series = column.map_partitions(
        work, shared(codec), *arguments, meta=(column.name, dtype)
    )
    return result


def _compress(partition: "pd.Series[Any]", codec: Codec) -> "pd.Series[Any]":
    return _like(partition, codec.compress_batch(to_arrow(partition)), _BYTES)


def _decompress(
    partition: "pd.Series[Any]", codec: Codec, text: bool, max_len: int
) -> "pd.Series[Any]":
    values = codec.decompress_batch(to_arrow(partition), text=text, max_len=max_len)
    return _like(partition, values, _TEXT if text else _BYTES)


def _like(partition: "pd.Series[Any]", values: Any, dtype: Any) -> "pd.Series[Any]":
    column: pd.Series[Any] = pd.Series(
        dtype.__from_arrow__(values), index=partition.index, name=partition.name
    )
    return column
