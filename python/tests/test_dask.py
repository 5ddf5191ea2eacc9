"""Runs on a real cluster of two worker processes on loopback."""

import multiprocessing
import os
import pickle
from collections import Counter
from datetime import datetime
from pathlib import Path

import dask
import dask.bag as db
import dask.dataframe as dd
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from distributed import Client, LocalCluster

import syllabary
import syllabary.dask as sd
from support import events, events_and_prose
from syllabary import Dictionary, Error
from syllabary._native import Summary
from syllabary.dask._training import summarise


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    loopback = {"host": "127.0.0.1", "dashboard_address": None}
    # Both act on timers, and either may make a worker fetch a value a second time.
    untimed = {
        "distributed.scheduler.work-stealing": False,
        "distributed.scheduler.active-memory-manager.start": False,
    }
    with (
        dask.config.set(untimed),
        LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            local_directory=tmp_path_factory.mktemp("workers"),
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
            **loopback,
        ) as cluster,
        Client(cluster) as client,
    ):
        yield client


@pytest.fixture(autouse=True)
def client(cluster):
    """Leaves two workers for what comes next, even if the test has killed one."""
    yield cluster
    cluster.wait_for_workers(2, timeout=600)


@pytest.fixture(scope="module")
def table(texts):
    bodies = [None if n % 9 == 0 else text for n, text in enumerate([*texts, ""])]
    frame = pd.DataFrame({"body": bodies, "stars": range(len(bodies))})
    return pa.Table.from_pandas(frame.set_index(frame["stars"].rename("row") ** 2))


@pytest.fixture
def source(table, tmp_path):
    for part in range(6):
        folder = tmp_path / "plain" / f"year={2020 + part // 3}"
        folder.mkdir(parents=True, exist_ok=True)
        pq.write_table(table.slice(part * 50, 50), folder / f"{part}.parquet", row_group_size=20)
    (tmp_path / "plain" / "_SUCCESS").touch()
    return tmp_path / "plain"


def tables(folder):
    files = (path for path in folder.rglob("*") if path.is_file() and path.name != "_SUCCESS")
    return {path.relative_to(folder): pq.ParquetFile(path).read() for path in files}


def as_list(column):
    return pa.array(column.compute()).to_pylist()


def die_once(marker):
    """End this worker's process abruptly, unless one has done so already."""
    try:
        Path(marker).touch(exist_ok=False)
    except FileExistsError:
        return
    os._exit(1)


class Watched:
    """A codec that logs each arrival in a process, and may kill the worker at its third batch."""

    def __init__(self, codec, log, marker=None):
        self.codec, self.log, self.marker, self.batches = codec, log, marker, 0
        self.model_id = codec.model_id

    def __setstate__(self, state):
        vars(self).update(state)
        with open(self.log, "a") as log:
            print(os.getpid(), file=log)

    def compress_batch(self, values):
        self.batches += 1
        if self.marker and self.batches == 3 and multiprocessing.parent_process():
            die_once(self.marker)
        return self.codec.compress_batch(values)


def test_a_bag_and_a_column_train_the_single_machine_dictionary(texts):
    expected = syllabary.train(texts, methods="fast", seed=3).to_bytes()
    bag = db.from_sequence([None, *reversed(texts)], npartitions=20).map(lambda text: text)
    column = dd.from_pandas(pd.Series([*texts, None]), npartitions=3)
    for collection in (bag, column):
        assert sd.train(collection, methods="fast", seed=3).to_bytes() == expected


def test_repeats_add_up_across_partitions():
    common = b"\x00\xffGET /health\r\n"
    records = [common if n % 4 else b"\x00\xffGET /item/%d\r\n" % n for n in range(400)]
    options = {"methods": "balanced", "records": True, "count_repeats": True, "min_documents": 300}
    expected = syllabary.train(records, **options)
    assert len(expected.codec("balanced").compress(common)) <= 3
    bag = db.from_sequence(sorted(records), npartitions=20)
    values = pd.Series(records, dtype=pd.ArrowDtype(pa.binary()))
    for collection in (bag, dd.from_pandas(values, npartitions=3)):
        assert sd.train(collection, **options).to_bytes() == expected.to_bytes()


def test_more_text_than_a_summary_holds_merges_to_the_same_sample():
    def document(number):
        return b"%d " % number * 8000

    merged = summarise(db.range(1000, npartitions=5).map(document)).compute()
    single = Summary(map(document, range(1000)))
    assert len(pickle.dumps(single)) < sum(map(len, map(document, range(1000)))) * 0.9
    assert pickle.dumps(merged) == pickle.dumps(single)


