#!/usr/bin/env python3
"""Assemble present-day training and development sets for 27 languages.

Usage: assemble_more.py SOURCES OUT

SOURCES holds the checkouts and unpacked packages that sources.md lists, and as `corpora/`
the sets that assemble.py built, whose text is kept out. The output is a pure function of
them. Texts are split into train and dev by group (an article, a dialogue, a help page).
The bytes of training text per source are printed as tab-separated rows.
"""

import lzma
import random
import re
import sys
import zipfile
import zlib
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path

from documents import KB, Text, cut, size, write
from source_list import ORIGINALS, SOURCES, TATOEBA, Source
from source_readers import Reader, clean, key, records, values

DEV_CLASSES = {"20b-100b": (20, 100), "100b-1kb": (100, KB)}
DEV_BYTES = 200 * KB
HELD_OUT = 12  # one group in this many goes to dev
LARGEST_SHARE = 0.4  # of one source in a language's training text
EXISTING = ("en", "cs", "de", "tr")
SCRIPTS = {
    **dict.fromkeys(("ru", "uk"), "\u0400-\u04ff"),
    **dict.fromkeys(("ar", "fa"), "\u0600-\u06ff"),
    "el": "\u0370-\u03ff",
    "he": "\u0590-\u05ff",
    "hi": "\u0900-\u097f",
    "ja": "\u3040-\u30ff\u4e00-\u9fff",
    "ko": "\u3130-\u318f\uac00-\ud7af",
    "th": "\u0e00-\u0e7f",
    "zh": "\u4e00-\u9fff",
}
LATIN = "A-Za-z\u00c0-\u024f\u1e00-\u1eff"

# Markup, placeholders and damaged characters; then mail addresses, IP and phone numbers.
DEBRIS = re.compile(
    r"[{}|\\`\ufffd\x00-\x08\x0e-\x1f\x7f-\x9f]|</?\w+[^>]*>|&#?\w+;|\[\[|\]\]|\]\("
)
PERSONAL = re.compile(r"\w@\w|\d+\.\d+\.\d+\.\d+|\d{9}|\b0\d{1,3}[-/ ]\d{3,4}[- ]?\d{3,4}\b")
ENGLISH = re.compile(r"\b(?:[Tt]he|and|[Yy]our?|[Tt]his|that|with|from|which|when|should)\b")
SENTENCE_END = re.compile(r"(?<=\w{3}[.?!؟]) |(?<=[।]) |(?<=[。？！])(?![」』”）？！])")
STOCK_NAMES = re.compile(  # of Tatoeba's sentences, with their case endings
    r"\b(tom(|em|ek|ka|as|ás|[aá]š\w*|o[vw]i|s|in|ia|mal|nak|ot|ill\w|ist\w)"
    r"|mary\w*|mar(ie|ia|ía|i|in)|bost\w+|τομ|μαίρη\w?)\b"
)
THAI_BREAK = re.compile(r"(?<=[\u0e00-\u0e7f]{12}) (?=[\u0e00-\u0e7f]{12})")


def contents(path: Path) -> Iterator[tuple[str, bytes]]:
    """Name and bytes of the file, or of each member of an archive."""
    if path.suffix in (".zip", ".xpi"):
        with zipfile.ZipFile(path) as archive:
            for member in sorted(archive.namelist()):
                if member.endswith((".ftl", ".html")):
                    yield member, archive.read(member)
    else:
        data = path.read_bytes()
        yield (
            f"{path.parent.name}/{path.name}",
            lzma.decompress(data) if path.suffix == ".xz" else data,
        )


def read(folder: Path, files: str, reader: Reader) -> Iterator[Text]:
    paths = sorted(folder.glob(files))
    if not paths:
        sys.exit(f"nothing matches {folder / files}")
    for path in paths:
        for name, data in contents(path):
            for group, text in reader(name, data.decode(errors="replace").replace("\r\n", "\n")):
                yield group, list(filter(None, map(clean, text)))


@cache
def untranslated(src: Path) -> set[str]:
    texts = (read(src / folder, files, reader) for folder, files, reader in ORIGINALS)
    return {key(p) for found in texts for _, text in found for p in text}


def sentences(text: str) -> list[str]:
    parts = (part for line in text.split("\n") for part in SENTENCE_END.split(line))
    return [s.strip() for part in parts for s in THAI_BREAK.split(part) if s.strip()]


def existing_sentences(src: Path, language: str) -> set[str]:
    """Keys of the sentences that the older sets train or measure on."""
    texts = [path.read_text("utf-8") for path in (src / "corpora").glob("scripts/*.txt")]
    for path in (src / "corpora").glob(f"{language}/*/*.jsonl"):
        if path.parent.name in ("train", "dev"):
            texts += values(records(path.name, path.read_text("utf-8")), ("text",))
    return {key(s) for text in texts for s in sentences(text)}


def is_usable(paragraph: str, language: str) -> bool:
    native = len(re.findall(f"[{SCRIPTS.get(language, LATIN)}]", paragraph))
    if native < 0.4 * len(paragraph) or DEBRIS.search(paragraph) or PERSONAL.search(paragraph):
        return False
    return language == "en" or len(ENGLISH.findall(paragraph)) <= len(paragraph) // 200


def names(texts: Iterable[Text]) -> set[str]:
    """Words that are mostly capitalized inside a sentence."""
    counts = Counter(w for _, text in texts for p in text for w in re.findall(r"(?<=\w )\w+", p))
    found = {w.lower() for w, n in counts.items() if not w.islower() and n > counts[w.lower()]}
    return {w for w in found if w.isalpha()}


