"""Decodes the golden files of `fast`, `balanced` and `best`, and compares them with their texts.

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


def check(folder: Path) -> list[str]:
    """Prints the counts, and returns the failures."""
    with (folder / "manifest.tsv").open(encoding="utf-8", newline="") as manifest:
        rows = list(csv.DictReader(manifest, delimiter="\t", quoting=csv.QUOTE_NONE))

    failures = []
    matched = skipped = 0
    uses: Counter[tuple[str, str]] = Counter()
    for row in rows:
        if row["method"] not in (*METHODS, "auto"):
            skipped += 1
            continue
        try:
            text, methods = decode(folder, row)
        except (Damaged, Unsupported, OSError) as error:
            if isinstance(error, Unsupported) and row["method"] == "auto":
                skipped += 1
            else:
                failures.append(f"{row['file']}: {type(error).__name__}: {error}")
            continue
        if text == (folder / row["text"]).read_bytes():
            matched += 1
            uses.update((method, row["form"]) for method in methods)
        else:
            failures.append(f"{row['file']} does not decode to {row['text']}")

    print(f"{matched} files match, {len(failures)} fail, and {skipped} need other methods")
    for method in METHODS:
        print(f"{method}: {uses[method, 'raw']} raw records and {uses[method, 'frame']} frames")
        missing = [form for form in ("raw", "frame") if not uses[method, form]]
        failures += [f"no {form} file was decoded with {method}" for form in missing]
    return failures


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default=ROOT / "tests/golden/v1")
    failures = check(parser.parse_args().folder)
    for failure in failures:
        print(failure, file=sys.stderr)
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
