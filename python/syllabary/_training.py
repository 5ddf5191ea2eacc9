"""Training on one machine."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Literal, TypedDict, Unpack

from syllabary import _native
from syllabary._native import Dictionary, Summary

if TYPE_CHECKING:
    from syllabary._native import _Arrow, _Text

Progress = Callable[[str, int, int], object]


class Options(TypedDict, total=False):
    """The keyword arguments that train() describes."""

    language: str | None
    methods: str | Iterable[str] | None
    records: bool
    count_repeats: bool
    seed: int
    max_entries: int | None
    max_size: int | str | None
    preset: Literal["paper"] | None
    min_documents: int
    strategy: Literal["ga", "cumulative", "appearance", "all"]
    hyphenation: Literal["auto", "ul", "ur", "uml", "umr"]
    population: int | None
    generations: int | None
    threads: int
    compare: Dictionary | None


def train(
    texts: Iterable[_Text | None] | _Arrow,
    *,
    progress: Progress | None = None,
    **options: Unpack[Options],
) -> Dictionary:
    """Train a dictionary on texts like those that it will compress.

    The same texts, in any order, give the same bytes as syl-train does with the same options.
    Ctrl-C stops the run. Too little text, or many repeats left out, gives a UserWarning.

    Some texts are held out to measure on. The result's attribute report has their sizes, and the
    method to use: print it.

    Args:
        texts: Any iterable of str or buffers, or an Arrow array. It is read once, in bounded
            memory. Bytes are taken as they are, and a str as UTF-8. Nulls are skipped.
        progress: Called on this thread as progress(stage, done, total). An exception from it
            stops the run.
        **options:
            language: A code such as "en". By default it is recognised from the text.
            methods: The name or names of the methods to build models for; all by default.
            records: The texts are machine-made records, such as JSON documents, log lines or
                binary messages. With no methods named, "structured" is built too.
            count_repeats: A text that occurs a thousand times weighs as much, and counts as a
                thousand for min_documents. By default it counts once.
            seed: The seed of the search; 0 by default.
            max_entries: The most entries that a model may hold.
            max_size: The most bytes that the whole dictionary may take, as a number or as in
                "64K". With no methods named, only "balanced" is then built, or for records only
                "structured".
            preset: "paper" runs the genetic algorithm as it was published, for "huffsyllable" and
                "lzwl". It makes min_documents 1 by default.
            min_documents: No stored fragment comes from fewer texts than this; 2 by default.
            strategy: How entries are chosen: "ga" (default), "cumulative", "appearance", "all".
            hyphenation: For the syllable methods: "auto" (default), "ul", "ur", "uml", "umr".
            population, generations: The size of the search. Each model has its own default.
            threads: 0, the default, means every core. It never changes the result.
            compare: A dictionary to measure on the same held-out texts, such as the one in use.

    Raises:
        Error: There are fewer than three distinct texts, an option is out of range, or
            max_size is too small. The message then names the least size.
    """
    checked = _native.Options(options)
    return train_on_summary(Summary(texts), checked, progress)


def train_on_summary(
    summary: Summary, options: _native.Options, progress: Progress | None
) -> Dictionary:
    """Train, and pass the trainer's warnings to the caller's caller."""
    dictionary, messages = summary.train(options, progress)
    for message in messages:
        warnings.warn(message, stacklevel=3)
    return dictionary
