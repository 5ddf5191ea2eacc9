"""Opens .syl files as Python's gzip module opens .gz files."""

from __future__ import annotations

import builtins
import contextlib
import io
import os
import sys
import threading
import time
from collections.abc import Callable, Iterable
from typing import IO, TYPE_CHECKING, Any, BinaryIO, Literal, Protocol, TextIO, overload

from syllabary._native import Dictionary, FrameReader, FrameWriter

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer, StrOrBytesPath, WriteableBuffer

    from syllabary._native import _Effort

    class _Readable(Protocol):
        def read(self, size: int, /) -> bytes: ...

    class _Writable(Protocol):
        def write(self, data: bytes, /) -> object: ...

    _File = StrOrBytesPath | _Readable | _Writable
    _Dictionaries = Dictionary | Iterable[Dictionary] | None

# Long reads and writes go in pieces of this size, so that Ctrl-C is noticed.
_PIECE = 1 << 18
# How often to look for a block that another thread has finished, in seconds.
_POLL = 0.005


@overload
def open(
    file: _File,
    mode: Literal["r", "rb", "w", "wb", "a", "ab", "x", "xb"] = "rb",
    *,
    dictionary: _Dictionaries = None,
    method: str = "auto",
    level: int = 6,
    effort: _Effort | None = None,
    threads: int = 1,
    max_len: int | None = None,
) -> BinaryIO: ...
@overload
def open(
    file: _File,
    mode: Literal["rt", "wt", "at", "xt"],
    *,
    dictionary: _Dictionaries = None,
    method: str = "auto",
    level: int = 6,
    effort: _Effort | None = None,
    threads: int = 1,
    max_len: int | None = None,
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
) -> TextIO: ...
def open(
    file: Any,
    mode: str = "rb",
    *,
    dictionary: _Dictionaries = None,
    method: str = "auto",
    level: int = 6,
    effort: _Effort | None = None,
    threads: int = 1,
    max_len: int | None = None,
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
) -> Any:
    """Open a .syl file, in binary or text mode, as gzip.open() opens a .gz file.

    A file being read can seek, slowly. A file being written is whole once it is closed, and
    flush() makes all the text so far readable.

    Args:
        file: A path, or a binary file object, which is left open.
        mode: "r", "w", "a" or "x", then "b" (the default) or "t".
        dictionary: One or several. Writing chooses among these, or among the built-in ones if
            there are none. Reading looks in these, in the built-in ones and on the search path.
        method: The method to write with; "auto" chooses for each block.
        level: From 1, the fastest to write, to 9, the smallest.
        effort: For "structured": "quick" or "thorough". By default it is thorough from level 7.
        threads: The blocks to work on at once; 0 means one for each core, up to 8. A file
            that cannot seek is read with one.
        max_len: Reading more than this many bytes raises Error.
        encoding: For text mode; UTF-8 by default, whatever the locale.
        errors: For text mode, as in the built-in open().
        newline: For text mode, as in the built-in open().

    Raises:
        Error: On reading, if the file is damaged or cut short, or needs another dictionary.
    """
    # Every argument is checked before the file is opened, which may empty it.
    action, kind = mode[:1], mode[1:]
    if action not in ("r", "w", "a", "x") or kind not in ("", "b", "t"):
        raise ValueError(f"invalid mode {mode!r}; use r, w, a or x, then b or t")
    if kind == "t":
        encoding = encoding or "utf-8"
        io.TextIOWrapper(io.BytesIO(), encoding, errors, newline)
    elif (encoding, errors, newline) != (None, None, None):
        raise ValueError("encoding, errors and newline are for text mode")
    dictionaries = [dictionary] if isinstance(dictionary, Dictionary) else list(dictionary or ())
    if not all(isinstance(each, Dictionary) for each in dictionaries):
        raise TypeError("dictionary must be a Dictionary, or several; see Dictionary.builtin()")

    if action == "r":
        reader = _Reader(_RawReader(*_binary(file, action), dictionaries, max_len, threads))
        return _TextReader(reader, encoding, errors, newline) if kind == "t" else reader
    frame = FrameWriter(dictionaries, method, level, threads, effort)
    output, owned = _binary(file, action)
    writer = _Writer(output, owned, _Output(output, frame, threads))
    if kind != "t":
        return writer
    return _TextWriter(writer, action == "a" and bool(_place(output)), encoding, errors, newline)


