"""Finds the files of a data set, and puts new ones in place, on any file system of fsspec."""

import contextlib
import fnmatch
import glob
import os
import posixpath
import uuid
from collections.abc import Iterator
from typing import Any

from fsspec.implementations.local import LocalFileSystem

_UNFINISHED = ".syllabary-unfinished"


def data_files(files: Any, source: str) -> dict[str, str]:
    """Map each path to its name within the set. As in Arrow, "." and "_" start hidden names.

    The source is a file, a folder, or a glob, whose names count from the folder before its first
    wildcard. A path that exists is never taken for a glob.
    """
    if files.isfile(source):
        return {source: posixpath.basename(source)}
    parts = source.split("/")
    plain = len(parts)
    if not files.exists(source):
        plain = next((at for at, part in enumerate(parts) if glob.has_magic(part)), plain)
    root, pattern = "/".join(parts[:plain]) or "/", parts[plain:]
    if isinstance(files, LocalFileSystem):
        paths = set(_walk(root, pattern, frozenset()))
    else:
        matches = files.glob(source) if pattern else [source]
        paths = {path for match in matches for path in files.find(match)}
    names = {
        path: posixpath.relpath(posixpath.join("/", path), posixpath.join("/", root))
        for path in sorted(paths)
    }
    shown = {
        path: name
        for path, name in names.items()
        if not any(part.startswith((".", "_")) for part in name.split("/"))
    }
    if not shown:
        raise FileNotFoundError(f"{source} holds no Parquet files")
    return shown


def _walk(path: str, pattern: list[str], above: frozenset[str]) -> Iterator[str]:
    """Yield the local files at or below what matches, following links as fsspec does not.

    A link that leads back up is left out.
    """
    if pattern[:1] == ["**"]:
        yield from _walk(path, pattern[1:], above)
    if not os.path.isdir(path):
        yield from [path] if os.path.lexists(path) and not pattern else []
    elif (real := os.path.realpath(path)) not in above:
        first, rest = (pattern[0], pattern[1:]) if pattern else ("*", [])
        for name in fnmatch.filter(os.listdir(path), first):
            if not name.startswith((".", "_")):
                below = pattern if first == "**" else rest
                yield from _walk(posixpath.join(path, name), below, above | {real})


@contextlib.contextmanager
def new_file(files: Any, path: str) -> Iterator[Any]:
    """Write a file that gets its name only once it is whole."""
    # A worker that is lost halfway leaves only a hidden file, under a name that no retry shares.
    folder = posixpath.dirname(path)
    unfinished = posixpath.join(folder, f".{uuid.uuid4().hex}{_UNFINISHED}")
    files.makedirs(folder, exist_ok=True)
    try:
        with files.open(unfinished, "wb") as file:
            yield file
    except Exception:
        if files.exists(unfinished):
            files.rm_file(unfinished)
        raise
    if glob.has_magic(path) and not isinstance(files, LocalFileSystem):
        # mv() would take the names for globs.
        files.cp_file(unfinished, path)
        files.rm_file(unfinished)
    else:
        files.mv(unfinished, path)


def remove_unfinished(files: Any, folder: str) -> None:
    """Remove what lost workers have left."""
    files.invalidate_cache()
    for path in files.find(folder):
        if path.endswith(_UNFINISHED):
            files.rm_file(path)
