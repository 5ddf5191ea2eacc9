"""What changes in a Parquet file when columns are compressed or restored.

A compressed column's field metadata names its model and its former type, so that it is never
decoded with the wrong model. What the footer says of the column's values is set aside there.
"""

import base64
import contextlib
import json
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from syllabary._arrow import holds_text, value_type
from syllabary._native import Codec, Dictionary, Error

ARROW_SCHEMA = b"ARROW:schema"
_MODEL = b"syllabary.model"
_TYPE = b"syllabary.type"
# A type that has no name, such as a categorical one, as an Arrow schema of one field.
_EXACT_TYPE = b"syllabary.exact_type"
_PANDAS, _PANDAS_ASIDE = b"pandas", b"syllabary.pandas"
_SORTING_ASIDE = b"syllabary.sorting_columns"
# Field metadata needs an Arrow schema in the footer, and some readers treat such a file otherwise.
_HAD_NO_SCHEMA = b"syllabary.no_arrow_schema"


@dataclass
class Plan:
    """The new file's schema and order, and the function for each column that changes.

    The categorical ones among those go through with their categories, which Parquet keeps in
    their order in the dictionary page.
    """

    schema: Any
    sorting: list[Any]
    changes: dict[str, Callable[[Any], Any]]
    categorical: list[str]
    stores_schema: bool = True


def plan_compression(parquet: Any, codec: Codec, names: list[str]) -> Plan:
    """Plan to compress the named columns."""
    schema = parquet.schema_arrow
    for name in names:
        if name not in schema.names:
            raise Error(f"no column is named {name!r}; choose from {', '.join(schema.names)}")
        if schema.names.count(name) > 1:
            raise Error(f"several columns are named {name!r}")
        field = schema.field(name)
        if _MODEL in (field.metadata or {}):
            raise Error(f"the column {name!r} is compressed already")
        try:
            holds_text(field.type)
        except TypeError as error:
            raise TypeError(f"the column {name!r} cannot be compressed: {error}") from None
        kind = value_type(field.type)
        plain = pa.binary() if pa.types.is_fixed_size_binary(kind) else kind
        marks = {**(field.metadata or {}), _MODEL: f"{codec.model_id:08x}", _TYPE: str(plain)}
        if field.type != plain:
            marks[_EXACT_TYPE] = encoded(pa.schema({"": field.type}))
        field = field.with_type(pa.large_binary()).with_metadata(marks)
        schema = schema.set(schema.get_field_index(name), field)

    metadata = dict(schema.metadata or {})
    if _PANDAS in metadata:
        metadata.setdefault(_PANDAS_ASIDE, metadata[_PANDAS])
        metadata[_PANDAS] = _as_bytes_for_pandas(metadata[_PANDAS], names)
    # Records are not in the order of their texts, so the order holds only up to the first of them.
    sorting = _sorting(parquet)
    paths = [parquet.schema.column(key.column_index).path for key in sorting]
    kept = next((at for at, path in enumerate(paths) if path in names), len(sorting))
    if kept < len(sorting):
        metadata.setdefault(_SORTING_ASIDE, json.dumps([key.to_dict() for key in sorting]))
    if ARROW_SCHEMA not in (parquet.metadata.metadata or {}):
        metadata[_HAD_NO_SCHEMA] = b"true"
    # Those that were compressed earlier keep their categories too.
    categorical = [field.name for field in schema if pa.types.is_dictionary(_exact_type(field))]
    changes: dict[str, Any] = dict.fromkeys(categorical, lambda records: records)
    changes |= dict.fromkeys(names, codec.compress_batch)
    return Plan(schema.with_metadata(metadata), sorting[:kept], changes, categorical)


def plan_restoring(parquet: Any, dictionaries: list[Dictionary], max_len: int) -> Plan:
    """Plan to restore every compressed column."""

    def restorer(codec: Codec) -> Callable[[Any], Any]:
        return lambda column: codec.decompress_batch(column, max_len=max_len)

    schema, sorting, changes = parquet.schema_arrow, _sorting(parquet), {}
    metadata = dict(schema.metadata or {})
    is_from_1_0 = _PANDAS not in metadata
    stores_schema = metadata.pop(_HAD_NO_SCHEMA, None) is None
    if _PANDAS_ASIDE in metadata:
        metadata[_PANDAS] = metadata.pop(_PANDAS_ASIDE)
    if _SORTING_ASIDE in metadata:
        sorting = [pq.SortingColumn(**key) for key in json.loads(metadata.pop(_SORTING_ASIDE))]
    for index, field in enumerate(list(schema)):
        marks = dict(field.metadata or {})
        if _MODEL in marks:
            codec = _find(int(marks.pop(_MODEL), 16), dictionaries)
            former = pa.type_for_alias(marks.pop(_TYPE).decode())
            changes[field.name] = restorer(codec)
            if marks.pop(_EXACT_TYPE, None):
                former = _exact_type(field)
            elif is_from_1_0 and _is_categorical_for_pandas(metadata, field.name):
                # Release 1.0 kept neither the type nor the order of the categories.
                former = pa.dictionary(pa.int32(), former)
            schema = schema.set(index, pa.field(field.name, former, field.nullable, marks or None))
    if not changes:
        raise Error("no column was compressed by compress_parquet()")
    categorical = [name for name in changes if pa.types.is_dictionary(schema.field(name).type)]
    return Plan(schema.with_metadata(metadata), sorting, changes, categorical, stores_schema)


def encoded(schema: Any) -> bytes:
    """Return a schema as Arrow stores it in a Parquet footer."""
    return base64.b64encode(schema.serialize())


def decoded(text: bytes) -> Any:
    """Return the schema that was encoded."""
    return pa.ipc.read_schema(pa.py_buffer(base64.b64decode(text)))


def _exact_type(field: Any) -> Any:
    mark = (field.metadata or {}).get(_EXACT_TYPE)
    return decoded(mark).field(0).type if mark else pa.null()


def _find(model_id: int, dictionaries: list[Dictionary]) -> Codec:
    for dictionary in dictionaries:
        with contextlib.suppress(Error):
            return dictionary.codec_by_id(model_id)
    raise Error(f"the files need model {model_id:08x}, which is in none of the dictionaries given")


def _sorting(parquet: Any) -> list[Any]:
    groups = map(parquet.metadata.row_group, range(parquet.num_row_groups))
    first, *others = [list(group.sorting_columns) for group in groups] or [[]]
    if any(other != first for other in others):
        raise Error("sorting_columns differs between the row groups, which the copy cannot keep")
    return first


def _as_bytes_for_pandas(description: bytes, names: list[str]) -> bytes:
    """Tell pandas that these columns hold bytes, and leave it the index and the other types."""
    frame = json.loads(description)
    for column in frame.get("columns", []):
        if column.get("field_name", column["name"]) in names:
            column.update(pandas_type="bytes", numpy_type="object", metadata=None)
    return json.dumps(frame).encode()


def _is_categorical_for_pandas(metadata: dict[bytes, Any], name: str) -> bool:
    columns = json.loads(metadata[_PANDAS]).get("columns", []) if _PANDAS in metadata else []
    return any(
        column.get("field_name") == name and column["pandas_type"] == "categorical"
        for column in columns
    )