def _binary(file: Any, action: str) -> tuple[IO[bytes], bool]:
    """Return the compressed file, and whether it is ours to close."""
    if isinstance(file, str | bytes | os.PathLike):
        return builtins.open(file, action + "b"), True
    if isinstance(file, io.TextIOBase) or not hasattr(file, "read" if action == "r" else "write"):
        raise TypeError(f"expected a path or a binary file, not {type(file).__name__}")
    return file, False


def _place(file: IO[bytes]) -> int | None:
    """Return where a file stands, if it can tell."""
    return file.tell() if hasattr(file, "seekable") and file.seekable() else None


class _Layer(io.IOBase):
    """What a reader and a writer both take from the compressed file under them."""

    def __init__(self, file: IO[bytes], owned: bool) -> None:
        self._file, self._owned = file, owned
        self._position = 0

    @property
    def name(self) -> Any:
        return self._file.name

    def fileno(self) -> int:
        return self._file.fileno()

    def tell(self) -> int:
        self._check_open()
        return self._position

    def close(self) -> None:
        try:
            super().close()
        finally:
            if self._owned:
                self._file.close()

    def _check_open(self) -> None:
        if self.closed:
            raise ValueError("I/O operation on closed file")


class _RawReader(_Layer, io.RawIOBase):
    def __init__(
        self,
        file: IO[bytes],
        owned: bool,
        dictionaries: list[Dictionary],
        max_len: int | None,
        threads: int,
    ) -> None:
        super().__init__(file, owned)
        self._start = _place(file)
        if self._start is None:
            # Threads read ahead, so a pipe that stalls would hold back the blocks before it.
            threads = 1
        # read1() does not wait on a pipe for more than has been flushed into it.
        self._arguments = (getattr(file, "read1", file.read), dictionaries, max_len, threads)
        self._frames = FrameReader(*self._arguments)

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return self._start is not None

    def readinto(self, buffer: WriteableBuffer, /) -> int:
        with memoryview(buffer) as view, view.cast("B") as room:
            data = self._read(len(room))
            room[: len(data)] = data
        return len(data)

    def readall(self) -> bytes:
        return b"".join(iter(lambda: self._read(_PIECE), b""))

    def seek(self, offset: int, whence: int = io.SEEK_SET, /) -> int:
        if self._start is None:
            raise io.UnsupportedOperation("the compressed file cannot seek")
        if whence == io.SEEK_END:
            self._skip_to(sys.maxsize)
        goal = offset if whence == io.SEEK_SET else self._position + offset
        if goal < 0:
            raise ValueError(f"negative seek position {goal}")
        if goal < self._position:
            self._file.seek(self._start)
            self._frames, self._position = FrameReader(*self._arguments), 0
        self._skip_to(goal)
        return self._position

    def _read(self, size: int) -> bytes:
        data = self._frames.read(size)
        self._position += len(data)
        return data

    def _skip_to(self, goal: int) -> None:
        while self._position < goal and self._read(min(goal - self._position, _PIECE)):
            pass


class _Reader(io.BufferedIOBase):
    """Holds a BufferedReader without being one.

    NumPy and Polars take a BufferedReader for a plain file, and read its descriptor, which here
    is that of the compressed file.
    """

    mode = "rb"

    def __init__(self, raw: _RawReader) -> None:
        self._buffer = io.BufferedReader(raw, _PIECE)

    @property
    def name(self) -> Any:
        return self._buffer.name

    @property
    def raw(self) -> _RawReader:
        return self._buffer.raw

    @property
    def closed(self) -> bool:
        return self._buffer.closed

    def close(self) -> None:
        self._buffer.close()

    def detach(self) -> io.RawIOBase:
        return self._buffer.detach()

    def fileno(self) -> int:
        return self._buffer.fileno()

    def readable(self) -> bool:
        return self._buffer.readable()

    def seekable(self) -> bool:
        return self._buffer.seekable()

    def seek(self, offset: int, whence: int = io.SEEK_SET, /) -> int:
        return self._buffer.seek(offset, whence)

    def tell(self) -> int:
        return self._buffer.tell()

    def peek(self, size: int = 0, /) -> bytes:
        return self._buffer.peek(size)

    def read(self, size: int | None = -1, /) -> bytes:
        return self._buffer.read(size)

    def read1(self, size: int = -1, /) -> bytes:
        return self._buffer.read1(size)

    def readinto(self, buffer: WriteableBuffer, /) -> int:
        return self._buffer.readinto(buffer)

    def readinto1(self, buffer: WriteableBuffer, /) -> int:
        return self._buffer.readinto1(buffer)

    def readline(self, size: int | None = -1, /) -> bytes:
        return self._buffer.readline(size)

    def readlines(self, hint: int = -1, /) -> list[bytes]:
        return self._buffer.readlines(hint)

    def __next__(self) -> bytes:
        return next(self._buffer)


