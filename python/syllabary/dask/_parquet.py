"""Copies a Parquet data set with some columns compressed or restored, a file to a task.

A compressed column's field metadata names its model and its former type, so that it is never
decoded with the wrong model. The rows do not pass through pandas, so other columns keep their
types exactly.
"""

import contextlib
import os
import posixpath
import uuid
from collections.abc import Callable, Iterable
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq
from dask.base import compute
from dask.delayed import delayed
from fsspec.core import url_to_fs

from syllabary._arrow import holds_text, value_type
from syllabary._native import Codec, Dictionary, Error
from syllabary.dask._graph import check_codec, shared

_MODEL = b"syllabary.model"
_TYPE = b"syllabary.type"
# pandas would follow its own metadata and read the records as strings, so that is set aside.
_PANDAS, _PANDAS_ASIDE = b"pandas", b"syllabary.pandas"
_UNFINISHED = ".syllabary-unfinished"

_Path = str | os.PathLike[str]
# The new schema, and for each column that changes, the function that changes it.
_Plan = tuple[Any, dict[str, Callable[[Any], Any]]]


def compress_parquet(
    source: _Path, destination: _Path, columns: str | Iterable[str], codec: Codec
) -> None:
    """Copy a Parquet data set, with the named columns as raw records.

    Args:
        source: A file or a folder of files, as a path or an fsspec URL that workers can reach.
        destination: A new or empty folder. It gets the same file names and subfolders.
        columns: The name or names of string or binary columns.
        codec: Keep its dictionary: the files name the model, but do not hold it.
    """
    names = [columns] if isinstance(columns, str) else list(dict.fromkeys(columns))
    if not names:
        raise Error("name at least one column to compress")
    check_codec(codec)
    _copy(source, destination, _plan_compression, codec, names)


def decompress_parquet(
    source: _Path,
    destination: _Path,
    dictionary: Dictionary | Iterable[Dictionary],
    *,
    max_len: int = 1 << 30,
) -> None:
    """Copy a data set that compress_parquet() wrote, with its columns restored.

    Each file's models are looked for in the dictionary, or in several. Raises Error if one is
    not found, or if a record is damaged or holds more than max_len bytes.
    """
    dictionaries = list(dictionary) if isinstance(dictionary, Iterable) else [dictionary]
    if not all(isinstance(each, Dictionary) for each in dictionaries):
        raise TypeError("dictionary must be a Dictionary, or several")
    _copy(source, destination, _plan_restoring, dictionaries, max_len)


def _plan_compression(schema: Any, codec: Codec, names: list[str]) -> _Plan:
    for name in names:
        if name not in schema.names:
            raise Error(f"no column is named {name!r}; choose from {', '.join(schema.names)}")
        field = schema.field(name)
        if _MODEL in (field.metadata or {}):
            raise Error(f"the column {name!r} is compressed already")
        holds_text(field.type)
        kind = value_type(field.type)
        former = pa.binary() if pa.types.is_fixed_size_binary(kind) else kind
        marks = {**(field.metadata or {}), _MODEL: f"{codec.model_id:08x}", _TYPE: str(former)}
        field = field.with_type(pa.large_binary()).with_metadata(marks)
        schema = schema.set(schema.get_field_index(name), field)
    return _rename(schema, _PANDAS, _PANDAS_ASIDE), dict.fromkeys(names, codec.compress_batch)


def _plan_restoring(schema: Any, dictionaries: list[Dictionary], max_len: int) -> _Plan:
    def restorer(codec: Codec, text: bool) -> Callable[[Any], Any]:
        return lambda column: codec.decompress_batch(column, text=text, max_len=max_len)

    changes = {}
    for index, field in enumerate(list(schema)):
        marks = dict(field.metadata or {})
        if _MODEL in marks:
            codec = _find(int(marks.pop(_MODEL), 16), dictionaries)
            former = pa.type_for_alias(marks.pop(_TYPE).decode())
            changes[field.name] = restorer(codec, holds_text(former))
            schema = schema.set(index, pa.field(field.name, former, field.nullable, marks or None))
    if not changes:
        raise Error("no column was compressed by compress_parquet()")
    return _rename(schema, _PANDAS_ASIDE, _PANDAS), changes


def _find(model_id: int, dictionaries: list[Dictionary]) -> Codec:
    for dictionary in dictionaries:
        with contextlib.suppress(Error):
            return dictionary.codec_by_id(model_id)
    raise Error(f"the files need model {model_id:08x}, which is in none of the dictionaries given")


def _rename(schema: Any, old: bytes, new: bytes) -> Any:
    items = (schema.metadata or {}).items()
    return schema.with_metadata({new if key == old else key: value for key, value in items})


