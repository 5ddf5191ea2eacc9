"""Takes Arrow arrays apart into buffers for the native code, and puts its results together."""

import sys
from collections.abc import Iterator
from typing import Any

from syllabary import _native

try:
    import pyarrow as pa
    import pyarrow.compute as pc
except ImportError as missing:
    raise ImportError(
        "Arrow arrays and data frame columns need pyarrow: install syllabary[arrow], or pass a list"
    ) from missing

# Training notices Ctrl-C between slices of this many rows.
_SLICE_ROWS = 1 << 16

_NARROW = (pa.string(), pa.binary())
_WIDE = (pa.large_string(), pa.large_binary())
_STRINGS = (pa.string(), pa.large_string(), pa.string_view())


def transform(batch: _native.Batch, values: Any) -> Any:
    """Run a batch over an array or a chunked array, and return the same of the two."""
    values = _imported(values)
    if batch.restores and value_type(values.type) in _STRINGS:
        raise TypeError(f"expected an Arrow array of binary records, not of {values.type}")
    if isinstance(values, pa.Array):
        return _transform_chunk(batch, values, 0)
    chunks, first_item = [], 0
    for chunk in values.chunks:
        chunks.append(_transform_chunk(batch, chunk, first_item))
        first_item += len(chunk)
    return pa.chunked_array(chunks, _result_type(batch, values.type))


def slices(values: Any) -> Iterator[tuple[memoryview, memoryview]]:
    """Yield the 64-bit offsets and the data of each stretch of an array."""
    values = _imported(values)
    for chunk in [values] if isinstance(values, pa.Array) else values.chunks:
        for start in range(0, len(chunk), _SLICE_ROWS):
            yield _buffers(_plain(chunk.slice(start, _SLICE_ROWS)).cast(pa.large_binary()))


def allocate(size: int) -> Any:
    """Return a buffer for the native code to fill."""
    return pa.allocate_buffer(size, memory_pool=None, resizable=True)


def value_type(kind: Any) -> Any:
    """Return the type of the values, which a dictionary-encoded array holds indirectly."""
    return kind.value_type if pa.types.is_dictionary(kind) else kind


def holds_text(kind: Any) -> bool:
    """Tell strings from bytes, and refuse every other type."""
    kind = value_type(kind)
    if kind in _STRINGS:
        return True
    if kind in (*_NARROW, *_WIDE, pa.binary_view(), pa.null()):
        return False
    if pa.types.is_fixed_size_binary(kind):
        return False
    raise TypeError(f"expected strings or binary values, not an Arrow array of {kind}")


def _imported(values: Any) -> Any:
    if not isinstance(values, pa.Array | pa.ChunkedArray):
        whole = hasattr(values, "__arrow_c_array__")
        values = pa.array(values) if whole else _stream(values)
    holds_text(values.type)
    return values


def _stream(values: Any) -> Any:
    # pandas exports a Series of objects as the type of its first value, which may be a null.
    pandas = sys.modules.get("pandas")
    if pandas and isinstance(values, pandas.Series) and values.dtype.kind in "OfmM":
        if values.isna().all():
            return pa.chunked_array([pa.nulls(len(values))])
        if values.dtype == object:
            array = pa.array(values.to_numpy(na_value=None))
            return array if isinstance(array, pa.ChunkedArray) else pa.chunked_array([array])
    # Polars exports the addresses of objects.
    if str(getattr(values, "dtype", "")) == "Object":
        raise TypeError("expected strings or binary values, not a Series of objects")
    return pa.chunked_array(values)


def _result_type(batch: _native.Batch, kind: Any) -> Any:
    if batch.gives_answers:
        return pa.bool_()
    string, binary = _NARROW if kind in _NARROW else _WIDE
    return string if batch.gives_text else binary


def _transform_chunk(batch: _native.Batch, array: Any, first_item: int) -> Any:
    array = _plain(array)
    offsets, data = batch.run_arrow(*_buffers(array), first_item)
    # Concatenating moves a slice's first bit to the start of the bitmap.
    valid: Any = pa.concat_arrays([array.is_valid()]).buffers()[1] if array.null_count else None
    kind = _result_type(batch, array.type)
    if batch.gives_answers:
        answers = pa.Array.from_buffers(pa.uint8(), len(array), [valid, data], array.null_count)
        return answers.cast(kind)
    return pa.Array.from_buffers(kind, len(array), [valid, offsets, data], array.null_count)


def _plain(array: Any) -> Any:
    """Return the same values as one buffer and offsets, with no bytes under a null."""
    if pa.types.is_dictionary(array.type):
        # Widened first, since the decoded values may pass 2 GiB.
        array = _plain(array.dictionary).cast(pa.large_binary()).take(array.indices)
    if array.type not in _NARROW + _WIDE:
        array = array.cast(pa.large_binary())
    if array.null_count:
        # Arrow lets a null keep its old bytes, which must be neither decoded nor passed on.
        offsets, _ = _buffers(array)
        if offsets[-1] - offsets[0] != pc.sum(pc.binary_length(array), min_count=0).as_py():
            array = array.take(pa.array(range(len(array))))
    return array


def _buffers(array: Any) -> tuple[memoryview, memoryview]:
    _, offsets, data = array.buffers()
    code: Any = "i" if array.type in _NARROW else "q"
    if len(array) == 0:
        return memoryview(bytes(8)).cast(code)[:1], memoryview(b"")
    width = 4 if code == "i" else 8
    used = offsets.slice(array.offset * width, (len(array) + 1) * width)
    if used.address % width:
        # An array that came over a network lies wherever its message put it.
        used = used.to_pybytes()
    return memoryview(used).cast(code), memoryview(data or b"").cast("B")
