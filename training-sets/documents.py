"""What both scripts need to cut text into documents and write them."""

import json
import random
from collections.abc import Iterable
from pathlib import Path

Text = tuple[str, list[str]]  # the group it belongs to, and its paragraphs

KB = 1_000


def size(text: str) -> int:
    return len(text.encode())


def cut(units: list[str], joint: str, smallest: int, largest: int, rng: random.Random) -> list[str]:
    """Join consecutive units into documents whose sizes are log-uniform in the range."""
    documents, pending, length, target = [], list[str](), 0, 0.0
    for unit in units:
        if not pending:
            length, target = 0, smallest * (largest / smallest) ** rng.random()
        pending.append(unit)
        length += size(unit) + len(joint)
        if length >= target:
            documents.append(joint.join(pending))
            pending = []
    return [*documents, joint.join(pending)] if pending else documents


def write(path: Path, rows: Iterable[dict[str, str]]) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("".join(json.dumps(row, ensure_ascii=False) + "\n" for row in rows), "utf-8")
