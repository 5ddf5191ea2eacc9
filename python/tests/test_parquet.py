"""What a copy of a Parquet data set keeps, and where it may be."""

import uuid

import dask
import dask.dataframe as dd
import duckdb
import fsspec
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from fsspec.implementations.memory import MemoryFileSystem

import syllabary.dask as sd
from syllabary import Error
from syllabary.dask._plans import decoded

BODIES = pa.table({"body": ["See you at six", None]})


@pytest.fixture(autouse=True)
def in_one_process(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with dask.config.set(scheduler="sync"):
        yield


@pytest.fixture
def there_and_back(dictionary, codec):
    def copy(source="a.parquet", columns="body"):
        sd.compress_parquet(source, "packed", columns, codec)
        sd.decompress_parquet("packed", "back", dictionary)
        return "packed/a.parquet", "back/a.parquet"

    return copy


@pytest.fixture
def memory():
    url = f"memory://{uuid.uuid4().hex}"
    yield url
    fsspec.filesystem("memory").store.clear()


def names(folder):
    files, root = fsspec.url_to_fs(str(folder))
    return [path.removeprefix(f"{root}/") for path in files.find(root)]


def from_duckdb(path, values):
    duckdb.sql(f"COPY (SELECT 'a' AS body, {values}) TO '{path}'")


def test_duckdbs_types_come_through(there_and_back):
    values = [
        "TIMETZ '10:00:00+00'",
        "TIMESTAMPTZ '2020-01-02 03:04:05+00'",
        "TIMESTAMP_NS '2020-01-02 03:04:05.123456789'",
        "DATE '2020-01-02'",
        "1::TINYINT, 2::INTEGER, 3::BIGINT, 4::UINTEGER, 5::UBIGINT, 1.5::FLOAT, true",
        "1.25::DECIMAL(4, 2), 1.25::DECIMAL(30, 2)",
        "'00000000-0000-4000-8000-000000000001'::UUID, '[1]'::JSON, 'x'::BLOB",
        "[1, 2], {'x': [{'y': 1}]}, MAP {'k': 1}",
    ]
    from_duckdb("a.parquet", ", ".join(values))
    for copy in there_and_back():
        before, after = (
            duckdb.sql(f"SELECT * EXCLUDE body FROM '{f}'") for f in ("a.parquet", copy)
        )
        assert (after.columns, after.types) == (before.columns, before.types)
        assert (
            after.select("COLUMNS(*)::TEXT").fetchall()
            == before.select("COLUMNS(*)::TEXT").fetchall()
        )


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ("INTERVAL 3 DAY AS wait", "'wait' has the type Interval"),
        ("[INTERVAL 3 DAY] AS waits", "'waits.list.element' has the type Interval"),
        ("TIMETZ '10:00:00+00' AS there, TIME '10:00:00' AS here", "'here' has the type Time"),
    ],
)
def test_a_type_that_would_change_is_refused_before_anything_is_written(
    codec, tmp_path, values, cause
):
    (tmp_path / "plain").mkdir()
    pq.write_table(BODIES, "plain/a.parquet")
    from_duckdb("plain/b.parquet", values)
    with pytest.raises(Error, match=cause):
        sd.compress_parquet("plain", "packed", "body", codec)
    assert not (tmp_path / "packed").exists()


def test_a_variant_is_kept_or_refused(there_and_back):
    from_duckdb("a.parquet", "{'x': 1}::VARIANT AS anything")
    try:
        copies = there_and_back()
    except Error as error:
        assert "'anything' has the type Variant" in str(error)  # noqa: PT017
    else:
        assert all(duckdb.sql(f"SELECT anything FROM '{f}'").types == ["VARIANT"] for f in copies)


@pytest.mark.parametrize("store_schema", [True, False])
def test_the_footers_keys_are_kept(there_and_back, store_schema):
    with pq.ParquetWriter("a.parquet", BODIES.schema, store_schema=store_schema) as writer:
        writer.write_table(BODIES)
        writer.add_key_value_metadata({"owner": "sales"})
    for copy in there_and_back():
        assert pq.read_metadata(copy).metadata[b"owner"] == b"sales"


