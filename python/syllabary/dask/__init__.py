"""Training and compression on Dask. It needs the extra syllabary[dask].

Every task is a pure function of its partition, so a lost worker costs time and changes nothing.
Work runs on the current scheduler: a dask.distributed Client if there is one.
"""

try:
    import dask.dataframe  # noqa: F401
except ImportError as missing:
    raise ImportError("syllabary.dask needs Dask: install syllabary[dask]") from missing

from syllabary.dask._columns import compress, decompress
from syllabary.dask._parquet import compress_parquet, decompress_parquet
from syllabary.dask._training import train

__all__ = ["compress", "compress_parquet", "decompress", "decompress_parquet", "train"]
