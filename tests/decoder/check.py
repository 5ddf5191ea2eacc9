"""Checks that the golden files of `fast`, `balanced`, `best` and `structured` give their texts.

With no argument it checks every folder under tests/golden/, and each method must decode a raw
record and a frame in one of them. Given a folder, it checks that alone, and asks the same only of
the methods that its manifest names.

The decoder in this folder is written from docs/format.md and docs/format/ alone, so that a page
which is wrong or incomplete fails here. Change it only to follow a page, never to follow the Rust
code. It has no XXH3, so it verifies no dictionary's checksum and no model ID, and takes each file's
dictionary from the manifest. It is slow, and does not bound its memory as a product must.
"""

import argparse
import csv
import sys
from collections import Counter
from functools import cache
from pathlib import Path

from dictionary import METHODS, Dictionary
from frame import decode_frames
from reading import Damaged, Unsupported

ROOT = Path(__file__).resolve().parents[2]


@cache
def load_dictionary(folder: Path, name: str) -> Dictionary:
    built_in = ROOT / "dictionaries" / name / f"{name}.syld"
    return Dictionary((folder / name if name.endswith(".syld") else built_in).read_bytes())


def decode(folder: Path, row: dict[str, str]) -> tuple[bytes, set[str]]:
    """A file's text, and the methods whose decoders it needed."""
    data = (folder / row["file"]).read_bytes()
    dictionary = load_dictionary(folder, row["dictionary"])
    if row["form"] == "frame":
        return decode_frames(data, dictionary)
    coded = data and not data.startswith(b"\xff\x00")
    return dictionary.decode_record(row["method"], data), {row["method"]} if coded else set()


def read_manifest(folder: Path) -> list[dict[str, str]]:
    with (folder / "manifest.tsv").open(encoding="utf-8", newline="") as manifest:
        return list(csv.DictReader(manifest, delimiter="\t", quoting=csv.QUOTE_NONE))


def check(folders: list[Path], required: list[str]) -> list[str]:
    """Prints the counts, and returns the failures. Each required method needs both forms."""
    rows = [(folder, row) for folder in folders for row in read_manifest(folder)]

    failures = []
    matched = skipped = 0
    uses: Counter[tuple[str, str]] = Counter()
    for folder, row in rows:
        if row["method"] not in (*METHODS, "auto"):
            skipped += 1
            continue
        name = f"{folder.name}/{row['file']}"
        try:
            text, methods = decode(folder, row)
        except (Damaged, Unsupported, OSError) as error:
            if isinstance(error, Unsupported) and row["method"] == "auto":
                skipped += 1
            else:
                failures.append(f"{name}: {type(error).__name__}: {error}")
            continue
        if text == (folder / row["text"]).read_bytes():
            matched += 1
            uses.update((method, row["form"]) for method in methods)
        else:
            failures.append(f"{name} does not decode to {row['text']}")

    print(f"{matched} files match, {len(failures)} fail, and {skipped} need other methods")
    if not matched:
        failures.append("no file was decoded")
    for method in required:
        print(f"{method}: {uses[method, 'raw']} raw records and {uses[method, 'frame']} frames")
        missing = [form for form in ("raw", "frame") if not uses[method, form]]
        failures += [f"no {form} file was decoded with {method}" for form in missing]
    return failures


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, help="a folder with a manifest.tsv")
    folder = parser.parse_args().folder
    if folder is None:
        folders = sorted(path for path in (ROOT / "tests/golden").iterdir() if path.is_dir())
        failures = check(folders, list(METHODS))
    else:
        named = {row["method"] for row in read_manifest(folder)}
        failures = check([folder], [method for method in METHODS if method in named])
    for failure in failures:
        print(failure, file=sys.stderr)
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