def test_the_order_is_claimed_only_as_far_as_it_holds(there_and_back):
    order = (pq.SortingColumn(1, descending=True), pq.SortingColumn(0), pq.SortingColumn(2))
    table = BODIES.append_column("day", [[2, 1]]).append_column("n", [[1, 2]])
    pq.write_table(table, "a.parquet", sorting_columns=order)
    packed, back = (pq.read_metadata(copy).row_group(0) for copy in there_and_back())
    assert (packed.sorting_columns, back.sorting_columns) == (order[:1], order)


def test_pandas_finds_its_index_and_types_in_both_copies(there_and_back, codec):
    frame = pd.DataFrame({"body": ["a", "b"], "stars": pd.array([1, None], "Int8")})
    frame = frame.set_axis(pd.Index([10, 30], name="id"))
    frame.to_parquet("a.parquet")
    packed, back = map(pd.read_parquet, there_and_back())
    pd.testing.assert_frame_equal(back, frame)
    pd.testing.assert_frame_equal(packed[["stars"]], frame[["stars"]])
    assert packed["body"].tolist() == codec.compress_batch(["a", "b"])


@pytest.mark.parametrize("ordered", [False, True])
def test_a_categorical_column_reads_as_its_source(there_and_back, codec, ordered):
    sizes = ["large", None, "small", "large"]
    column = pd.Categorical(sizes, ["small", "unused", "large"], ordered=ordered)
    pd.DataFrame({"body": column}).to_parquet("a.parquet", row_group_size=2)
    packed, back = there_and_back()
    assert pq.read_table(packed)["body"].type == pa.large_binary()
    assert pq.read_table(packed)["body"].to_pylist() == codec.compress_batch(sizes)
    for read in (pd.read_parquet, lambda path: dd.read_parquet(path).compute()):
        pd.testing.assert_frame_equal(read(back), read("a.parquet"))


def test_a_categorical_column_from_release_1_0_is_restored_as_one(dictionary, codec):
    frame = pd.DataFrame({"body": pd.Categorical(["a", "b", "a"])})
    marks = {"syllabary.model": f"{codec.model_id:08x}", "syllabary.type": "string"}
    aside = {"syllabary.pandas": pa.Table.from_pandas(frame).schema.metadata[b"pandas"]}
    schema = pa.schema([pa.field("body", pa.large_binary(), metadata=marks)], aside)
    pq.write_table(pa.table([codec.compress_batch(["a", "b", "a"])], schema), "a.parquet")
    sd.decompress_parquet("a.parquet", "back", dictionary)
    pd.testing.assert_frame_equal(dd.read_parquet("back").compute(), frame, check_categorical=False)


def test_categories_outlast_the_compression_of_another_column(dictionary, codec):
    levels = pd.Categorical(["high", "low"], ["low", "middle", "high"], ordered=True)
    frame = pd.DataFrame({"level": levels, "body": ["a", "b"]})
    frame.to_parquet("a.parquet")
    sd.compress_parquet("a.parquet", "once", "level", codec)
    sd.compress_parquet("once", "twice", "body", codec)
    sd.decompress_parquet("twice", "back", dictionary)
    pd.testing.assert_frame_equal(pd.read_parquet("back"), frame)


def test_the_stored_arrow_schema_comes_back_as_it_was(there_and_back):
    days = pa.array([0, None], pa.date64())
    # pandas' description is stale: the column is no longer categorical.
    stale = pa.Table.from_pandas(BODIES.to_pandas().astype("category")).schema.metadata
    pq.write_table(BODIES.append_column("day", days).replace_schema_metadata(stale), "a.parquet")
    before, after = (pq.read_metadata(f).metadata for f in ("a.parquet", there_and_back()[1]))
    assert decoded(after.pop(b"ARROW:schema")) == decoded(before.pop(b"ARROW:schema"))
    assert after == before


