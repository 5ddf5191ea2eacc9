"""Rewrites one Parquet file by a plan, and refuses one that would not come through as it is.

The rows do not pass through pandas, so the other columns keep their types exactly.
"""

import json
import re
from collections.abc import Callable
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from syllabary._arrow import value_type
from syllabary._native import Error
from syllabary.dask._plans import ARROW_SCHEMA, Plan, decoded, encoded


def open_parquet(file: Any, **options: Any) -> Any:
    """Open a file, with further options of ParquetFile."""
    # Spark's INT96 times reach past the year 2262, where Arrow's nanoseconds silently wrap.
    return pq.ParquetFile(file, coerce_int96_timestamp_unit="us", **options)


def check(file: Any, old: Any, plan: Plan) -> None:
    """Raise Error if a column that is not to change would. old is the file, opened."""
    trial = pa.BufferOutputStream()
    _writer(old, trial, plan).close()
    new = open_parquet(pa.BufferReader(trial.getvalue()))
    for before, after in zip(_leaves(old), _leaves(new), strict=True):
        is_text = before.logical_type.type in ("STRING", "NONE", "UNKNOWN")
        is_converted = (before.path in plan.changes and is_text) or before.physical_type == "INT96"
        if not is_converted and _meaning(before) != _meaning(after):
            raise _cannot_keep(before.path, str(before.logical_type))
    if lost := _variants(old) - _variants(new):
        raise _cannot_keep(min(lost), "Variant")
    _check_times(file, old)


def rewrite(file: Any, old: Any, output: Any, plan: Plan) -> None:
    """Write the new file, a row group at a time. old is the file, opened."""
    parquet = open_parquet(file, metadata=old.metadata, read_dictionary=plan.categorical)
    with _writer(parquet, output, plan) as writer:
        for group in range(parquet.num_row_groups):
            table = parquet.read_row_group(group, use_threads=False)
            columns = [
                _changed(column, plan.changes[field.name], field.type)
                if field.name in plan.changes
                else column
                for field, column in zip(writer.schema, table.columns, strict=True)
            ]
            # Left to itself, Arrow cuts a row group after about a million rows.
            new = pa.Table.from_arrays(columns, schema=writer.schema)
            writer.write_table(new, len(table) or None)


def _writer(old: Any, output: Any, plan: Plan) -> Any:
    # Readers take a compressed column for plain binary values, but its categories are written too.
    written = plan.schema
    for field in map(plan.schema.field, plan.categorical):
        field = field.with_type(pa.dictionary(pa.int32(), value_type(field.type)))
        written = written.set(written.get_field_index(field.name), field)
    times = [_meaning(leaf) for leaf in _leaves(old) if leaf.logical_type.type == "TIME"]
    options: dict[str, Any] = {}
    if any(time["isAdjustedToUTC"] for time in times):
        options["write_time_adjusted_to_utc"] = True
    writer: Any = pq.ParquetWriter(
        output,
        written,
        compression="zstd",
        sorting_columns=plan.sorting or None,
        store_schema=False,
        **options,
    )
    # The schema has some of the footer's keys, which the plan has seen to.
    seen = old.schema_arrow.metadata or {}
    keys = {key: value for key, value in (old.metadata.metadata or {}).items() if key not in seen}
    keys |= plan.schema.metadata or {}
    stored = keys.pop(ARROW_SCHEMA, None)
    if plan.stores_schema:
        keys[ARROW_SCHEMA] = encoded(_with_stored_fields(plan, old, stored))
    writer.add_key_value_metadata(keys)
    return writer


def _with_stored_fields(plan: Plan, old: Any, stored: bytes | None) -> Any:
    """Return the new schema, with the other fields as stored and not as pyarrow reads them."""
    if stored is None or any(leaf.physical_type == "INT96" for leaf in _leaves(old)):
        return plan.schema
    fields = {field.name: field for field in decoded(stored) if field.name not in plan.changes}
    if len(fields) + len(plan.changes) != len(plan.schema):
        return plan.schema
    return pa.schema([fields.get(new.name, new) for new in plan.schema], plan.schema.metadata)


def _changed(column: Any, change: Callable[[Any], Any], kind: Any) -> Any:
    if not pa.types.is_dictionary(kind):
        return _as_type(change(column), kind)
    chunks = [
        pa.DictionaryArray.from_arrays(
            chunk.indices.cast(kind.index_type), _as_type(change(chunk.dictionary), kind.value_type)
        )
        for chunk in column.chunks
    ]
    return pa.chunked_array(chunks, kind)  # type: ignore[call-overload]


def _as_type(column: Any, kind: Any) -> Any:
    """Cast a chunked array, in pieces if it holds more than 32-bit offsets can reach."""
    if kind == pa.null():
        return pa.chunked_array([pa.nulls(len(column))])
    if column.type == kind or column.nbytes < 1 << 31 or len(column) == 1:
        # A string need not be UTF-8, and comes back as it was.
        return column.cast(kind, safe=False)
    halves = column[: len(column) // 2], column[len(column) // 2 :]
    # Concatenating copies a slice, so that its offsets start from zero.
    pieces = [_as_type(pa.chunked_array([pa.concat_arrays(h.chunks)]), kind) for h in halves]
    return pa.chunked_array([chunk for piece in pieces for chunk in piece.chunks], kind)


def _leaves(parquet: Any) -> list[Any]:
    return [parquet.schema.column(index) for index in range(len(parquet.schema))]


def _meaning(leaf: Any) -> dict[str, Any]:
    """Return a column's type, less what only says how it is spelt or stored."""
    logical: dict[str, Any] = json.loads(leaf.logical_type.to_json())
    if logical["Type"] == "Int" and logical["isSigned"] and logical["bitWidth"] >= 32:
        logical = {"Type": "None"}
    if logical["Type"] == "None":
        return {"Type": leaf.physical_type}
    spelling = ("is_from_converted_type", "force_set_converted_type")
    return {key: value for key, value in logical.items() if key not in spelling}


def _variants(parquet: Any) -> set[str]:
    # Only the printed schema has the types of groups.
    pattern = r" group field_id=\S+ (.*) \(Variant\b.*\) \{$"
    return set(re.findall(pattern, str(parquet.schema), re.M))


def _cannot_keep(name: str, kind: str) -> Error:
    return Error(
        f"the column {name!r} has the type {kind}, which pyarrow cannot write here; "
        "store it as another type first"
    )


def _check_times(file: Any, coarse: Any) -> None:
    """Refuse INT96 times that microseconds would round."""
    fine = pq.ParquetFile(file, metadata=coarse.metadata)
    for name in [leaf.path for leaf in _leaves(fine) if leaf.physical_type == "INT96"]:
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
