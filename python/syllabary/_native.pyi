from collections.abc import Callable, Iterable, Mapping, Sequence
from os import PathLike
from typing import Any, Literal, Protocol, Self, TypeAlias, final, overload, type_check_only

from _typeshed import ReadableBuffer

from syllabary._sizes import Report, Size

__all__ = [
    "VERSION",
    "Batch",
    "Codec",
    "Dictionary",
    "Error",
    "FrameReader",
    "FrameWriter",
    "Options",
    "Summary",
    "evaluate",
]

VERSION: str

@type_check_only
class _ArrowArray(Protocol):
    def __arrow_c_array__(self) -> object: ...

@type_check_only
class _ArrowStream(Protocol):
    def __arrow_c_stream__(self) -> object: ...

_Arrow: TypeAlias = _ArrowArray | _ArrowStream
_Effort: TypeAlias = Literal["quick", "thorough"]
_Text: TypeAlias = str | ReadableBuffer

class Error(ValueError): ...

@final
class Dictionary:
    @classmethod
    def builtin(cls, name: str) -> Self: ...
    @classmethod
    def choose(cls, data: _Text, /, among: Iterable[Dictionary] | None = None) -> Dictionary: ...
    @classmethod
    def find(cls, name: str | PathLike[str]) -> Self: ...
    @classmethod
    def open(cls, path: str | PathLike[str]) -> Self: ...
    @classmethod
    def from_bytes(cls, data: ReadableBuffer) -> Self: ...
    @classmethod
    def empty(cls) -> Self: ...
    def to_bytes(self) -> bytes: ...
    def save(self, path: str | PathLike[str]) -> None: ...
    @property
    def name(self) -> str | None: ...
    @property
    def methods(self) -> list[str]: ...
    @property
    def report(self) -> Report | None: ...
    def codec(self, method: str = "balanced", *, effort: _Effort = "quick") -> Codec: ...
    def codec_by_id(self, model_id: int) -> Codec: ...
    def extract(self, methods: str | Iterable[str]) -> Dictionary: ...
    def __eq__(self, other: object, /) -> bool: ...
    def __hash__(self) -> int: ...

