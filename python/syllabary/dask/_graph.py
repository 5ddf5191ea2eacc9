"""Puts large values into a task graph."""

import hashlib
import pickle
from typing import Any

from dask.delayed import delayed


def shared(value: object) -> Any:
    """Make one node of a dictionary or a codec, for any number of tasks to depend on.

    A worker fetches the node once and keeps it. Unlike scattered data, it is still in the graph
    after the loss of every worker that held it.
    """
    digest = hashlib.sha256(pickle.dumps(value)).hexdigest()[:32]
    return delayed(value, name=f"syllabary-model-{digest}", traverse=False)
