"""Compresses short text with a dictionary trained on its language.

A Dictionary is built in, opened from a file, or made by train(), and evaluate() measures it. It
prepares a Codec, which compresses single texts, lists and Arrow arrays. open() reads and writes
.syl files, syllabary.sqlite compresses columns in a database, and syllabary.dask does training and
columns on a cluster.
"""

from syllabary import _native, sqlite
from syllabary._files import open
from syllabary._native import Codec, Dictionary, Error, evaluate
from syllabary._sizes import Report, Size
from syllabary._training import train

__all__ = ["Codec", "Dictionary", "Error", "Report", "Size", "evaluate", "open", "sqlite", "train"]

__version__: str = _native.VERSION