def _copy(
    source: _Path, destination: _Path, plan: Callable[..., _Plan], models: object, setting: object
) -> None:
    reading, root = url_to_fs(os.fspath(source))
    writing, folder = url_to_fs(os.fspath(destination))
    files = _data_files(reading, root)
    if writing.exists(folder) and writing.find(folder):
        raise FileExistsError(f"{destination} is not empty; name a new folder")
    # A wrong column or dictionary is reported before any work starts.
    first = next(iter(files))
    with reading.open(first, "rb") as file:
        plan(_open(file).schema_arrow, models, setting)

    node, task = shared(models), delayed(_copy_file, name="syllabary-parquet")
    tasks = [
        task(reading, path, writing, posixpath.join(folder, name), plan, node, setting)
        for path, name in files.items()
    ]
    compute(*tasks)  # type: ignore[no-untyped-call]
    writing.invalidate_cache()
    for path in writing.find(folder):
        if path.endswith(_UNFINISHED):
            writing.rm_file(path)


def _data_files(files: Any, root: str) -> dict[str, str]:
    """Map each path to its name within the set. As in Arrow, "." and "_" start hidden names."""
    if files.isfile(root):
        return {root: posixpath.basename(root)}
    names = {path: posixpath.relpath(path, root) for path in files.find(root)}
    shown = {
        path: name
        for path, name in names.items()
        if not any(part.startswith((".", "_")) for part in name.split("/"))
    }
    if not shown:
        raise FileNotFoundError(f"{root} holds no Parquet files")
    return shown


def _copy_file(
    reading: Any,
    source: str,
    writing: Any,
    destination: str,
    plan: Callable[..., _Plan],
    models: object,
    setting: object,
) -> None:
    # A worker that is lost halfway leaves only a hidden file, under a name that no retry shares.
    folder = posixpath.dirname(destination)
    unfinished = posixpath.join(folder, f".{uuid.uuid4().hex}{_UNFINISHED}")
    writing.makedirs(folder, exist_ok=True)
    try:
        with reading.open(source, "rb") as old, writing.open(unfinished, "wb") as new:
            _check_times(old)
            parquet = _open(old)
            _copy_rows(parquet, new, *plan(parquet.schema_arrow, models, setting))
    except Exception as error:
        error.add_note(f"in {source}")
        if writing.exists(unfinished):
            writing.rm_file(unfinished)
        raise
    writing.mv(unfinished, destination)


def _open(file: Any) -> Any:
    # Spark's INT96 times reach past the year 2262, where Arrow's nanoseconds silently wrap.
    return pq.ParquetFile(file, coerce_int96_timestamp_unit="us")


def _check_times(file: Any) -> None:
    """Refuse INT96 times that microseconds would round."""
    coarse, fine = _open(file), pq.ParquetFile(file)
    leaves = map(fine.schema.column, range(len(fine.schema)))
    for name in [leaf.path for leaf in leaves if leaf.physical_type == "INT96"]:
        for group in range(fine.num_row_groups):
            kept, exact = (
                each.read_row_group(group, [name], use_threads=False) for each in (coarse, fine)
            )
            # A far date wraps in this cast just as it did in the reading.
            if not kept.cast(exact.schema, safe=False).equals(exact):
                raise Error(
                    f"the column {name!r} has INT96 times finer than a microsecond; "
                    "store it as an ordinary timestamp first"
                )


def _copy_rows(
    parquet: Any, output: Any, schema: Any, changes: dict[str, Callable[[Any], Any]]
) -> None:
    with pq.ParquetWriter(output, schema, compression="zstd") as writer:
        for group in range(parquet.num_row_groups):
            table = parquet.read_row_group(group, use_threads=False)
            columns = [
                _as_type(changes[field.name](column), field.type)
                if field.name in changes
                else column
                for field, column in zip(schema, table.columns, strict=True)
            ]
            # Left to itself, Arrow cuts a row group after about a million rows.
            writer.write_table(pa.Table.from_arrays(columns, schema=schema), len(table) or None)


def _as_type(column: Any, kind: Any) -> Any:
    """Cast a chunked array, in pieces if it holds more than 32-bit offsets can reach."""
    if kind == pa.null():
        return pa.chunked_array([pa.nulls(len(column))])
    if column.type == kind or column.nbytes < 1 << 31 or len(column) == 1:
        return column.cast(kind)
    halves = column[: len(column) // 2], column[len(column) // 2 :]
    # Concatenating copies a slice, so that its offsets start from zero.
    pieces = [_as_type(pa.chunked_array([pa.concat_arrays(h.chunks)]), kind) for h in halves]
    return pa.chunked_array([chunk for piece in pieces for chunk in piece.chunks], kind)
