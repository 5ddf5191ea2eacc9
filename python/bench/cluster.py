"""Measures one Dask worker against two, and estimates a terabyte on a hundred from that."""

import itertools
import math
import pickle
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import dask.dataframe as dd
import distributed
import pyarrow as pa
import pyarrow.parquet as pq

import common
import syllabary
import syllabary.dask as sd
from syllabary._native import Summary
from syllabary.dask._training import FAN_IN, summarise

TERABYTE, WORKERS = 10**12, 100
# What the estimate assumes of the network: a gigabit a second at each worker.
LINK_BYTES_A_SECOND = 125e6


def write_source(corpus: Path, folder: Path, files: int, size: int) -> int:
    """Repeat the short training texts, numbered so that no two are equal. Return their bytes."""
    texts = [text for text in common.documents(corpus.glob("train/*.jsonl")) if len(text) < 2000]
    count = size * len(texts) // sum(len(text.encode()) for text in texts)
    rows = (f"{number} {text}" for number, text in enumerate(itertools.cycle(texts)))
    folder.mkdir()
    total = 0
    for part in range(files):
        column = pa.array(itertools.islice(rows, count), pa.string())
        total += column.nbytes - 4 * count
        table = pa.table({"body": column})
        pq.write_table(table, folder / f"{part}.parquet", row_group_size=count // 4 + 1)
    return total


def column_of(source: Path) -> Any:
    frames: Any = dd
    return frames.read_parquet(source, split_row_groups=False)["body"]


def measure(
    workers: int, source: Path, dictionary: syllabary.Dictionary, method: str
) -> dict[str, float]:
    """Return the seconds of each job on a new cluster, leaving out the time to start it."""
    cluster: Any = distributed
    codec = dictionary.codec(method)
    packed, restored = (source.with_name(f"{name}-{workers}") for name in ("packed", "restored"))
    jobs: dict[str, Callable[[], object]] = {
        "summarise": lambda: summarise(column_of(source)).compute(),
        "compress": lambda: sd.compress_parquet(source, packed, "body", codec),
        "decompress": lambda: sd.decompress_parquet(packed, restored, dictionary),
    }
    with cluster.Client(
        n_workers=workers,
        threads_per_worker=1,
        host="127.0.0.1",
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
    ) as client:
        client.run(exec, "import syllabary.dask", {})
        times = {name: common.seconds(job) for name, job in jobs.items()}
    for path in source.iterdir():
        common.check(pq.read_table(restored / path.name) == pq.read_table(path), method)
    return times


def main() -> None:
    parser = common.parser(__doc__)
    parser.add_argument("-m", "--method", default="balanced")
    parser.add_argument("--files", type=int, default=8)
    parser.add_argument("--megabytes", type=int, default=100, help="of text in each file")
    arguments = parser.parse_args()
    dictionary = common.dictionary(arguments.dictionary)

    with tempfile.TemporaryDirectory() as name:
        source = Path(name) / "plain"
        total = write_source(arguments.corpus, source, arguments.files, arguments.megabytes * 10**6)
        one, two = (measure(workers, source, dictionary, arguments.method) for workers in (1, 2))
        summary = len(pickle.dumps(Summary(pq.read_table(source)["body"])))
    print(f"{total:,} bytes of text in {arguments.files} files; a summary is {summary:,} bytes")

    # At worst every summary crosses the network once. The levels at the top of the tree have too
    # few merges for all the workers, so each adds the time for one worker to receive its inputs.
    partitions = TERABYTE / (total / arguments.files)
    crossings = partitions * FAN_IN / (FAN_IN - 1) / WORKERS + FAN_IN * math.log(WORKERS, FAN_IN)
    network = {"summarise": crossings * summary / LINK_BYTES_A_SECOND}

    common.header("Job", "One worker, MB/s", "Two, MB/s", "Gain", "Estimate: 1 TB, 100 workers")
    for job in one:
        estimate = two[job] * (TERABYTE / total) * (2 / WORKERS) + network.get(job, 0)
        speeds = (f"{total / 1e6 / times[job]:,.0f}" for times in (one, two))
        common.row(job, *speeds, f"{one[job] / two[job]:.2f}", f"{estimate / 60:,.1f} min")


if __name__ == "__main__":
    main()