def test_a_file_without_an_arrow_schema_is_restored_without_one(there_and_back):
    from_duckdb("a.parquet", "['{}'::JSON] AS documents")
    assert not pq.read_metadata(there_and_back()[1]).metadata


def test_a_string_that_is_not_utf_8_comes_back(there_and_back):
    pq.write_table(pa.table({"body": pa.array([b"\xff"]).view(pa.string())}), "a.parquet")
    assert pq.read_table(there_and_back()[1])["body"].cast(pa.binary()).to_pylist() == [b"\xff"]


def test_a_column_of_one_size_keeps_it(there_and_back):
    table = pa.table({"body": pa.array([b"abc", None], pa.binary(3))})
    pq.write_table(table, "a.parquet")
    assert pq.read_table(there_and_back()[1]).equals(table)


def test_brackets_in_a_name_are_no_glob(dictionary, codec, tmp_path, memory):
    pq.write_table(BODIES, "a[0].parquet")
    for root in (memory, str(tmp_path)):
        sd.compress_parquet("a[0].parquet", f"{root}/run[1]", "body", codec)
        sd.decompress_parquet(f"{root}/run[1]", f"{root}/back*", dictionary)
        assert names(f"{root}/run[1]") == names(f"{root}/back*") == ["a[0].parquet"]


def test_links_to_folders_are_followed_but_not_in_circles(codec, tmp_path):
    for folder in ("plain", "elsewhere"):
        (tmp_path / folder).mkdir()
    pq.write_table(BODIES, "elsewhere/a.parquet")
    (tmp_path / "plain" / "year=1").symlink_to(tmp_path / "elsewhere")
    (tmp_path / "elsewhere" / "up").symlink_to(tmp_path / "plain")
    (tmp_path / "link").symlink_to("plain")
    sd.compress_parquet("link", "packed", "body", codec)
    assert names("packed") == ["year=1/a.parquet"]
    for number, pattern in enumerate(["*", "*/a.parquet", "**", "**/*.parquet"]):
        sd.compress_parquet(f"plain/{pattern}", str(number), "body", codec)
        assert names(number) == ["year=1/a.parquet"]


@pytest.mark.parametrize(
    ("pattern", "expected"),
    [
        ("*/*.parquet", ["y=1/a.parquet", "y=2/a.parquet"]),
        ("y=1/*", ["a.parquet", "b.pq"]),
        ("y=[2-9]", ["y=2/a.parquet"]),
        ("**/*.pq", ["y=1/b.pq"]),
    ],
)
def test_a_glob_picks_files_and_folders(codec, tmp_path, memory, pattern, expected):
    for root in (memory, str(tmp_path)):
        for name in ("y=1/a.parquet", "y=1/b.pq", "y=1/_c.parquet", "y=2/a.parquet"):
            with fsspec.open(f"{root}/plain/{name}", "wb") as file:
                pq.write_table(BODIES, file)
        sd.compress_parquet(f"{root}/plain/{pattern}", f"{root}/packed", "body", codec)
        assert names(f"{root}/packed") == expected
        with pytest.raises(FileNotFoundError, match="holds no Parquet files"):
            sd.compress_parquet(f"{root}/plain/*.csv", f"{root}/none", "body", codec)


def test_storage_options_reach_each_file_system(dictionary, codec):
    keys = []

    class Locked(MemoryFileSystem):
        protocol, cachable = "locked", False

        def __init__(self, key):
            super().__init__()
            keys.append(key)

        @classmethod
        def _strip_protocol(cls, path):
            return super()._strip_protocol(path.removeprefix("locked://"))

    fsspec.register_implementation("locked", Locked, clobber=True)
    pq.write_table(BODIES, "a.parquet")
    sd.compress_parquet("a.parquet", "locked://in", "body", codec, storage_options={"key": 1})
    options = {"storage_options": {"key": 2}, "destination_storage_options": {"key": 3}}
    sd.decompress_parquet("locked://in", "locked://out", dictionary, **options)
    assert list(dict.fromkeys(keys)) == [1, 2, 3]
    with fsspec.open("memory://out/a.parquet") as file:
        assert pq.read_table(file).equals(BODIES)