# An Arrow result is typed as Any, so that these stubs need no pyarrow.
@final
class Codec:
    @property
    def method(self) -> str: ...
    @property
    def model_id(self) -> int: ...
    @property
    def effort(self) -> _Effort: ...
    def with_effort(self, effort: _Effort) -> Codec: ...
    def compress(self, data: _Text, /) -> bytes: ...
    @overload
    def decompress(
        self, data: ReadableBuffer, /, *, text: Literal[False] = False, max_len: int = ...
    ) -> bytes: ...
    @overload
    def decompress(
        self, data: ReadableBuffer, /, *, text: Literal[True], max_len: int = ...
    ) -> str: ...
    @overload
    def decompress(
        self, data: ReadableBuffer, /, *, text: bool, max_len: int = ...
    ) -> bytes | str: ...
    @overload
    def compress_batch(self, values: _Arrow, /, *, threads: int = 1) -> Any: ...
    @overload
    def compress_batch(self, values: Iterable[_Text], /, *, threads: int = 1) -> list[bytes]: ...
    @overload
    def compress_batch(
        self, values: Iterable[_Text | None], /, *, threads: int = 1
    ) -> Sequence[bytes | None]: ...
    @overload
    def decompress_batch(
        self, values: _Arrow, /, *, text: bool = False, max_len: int = ..., threads: int = 1
    ) -> Any: ...
    @overload
    def decompress_batch(
        self,
        values: Iterable[ReadableBuffer],
        /,
        *,
        text: Literal[False] = False,
        max_len: int = ...,
        threads: int = 1,
    ) -> list[bytes]: ...
    @overload
    def decompress_batch(
        self,
        values: Iterable[ReadableBuffer],
        /,
        *,
        text: Literal[True],
        max_len: int = ...,
        threads: int = 1,
    ) -> list[str]: ...
    @overload
    def decompress_batch(
        self,
        values: Iterable[ReadableBuffer | None],
        /,
        *,
        text: Literal[False] = False,
        max_len: int = ...,
        threads: int = 1,
    ) -> Sequence[bytes | None]: ...
    @overload
    def decompress_batch(
        self,
        values: Iterable[ReadableBuffer | None],
        /,
        *,
        text: Literal[True],
        max_len: int = ...,
        threads: int = 1,
    ) -> Sequence[str | None]: ...
    @overload
    def decompress_batch(
        self,
        values: Iterable[ReadableBuffer | None],
        /,
        *,
        text: bool,
        max_len: int = ...,
        threads: int = 1,
    ) -> Sequence[bytes | str | None]: ...
    @overload
    def equals(
        self, values: _Arrow, needle: _Text, /, *, max_len: int = ..., threads: int = 1
    ) -> Any: ...
    @overload
    def equals(
        self,
        values: Iterable[ReadableBuffer],
        needle: _Text,
        /,
        *,
        max_len: int = ...,
        threads: int = 1,
    ) -> list[bool]: ...
    @overload
    def equals(
        self,
        values: Iterable[ReadableBuffer | None],
        needle: _Text,
        /,
        *,
        max_len: int = ...,
        threads: int = 1,
    ) -> Sequence[bool | None]: ...
    @overload
    def starts_with(
        self, values: _Arrow, needle: _Text, /, *, max_len: int = ..., threads: int = 1
    ) -> Any: ...
    @overload
    def starts_with(
        self,
        values: Iterable[ReadableBuffer],
        needle: _Text,
        /,
        *,
        max_len: int = ...,
        threads: int = 1,
    ) -> list[bool]: ...
    @overload
    def starts_with(
        self,
        values: Iterable[ReadableBuffer | None],
        needle: _Text,
        /,
        *,
        max_len: int = ...,
        threads: int = 1,
    ) -> Sequence[bool | None]: ...
    @overload
    def contains(
        self, values: _Arrow, needle: _Text, /, *, max_len: int = ..., threads: int = 1
    ) -> Any: ...
    @overload
    def contains(
        self,
        values: Iterable[ReadableBuffer],
        needle: _Text,
        /,
        *,
        max_len: int = ...,
        threads: int = 1,
    ) -> list[bool]: ...
    @overload
    def contains(
        self,
        values: Iterable[ReadableBuffer | None],
        needle: _Text,
        /,
        *,
        max_len: int = ...,
        threads: int = 1,
    ) -> Sequence[bool | None]: ...

def evaluate(
    dictionary: Dictionary,
    texts: Iterable[_Text | None] | _Arrow,
    *,
    methods: str | Iterable[str] | None = None,
    effort: _Effort = "quick",
    threads: int = 0,
) -> dict[str, Size]: ...

# The rest serves the package's own modules.

@final
class Batch:
    @property
    def restores(self) -> bool: ...
    @property
    def gives_text(self) -> bool: ...
    @property
    def gives_answers(self) -> bool: ...
    def run_arrow(
        self, offsets: memoryview, data: memoryview, first_item: int
    ) -> tuple[Any, Any]: ...

@final
class Options:
    def __new__(cls, keywords: Mapping[str, object]) -> Self: ...

@final
class Summary:
    def __new__(cls, texts: Iterable[_Text | None] | _Arrow) -> Self: ...
    @classmethod
    def merge(cls, parts: Sequence[Summary]) -> Self: ...
    @classmethod
    def from_bytes(cls, data: bytes) -> Self: ...
    def train(
        self, options: Options, progress: Callable[[str, int, int], object] | None
    ) -> tuple[Dictionary, list[str]]: ...

@final
class FrameReader:
    def __new__(
        cls,
        read: Callable[[int], bytes],
        dictionaries: Sequence[Dictionary],
        max_len: int | None,
        threads: int,
    ) -> Self: ...
    def read(self, size: int) -> bytes: ...

@final
class FrameWriter:
    def __new__(
        cls,
        dictionaries: Sequence[Dictionary],
        method: str,
        level: int,
        threads: int,
        effort: _Effort | None = None,
    ) -> Self: ...
    def write(self, data: ReadableBuffer) -> bytes: ...
    def flush(self) -> bytes: ...
    def finish(self) -> bytes: ...