def test_a_column_goes_through_parquet_and_back(codec, table, source, tmp_path):
    bodies = table["body"].to_pylist()
    frame = dd.read_parquet(source, columns=["body"])
    frame.assign(body=sd.compress(frame["body"], codec)).to_parquet(tmp_path / "packed")

    packed = dd.read_parquet(tmp_path / "packed")["body"]
    assert as_list(packed) == [None if body is None else codec.compress(body) for body in bodies]
    restored = sd.decompress(packed, codec, text=True).compute()
    assert pa.array(restored).to_pylist() == bodies
    assert (restored.name, list(restored.index)) == ("body", table["row"].to_pylist())


def test_records_train_the_single_machine_dictionary():
    rows, options = events(1, 300), {"methods": "structured", "records": True, "generations": 2}
    bag = db.from_sequence(rows[::-1], npartitions=4)
    assert sd.train(bag, **options) == syllabary.train(rows, **options)


def test_the_effort_reaches_the_workers(for_records, tmp_path):
    rows, results = events_and_prose(2, 200), []
    column = dd.from_pandas(pd.Series(rows), npartitions=2)
    pq.write_table(pa.table({"row": rows}), tmp_path / "a.parquet")
    for effort in ("quick", "thorough"):
        codec = for_records.codec("structured", effort=effort)
        results.append([codec.compress(row) for row in rows])
        assert as_list(sd.compress(column, codec)) == results[-1]
        packed, restored = tmp_path / effort, tmp_path / f"{effort}-restored"
        sd.compress_parquet(tmp_path / "a.parquet", packed, "row", codec)
        assert pq.read_table(packed)["row"].to_pylist() == results[-1]
        sd.decompress_parquet(packed, restored, for_records)
        assert pq.read_table(restored)["row"].to_pylist() == rows
    assert results[0] != results[1]


def test_empty_and_all_null_partitions_pass(codec):
    column = dd.from_pandas(pd.Series(["a", "b", None, None, "drop", "drop"]), npartitions=3)
    packed = sd.compress(column[column.fillna("") != "drop"], codec)
    assert as_list(sd.decompress(packed, codec)) == [b"a", b"b", None, None]


def test_a_damaged_record_raises_error_from_a_worker(codec):
    records = pd.Series([b"\xff\x07"], dtype=pd.ArrowDtype(pa.binary()))
    with pytest.raises(Error, match="damaged"):
        sd.decompress(dd.from_pandas(records), codec).compute()


def test_wrong_arguments_are_refused_at_once(dictionary, codec, source, tmp_path):
    with pytest.raises(TypeError, match="a Codec.*not Dictionary"):
        sd.compress(dd.read_parquet(source)["body"], dictionary)
    with pytest.raises(TypeError, match="a Codec.*not Dictionary"):
        sd.compress_parquet(source, tmp_path / "unused", "body", dictionary)
    with pytest.raises(TypeError, match="must be a Dictionary"):
        sd.decompress_parquet(source, tmp_path / "unused", codec)
    with pytest.raises(TypeError, match="one column"):
        sd.compress(dd.read_parquet(source), codec)
    with pytest.raises(TypeError, match="a Dask bag"):
        sd.train(["a list"])


def test_a_parquet_set_comes_back_exactly(dictionary, codec, table, source, tmp_path):
    sd.compress_parquet(source, tmp_path / "packed", "body", codec)
    expected = codec.compress_batch(table["body"].to_pylist())
    assert pd.read_parquet(tmp_path / "packed")["body"].tolist() == expected
    lazy = dd.read_parquet(tmp_path / "packed", dtype_backend="pyarrow")["body"]
    assert as_list(sd.decompress(lazy, codec, text=True)) == table["body"].to_pylist()

    sd.decompress_parquet(tmp_path / "packed", tmp_path / "back", [Dictionary.empty(), dictionary])
    before, after = tables(source), tables(tmp_path / "back")
    assert before.keys() == after.keys()
    assert all(after[name].equals(before[name], check_metadata=True) for name in before)


def test_each_kind_of_column_gets_its_type_back(dictionary, codec, tmp_path):
    kinds = [pa.string(), pa.large_string(), pa.string_view(), pa.binary(), pa.binary_view()]
    columns = {str(kind): pa.array(["čaj", None], kind) for kind in kinds}
    table = pa.table({**columns, "null": pa.nulls(2)})
    pq.write_table(table, tmp_path / "one.parquet")
    sd.compress_parquet(tmp_path / "one.parquet", tmp_path / "packed", table.column_names, codec)
    sd.decompress_parquet(tmp_path / "packed", tmp_path / "back", dictionary)
    assert pq.read_table(tmp_path / "back" / "one.parquet").equals(table)