class _TextReader(io.TextIOWrapper):
    """Polars reads the descriptor of a TextIOWrapper, but not that of a subclass."""

    mode = "rt"


class _Output:
    """Carries a frame's bytes to the compressed file, each block as soon as it is finished.

    A thread watches for the blocks that are finished between two calls. It holds this object and
    not the _Writer, so a writer that is dropped is still closed at once.
    """

    def __init__(self, file: IO[bytes], frame: FrameWriter, threads: int) -> None:
        self._file, self._frame = file, frame
        self.lock = threading.RLock()
        # Other file objects, such as SQLite's blobs, may refuse a call from another thread.
        self._may_watch = threads != 1 and isinstance(getattr(file, "raw", file), io.FileIO)
        self._watching = False
        self._failure: Exception | None = None

    def write(self, data: bytes) -> None:
        self._send(lambda: self._frame.write(data))
        if self._may_watch and not self._watching and self._poll():
            # Where no thread can start, as at exit, the next call writes the blocks.
            with contextlib.suppress(RuntimeError):
                threading.Thread(target=self._watch, name="syllabary-writer").start()
                self._watching = True

    def end_block(self) -> None:
        self._send(self._frame.flush)

    def finish(self) -> None:
        self._may_watch = False
        self._send(self._frame.finish)

    def _watch(self) -> None:
        watching = True
        while watching:
            time.sleep(_POLL)
            with self.lock:
                try:
                    watching = self._may_watch and self._poll()
                except Exception as error:
                    self._failure, watching = error, False
                self._watching = watching

    def _poll(self) -> bool:
        """Send the finished blocks, and tell whether more are being compressed."""
        while True:
            try:
                data = self._frame.write(b"")
            except BlockingIOError:
                return True
            if not data:
                return False
            self._write(data)

    def _send(self, step: Callable[[], bytes]) -> None:
        if self._failure is not None:
            raise self._failure
        if data := step():
            self._write(data)

    def _write(self, data: bytes) -> None:
        while data:
            written = self._file.write(data)
            if not isinstance(self._file, io.RawIOBase):
                break
            if not written:
                raise BlockingIOError("the compressed file takes no more bytes")
            data = data[written:]
        if hasattr(self._file, "flush"):
            self._file.flush()


class _Writer(_Layer, io.BufferedIOBase):
    mode = "wb"

    def __init__(self, file: IO[bytes], owned: bool, output: _Output) -> None:
        super().__init__(file, owned)
        self._output, self._lock = output, output.lock
        # Closing flushes first, which would end the block and leave the last one empty.
        self.closing = False
        # Where the file claims to stand, while it claims to be seekable.
        self.pose: int | None = None

    def seekable(self) -> bool:
        return self.pose is not None

    def tell(self) -> int:
        return self.pose or super().tell()

    def writable(self) -> bool:
        return True

    def write(self, data: ReadableBuffer, /) -> int:
        with self._lock, memoryview(data) as view:
            self._check_open()
            flat = data if isinstance(data, bytes) else view.tobytes()
            for start in range(0, len(flat), _PIECE):
                self._output.write(flat[start : start + _PIECE])
            self._position += len(flat)
            return len(flat)

    def flush(self) -> None:
        with self._lock:
            self._check_open()
            if not self.closing:
                self._output.end_block()
            if hasattr(self._file, "flush"):
                self._file.flush()

    def close(self) -> None:
        with self._lock:
            if self.closed:
                return
            self.closing = True
            try:
                self._output.finish()
            finally:
                super().close()


class _TextWriter(io.TextIOWrapper):
    buffer: _Writer
    mode = "wt"

    def __init__(
        self,
        buffer: _Writer,
        continues: bool,
        encoding: str | None,
        errors: str | None,
        newline: str | None,
    ) -> None:
        # Python gives UTF-16 its byte-order mark only if it finds a seekable file at its start.
        buffer.pose = int(continues)
        super().__init__(buffer, encoding, errors, newline)
        buffer.pose = None

    def close(self) -> None:
        self.buffer.closing = True
        super().close()
