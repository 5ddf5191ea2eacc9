"""Puts models into a task graph."""

import hashlib
import pickle
from typing import Any

from dask.delayed import delayed


def check_codec(codec: object) -> None:
    """Refuse anything else now, and not on a worker."""
    if not hasattr(codec, "compress_batch"):
        raise TypeError(f"expected a Codec, from Dictionary.codec(), not {type(codec).__name__}")


def shared(value: object) -> Any:
    """Make one node of a dictionary or a codec, for any number of tasks to depend on.

    A worker fetches the node once and keeps it. Unlike scattered data, it is still in the graph
    after the loss of every worker that held it.
    """
    # A task on bytes, so that the scheduler prepares no model.
    data = pickle.dumps(value)
    key = f"syllabary-model-{hashlib.sha256(data).hexdigest()[:32]}"
    return delayed(pickle.loads)(data, dask_key_name=key)
