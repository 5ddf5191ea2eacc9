"""Copies a Parquet data set with some columns compressed or restored, a file to a task."""

import contextlib
import os
import posixpath
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any

from dask.base import compute
from dask.delayed import delayed
from fsspec.core import url_to_fs

from syllabary._native import Codec, Dictionary, Error
from syllabary.dask._data_set import data_files, new_file, remove_unfinished
from syllabary.dask._graph import check_codec, shared
from syllabary.dask._plans import Plan, plan_compression, plan_restoring
from syllabary.dask._rewriting import check, open_parquet, rewrite

_Path = str | os.PathLike[str]
_Storage = Mapping[str, Any] | None


def compress_parquet(
    source: _Path,
    destination: _Path,
    columns: str | Iterable[str],
    codec: Codec,
    *,
    storage_options: _Storage = None,
    destination_storage_options: _Storage = None,
) -> None:
    """Copy a Parquet data set, with the named columns as raw records.

    Args:
        source: A file, a folder or a glob, as a path or an fsspec URL that workers can reach.
        destination: A new or empty folder. It gets the same file names and subfolders; those of a
            glob count from the folder before its first wildcard.
        columns: The name or names of string or binary columns.
        codec: Keep its dictionary: the files name the model, but do not hold it.
        storage_options: For the file systems of both paths, such as their credentials.
        destination_storage_options: For the destination, in place of storage_options.

    Raises:
        Error: A file has a column whose type the copy would not keep. Nothing is written.
    """
    names = [columns] if isinstance(columns, str) else list(dict.fromkeys(columns))
    if not names:
        raise Error("name at least one column to compress")
    check_codec(codec)
    places = _places(source, destination, storage_options, destination_storage_options)
    _copy(*places, plan_compression, codec, names)


def decompress_parquet(
    source: _Path,
    destination: _Path,
    dictionary: Dictionary | Iterable[Dictionary],
    *,
    max_len: int = 1 << 30,
    storage_options: _Storage = None,
    destination_storage_options: _Storage = None,
) -> None:
    """Copy a data set that compress_parquet() wrote, with its columns restored.

    Each file's models are looked for in the dictionary, or in several. Raises Error if one is
    not found, or if a record is damaged or holds more than max_len bytes. The other arguments
    are those of compress_parquet().
    """
    dictionaries = list(dictionary) if isinstance(dictionary, Iterable) else [dictionary]
    if not all(isinstance(each, Dictionary) for each in dictionaries):
        raise TypeError("dictionary must be a Dictionary, or several")
    places = _places(source, destination, storage_options, destination_storage_options)
    _copy(*places, plan_restoring, dictionaries, max_len)


def _places(
    source: _Path, destination: _Path, both: _Storage, writing: _Storage
) -> tuple[Any, Any]:
    """Return the file system and the path of each."""
    writing = both if writing is None else writing
    return (
        url_to_fs(os.fspath(source), **(both or {})),
        url_to_fs(os.fspath(destination), **(writing or {})),
    )


def _copy(
    source: Any, destination: Any, plan: Callable[..., Plan], models: object, setting: object
) -> None:
    (reading, root), (writing, folder) = source, destination
    files = data_files(reading, root)
    if writing.exists(folder) and writing.find(folder):
        raise FileExistsError(f"{folder} is not empty; name a new folder")
    # A wrong column or dictionary is reported before any work starts.
    with _opened(reading, next(iter(files))) as (_, first):
        plan(first, models, setting)

    node = shared(models)
    checking = delayed(_check_file, name="syllabary-check")
    checked = delayed(len)([checking(reading, path, plan, node, setting) for path in files])
    task = delayed(_copy_file, name="syllabary-parquet")
    tasks = [
        task(reading, path, writing, posixpath.join(folder, name), plan, node, setting, checked)
        for path, name in files.items()
    ]
    compute(*tasks)  # type: ignore[no-untyped-call]
    remove_unfinished(writing, folder)


def _check_file(
    reading: Any, source: str, plan: Callable[..., Plan], models: object, setting: object
) -> None:
    with _opened(reading, source) as (file, old):
        check(file, old, plan(old, models, setting))


def _copy_file(
    reading: Any,
    source: str,
    writing: Any,
    destination: str,
    plan: Callable[..., Plan],
    models: object,
    setting: object,
    _checked: object,
) -> None:
    """Copy one file. The last argument makes it wait until every file is checked."""
    with _opened(reading, source) as (file, old), new_file(writing, destination) as new:
        rewrite(file, old, new, plan(old, models, setting))


@contextlib.contextmanager
def _opened(reading: Any, source: str) -> Iterator[tuple[Any, Any]]:
    """Give a file, and the same with its footer read."""
    try:
        with reading.open(source, "rb") as file:
            yield file, open_parquet(file)
    except Exception as error:
        error.add_note(f"in {source}")
        raise