def test_int96_times_keep_their_value_or_are_refused(codec, tmp_path):
    def copy(name, times):
        table = pa.table({"body": ["a"] * len(times), "when": times})
        pq.write_table(table, tmp_path / name, use_deprecated_int96_timestamps=True)
        sd.compress_parquet(tmp_path / name, tmp_path / f"{name}-packed", "body", codec)
        return pq.read_table(tmp_path / f"{name}-packed")["when"].to_pylist()

    far = [datetime(1, 1, 1), datetime(2020, 5, 6, 7, 8, 9, 10), datetime(9999, 12, 31), None]
    assert copy("far", pa.array(far)) == far
    assert copy("nested", pa.array([far])) == [far]
    with pytest.raises(Error, match="finer than a microsecond"):
        copy("fine", pa.array([1001], pa.timestamp("ns")))


def test_row_groups_keep_their_sizes(codec, tmp_path):
    sizes, schema = [2**20 + 1, 0, 2], pa.schema({"body": pa.string()})
    with pq.ParquetWriter(tmp_path / "one.parquet", schema) as writer:
        for size in sizes:
            writer.write_table(pa.table([pa.repeat("", size)], schema), row_group_size=2**21)
    sd.compress_parquet(tmp_path / "one.parquet", tmp_path / "packed", "body", codec)
    written = pq.read_metadata(tmp_path / "packed" / "one.parquet")
    assert [written.row_group(n).num_rows for n in range(written.num_row_groups)] == sizes


def test_parquet_mistakes_are_named_and_write_nothing(codec, source, tmp_path):
    packed, unused = tmp_path / "packed", tmp_path / "unused"
    sd.compress_parquet(source, packed, ["body"], codec)
    with pytest.raises(FileExistsError, match="not empty"):
        sd.compress_parquet(source, source, "body", codec)
    with pytest.raises(Error, match="choose from body, stars"):
        sd.compress_parquet(source, unused, "text", codec)
    with pytest.raises(Error, match="at least one column"):
        sd.compress_parquet(source, unused, [], codec)
    with pytest.raises(TypeError, match="int64"):
        sd.compress_parquet(source, unused, "stars", codec)
    with pytest.raises(Error, match="compressed already"):
        sd.compress_parquet(packed, unused, "body", codec)
    with pytest.raises(Error, match=f"{codec.model_id:08x}"):
        sd.decompress_parquet(packed, unused, Dictionary.empty())
    assert not unused.exists()


@pytest.mark.parametrize("layer", ["column", "parquet"])
def test_the_codec_reaches_each_worker_once(client, codec, texts, source, tmp_path, layer):
    watched = Watched(codec, tmp_path / "log")
    if layer == "column":
        sd.compress(dd.from_pandas(pd.Series(texts), npartitions=24), watched).compute()
    else:
        sd.compress_parquet(source, tmp_path / "packed", "body", watched)
    arrivals = Counter(map(int, watched.log.read_text().split()))
    assert max(arrivals[pid] for pid in client.run(os.getpid).values()) == 1


def test_losing_a_worker_does_not_change_the_dictionary(texts, tmp_path):
    def fatal(text, marker=tmp_path / "died"):
        if text == texts[150]:
            die_once(marker)
        return text

    trained = sd.train(db.from_sequence(texts, npartitions=20).map(fatal), methods="fast")
    assert (tmp_path / "died").exists()
    assert trained == syllabary.train(texts, methods="fast")


def test_losing_a_worker_does_not_change_a_column(codec, texts, tmp_path):
    fatal = Watched(codec, tmp_path / "log", tmp_path / "died")
    packed = as_list(sd.compress(dd.from_pandas(pd.Series(texts), npartitions=12), fatal))
    assert fatal.marker.exists()
    assert packed == [codec.compress(text) for text in texts]


def test_losing_a_worker_halfway_through_a_file_leaves_no_trace(codec, source, tmp_path):
    fatal = Watched(codec, tmp_path / "log", tmp_path / "died")
    sd.compress_parquet(source, tmp_path / "troubled", "body", fatal)
    sd.compress_parquet(source, tmp_path / "calm", "body", codec)
    assert fatal.marker.exists()
    assert tables(tmp_path / "troubled") == tables(tmp_path / "calm")