def is_plain(sentence: str, proper: set[str]) -> bool:
    """Whether a capital first letter is all that lower-casing can have taken."""
    words = re.findall(r"\w+", sentence)[1:]
    return proper.isdisjoint(words) and not STOCK_NAMES.search(sentence.lower())


def take(documents: Iterable[str], budget: float) -> list[str]:
    chosen = []
    for document in documents:
        if budget <= 0:
            break
        chosen.append(document)
        budget -= size(document)
    return chosen


def gather(src: Path, language: str) -> Iterator[tuple[Source, list[Text]]]:
    """Each source's usable texts, less the paragraphs met before."""
    older, seen, earlier = existing_sentences(src, language), set[str](), list[Text]()
    for source in SOURCES:
        codes = {w.partition("=")[0]: w.rpartition("=")[2] for w in source.languages.split()}
        if language not in codes:
            continue
        translated = language != "en" and source.genre in ("manual", "ui")
        proper = names(earlier) if source.folder == TATOEBA else None
        texts = []
        files = source.files.replace("%", codes[language])
        for group, text in read(src / source.folder, files, source.reader):
            kept = []
            for paragraph in text:
                digest = key(paragraph)
                is_short_turn = source.genre == "chat" and len(text) > 1 and size(paragraph) < 40
                if (
                    (digest in seen or digest in older)
                    and not is_short_turn
                    or not is_usable(paragraph, language)
                    or any(size(s) >= 40 and key(s) in older for s in sentences(paragraph))
                    or translated
                    and (digest in untranslated(src) or ENGLISH.search(paragraph))
                    or proper is not None
                    and not is_plain(paragraph, proper)
                ):
                    continue
                seen.add(digest)
                kept.append(paragraph)
            if kept:
                texts.append((group, kept))
        earlier += texts
        yield source, texts


def limit_shares(train: list[tuple[Source, list[str]]]) -> None:
    """Trim the largest source until it is within its share."""
    totals = Counter[str]()
    for source, documents in train:
        totals[source.folder] += sum(map(size, documents))
    [(largest, amount)] = totals.most_common(1)
    allowed = (totals.total() - amount) * LARGEST_SHARE / (1 - LARGEST_SHARE)
    for source, documents in train:
        if source.folder == largest and amount > allowed:
            documents[:] = take(documents, sum(map(size, documents)) * allowed / amount)


def dev_rows(
    held: dict[str, list[list[str]]],
    trained: set[str],
    bounds: tuple[int, int],
    joint: str,
    rng: random.Random,
) -> list[dict[str, str]]:
    """Documents of one size class, with equal bytes from each genre while it lasts."""
    smallest, largest = bounds
    pools = {}
    for genre, texts in held.items():
        pool = []
        for text in texts:
            parts = [s for p in text for s in ([p] if size(p) < 100 else sentences(p))]
            fresh = [s for s in parts if key(s) not in trained or size(s) < smallest]
            pool += cut(fresh, joint, smallest, largest, rng) if largest > 100 else fresh
        pools[genre] = [d for d in pool if smallest <= size(d) < largest]
        rng.shuffle(pools[genre])
    rows, used, seen = [], Counter[str](), set[str]()
    while used.total() < DEV_BYTES and any(pools.values()):
        genre = min((g for g in pools if pools[g]), key=lambda g: used[g])
        document = pools[genre].pop()
        if key(document) not in seen and key(document) not in trained:
            seen.add(key(document))
            rows.append({"genre": genre, "text": document})
            used[genre] += size(document)
    return sorted(rows, key=lambda row: row["genre"])


def build(src: Path, out: Path, language: str) -> None:
    rng = random.Random(language)
    train: list[tuple[Source, list[str]]] = []
    held: dict[str, list[list[str]]] = {}
    seen: set[str] = set()
    for source, texts in gather(src, language):
        documents = []
        for group, text in texts:
            if zlib.crc32(group.encode()) % HELD_OUT == 0:
                held.setdefault(source.genre, []).append(text)
            else:
                documents += cut(text, "\n", 100, 20 * KB, rng)
        documents = [d for d in dict.fromkeys(documents) if size(d) >= 8 and d not in seen]
        seen.update(documents)
        rng.shuffle(documents)
        train.append((source, take(documents, source.budget * KB)))
    limit_shares(train)

    train_name, dev_name = ("more", "dev-modern") if language in EXISTING else ("train", "dev")
    by_genre: dict[str, list[str]] = {}
    for source, documents in train:
        if documents:
            by_genre.setdefault(source.genre, []).extend(documents)
            print(language, source.genre, source.folder, sum(map(size, documents)), sep="\t")
    for genre, documents in by_genre.items():
        rng.shuffle(documents)
        write(out / language / train_name / f"{genre}.jsonl", ({"text": d} for d in documents))

    trained = existing_sentences(src, language) | {
        key(part) for _, docs in train for d in docs for part in (*d.split("\n"), *sentences(d))
    }
    joint = "" if language in ("ja", "zh") else " "
    for name, bounds in DEV_CLASSES.items():
        write(
            out / language / dev_name / f"{name}.jsonl", dev_rows(held, trained, bounds, joint, rng)
        )


def main(src: Path, out: Path) -> None:
    if not (src / "corpora").is_dir():
        sys.exit(f"{src / 'corpora'} must hold the older sets")
    for language in sorted({w.partition("=")[0] for s in SOURCES for w in s.languages.split()}):
        build(src, out, language)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(Path(sys.argv[1]), Path(sys.argv[2]))
