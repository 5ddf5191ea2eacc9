"""What the benchmarks share: their arguments, the corpus, and tables."""

import argparse
import json
import time
from collections.abc import Callable, Iterable
from pathlib import Path

import syllabary


def parser(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("corpus", type=Path, help="a language's folder, with train/ and dev/")
    parser.add_argument("-D", "--dictionary", default="en", help="a built-in name, or a file")
    return parser


def dictionary(name: str) -> syllabary.Dictionary:
    if Path(name).is_file():
        return syllabary.Dictionary.open(name)
    return syllabary.Dictionary.builtin(name)


def documents(files: Iterable[Path]) -> list[str]:
    lines = (line for file in sorted(files) for line in file.read_bytes().splitlines())
    return [json.loads(line)["text"] for line in lines]


def seconds(work: Callable[[], object], rounds: int = 1) -> float:
    """Return the least time that the work takes."""
    times = []
    for _ in range(rounds):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def check(came_back: bool, name: str) -> None:
    if not came_back:
        raise SystemExit(f"{name} lost data")


def header(*names: str) -> None:
    print()
    row(*names)
    print("|---" * len(names) + "|")


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)
