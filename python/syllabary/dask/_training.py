"""Training from partitions: a summary of each, a tree of merges, and one search."""

from typing import Any, Unpack

import dask.dataframe as dd
import pandas as pd
from dask.bag import Bag
from dask.delayed import delayed

from syllabary import _native
from syllabary._native import Dictionary, Summary
from syllabary._training import Options, Progress, train_on_summary
from syllabary.dask._columns import check_column, to_arrow

# A merge holds this many summaries at once, each of up to 24 MiB of text.
FAN_IN = 8


def train(
    texts: Bag | dd.Series, *, progress: Progress | None = None, **options: Unpack[Options]
) -> Dictionary:
    """Train a dictionary on a bag of texts, or on a column of a Dask data frame.

    The workers read the partitions and reduce them to one summary of bounded size. The search
    then runs in this process. The result is byte for byte what syllabary.train() gives for the
    same texts and options, which it describes. That holds with count_repeats too: the repeats of
    a text add up exactly, whichever partitions they are in.
    """
    checked = _native.Options(options)
    return train_on_summary(summarise(texts).compute(), checked, progress)


def summarise(texts: Bag | dd.Series) -> Any:
    """Return the delayed summary of all the partitions."""
    collection: Any = texts
    if not isinstance(texts, Bag):
        check_column(texts, "a Dask bag, or one column of a Dask data frame")
    level = [delayed(_summarise, pure=True)(part) for part in collection.to_delayed()]
    while len(level) > 1:
        groups = (level[start : start + FAN_IN] for start in range(0, len(level), FAN_IN))
        level = [delayed(_merge, pure=True)(*group) for group in groups]
    return level[0]


def _summarise(partition: Any) -> Summary:
    return Summary(to_arrow(partition) if isinstance(partition, pd.Series) else partition)


def _merge(*parts: Summary) -> Summary:
    return Summary.merge(parts)
