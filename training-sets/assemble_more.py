#!/usr/bin/env python3
"""Assemble present-day training and development sets for 27 languages.

Usage: assemble_more.py SOURCES OUT

SOURCES holds the checkouts and unpacked packages that sources.md lists, and as `corpora/`
the sets that assemble.py built, whose text is kept out. The output is a pure function of
them. Texts are split into train and dev by group (an article, a dialogue, a help page).
The bytes of training text per source are printed as tab-separated rows.
"""

import csv
import html
import io
import json
import lzma
import random
import re
import sys
import unicodedata
import zipfile
import zlib
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

Text = tuple[str, list[str]]  # the group it belongs to, and its paragraphs
Reader = Callable[[str, str], Iterable[Text]]  # from a file's name and content

KB = 1_000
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


class Source(NamedTuple):
    folder: str
    files: str  # a glob, in which % stands for the source's code for the language
    reader: Reader
    genre: str
    budget: int  # kB of training text wanted, at most
    languages: str  # words of the form LANG or LANG=CODE


def size(text: str) -> int:
    return len(text.encode())


def clean(text: str) -> str:
    text = re.sub("[\ufeff\u200b\u00ad]", "", unicodedata.normalize("NFC", text))
    return re.sub("[ \t\r\n\v\f\u2028\u2029]+", " ", text).strip()


def key(text: str) -> str:
    """What is left to compare once case, spaces and punctuation are set aside."""
    return re.sub(r"[\s!-/:-@\[-`«»\u2010-\u2027\u3001-\u3011।？！，]+", "", text.casefold())


def close_up(line: str) -> str:
    """Remove the spaces that a tokenizer put around punctuation."""
    line = re.sub(r'" (.*?) "', r'"\1"', line)
    line = re.sub(r" ([.,;:!?%)\]»”…،؛؟])", r"\1", line)
    return re.sub(r"([(\[«„¿¡]) ", r"\1", line)


def untag(markup: str) -> str:
    return html.unescape(re.sub(r"<[^>]*>", "", markup))


def loose(items: Iterable[str]) -> Iterator[Text]:
    """Standalone texts. Those that begin alike share a group."""
    for item in items:
        yield key(item)[:12], [item]


def runs(name: str, sentences: list[str], count: int = 12) -> Iterator[Text]:
    """Group running sentences into texts about as long as a news item."""
    for start in range(0, len(sentences), count):
        paragraphs, is_open = list[str](), False
        for sentence in sentences[start : start + count]:
            if is_open:
                paragraphs[-1] += " " + sentence
            else:
                paragraphs.append(sentence)
            is_open = not is_open and sentence.endswith((".", "?", "!", "؟", "।"))
        yield f"{name}{start}", paragraphs


def values(node: Any, fields: tuple[str, ...]) -> Iterator[str]:
    """The strings under the given keys, at any depth of a JSON value."""
    if isinstance(node, list):
        for child in node:
            yield from values(child, fields)
    elif isinstance(node, dict):
        for name, child in node.items():
            if name in fields and isinstance(child, str):
                yield child
            elif name in fields and isinstance(child, list):
                yield from (item for item in child if isinstance(item, str))
            else:
                yield from values(child, fields)


def records(name: str, source: str) -> list[Any]:
    if name.endswith(".jsonl"):
        return [json.loads(line) for line in source.split("\n") if line]
    data = json.loads(source)
    return data if isinstance(data, list) else list(data.values())


def table(source: str, delimiter: str = ",") -> list[list[str]]:
    return list(csv.reader(io.StringIO(source), delimiter=delimiter))[1:]


# Readers of common formats.


def lines(_: str, source: str) -> Iterator[Text]:
    return loose(source.splitlines())


def parallel(_: str, source: str) -> Iterator[Text]:
    """Running sentences, grouped alike in every language."""
    return runs("parallel", source.splitlines(), 8)


def whole(name: str, source: str) -> Iterator[Text]:
    yield name, source.splitlines()


def column(index: int, delimiter: str = ",") -> Reader:
    return lambda _, source: loose(row[index] for row in table(source, delimiter) if row)


def fields(*names: str) -> Reader:
    return lambda name, source: loose(values(records(name, source), names))


def items(*names: str) -> Reader:
    """One text per record: the turns of a dialogue, say."""

    def read(name: str, source: str) -> Iterator[Text]:
        for number, record in enumerate(records(name, source)):
            yield f"{name}{number}", list(values(record, names))

    return read


def without(pattern: str, reader: Reader) -> Reader:
    """The reader, less the paragraphs that match."""
    unwanted = re.compile(pattern)
    return lambda name, source: (
        (group, [p for p in text if not unwanted.search(p)]) for group, text in reader(name, source)
    )


def elements(pattern: str) -> Reader:
    def read(name: str, source: str) -> Iterator[Text]:
        yield name, [untag(p) for p in re.findall(pattern, source, re.DOTALL)]

    return read


def treebank(name: str, source: str) -> Iterator[Text]:
    return runs(name, re.findall(r"^# text = (.+)$", source, re.MULTILINE))


def tokenized_treebank(name: str, source: str) -> Iterator[Text]:
    return ((group, list(map(close_up, text))) for group, text in treebank(name, source))


def treebank_lines(_: str, source: str) -> Iterator[Text]:
    return loose(re.findall(r"^# text = (.+)$", source, re.MULTILINE))


def tokens(name: str, source: str) -> Iterator[Text]:
    """A token a line, after its number in CoNLL-U. Annotations are dropped."""
    sentences = []
    for block in re.split(r"\n\s*\n", source):
        rows = (row for row in block.splitlines() if row and not row.startswith("# "))
        words = [row.split("\t")[name.endswith(".conllu")] for row in rows]
        sentences.append(re.sub(r"(?<=[b-df-np-zCDL]['’]) ", "", close_up(" ".join(words))))
    return runs(name, sentences)


def squad(_: str, source: str) -> Iterator[Text]:
    for article in json.loads(source)["data"]:
        if article.get("source", "Wikipedia") == "Wikipedia":
            yield article["title"], list(values(article, ("context",)))


def squad_questions(_: str, source: str) -> Iterator[Text]:
    for article in json.loads(source)["data"]:
        for question in values(article, ("question",)):
            yield article["title"], [question]


def markdown(name: str, source: str) -> Iterator[Text]:
    if re.search(r"(?i)by-n[cd]", source):  # the page may hold text under stricter terms
        return
    source = re.sub(
        r"\A---.*?\n---|```.*?```|<!--.*?-->|<aside.*?</aside>", "", source, flags=re.DOTALL
    )
    source = re.sub(r"`<[^`\n]*`", "\0", source)
    source = re.sub(r"!\[[^\]]*\]\([^)]*\)|\[\^[^\]]*\]:?", "", source)
    source = re.sub(r"\[([^\]]*)\](\((?:[^()]|\([^()]*\))*\)|\[[^\]]*\])", r"\1", source)
    source = re.sub(r"^ *([-*+>]|\d+\.) +", "\n", source, flags=re.MULTILINE)
    blocks = [b for b in re.split(r"\n\s*\n", source) if not re.match(r"\n*(#|    |\t)", b)]
    prose = [untag(re.sub(r"[*`]|(?<!\w)_+|_+(?!\w)", "", block)) for block in blocks]
    yield name, [p for p in prose if size(p) > 40 and not re.search(r"[#\[\]$>]|==", p)]


def fluent(name: str, source: str) -> Iterator[Text]:
    """Interface strings, with product names filled in."""
    source = re.sub(r"{ -brand-(short|product|full|shorter)-name }", "Firefox", source)
    source = re.sub(r"{ -brand-name-(firefox|mozilla) }", lambda m: m[1].title(), source)
    pattern = r"^ *(\.(?:label|title|message|description|tooltiptext)|\w[\w-]*) = (.+)\n(?! +[^ .])"
    for _, value in re.findall(pattern, source, re.MULTILINE):
        if size(value) >= 20:
            yield name, [untag(value)]


def wikitext(_: str, source: str) -> Iterator[Text]:
    """The opening paragraphs of each article in a dump, less those that need a template."""
    for page in source.split("<page>"):
        found = re.search(
            r"<title>(.*?)</title>\s*<ns>0<.*?<text[^>]*>(.*?)</text>", page, re.DOTALL
        )
        if found:
            text = re.sub(
                r"<ref[^>]*/>|<ref.*?</ref>|<!--.*?-->",
                "",
                html.unescape(found[2]),
                flags=re.DOTALL,
            )
            for _level in range(4):
                text = re.sub(r"{{[^{}]*}}", "\0", text)
            text = re.sub(r"(?<=[.。])\0+", "", text)
            text = re.sub(r"\[\[(?:[^\[\]|:]*\|)?([^\[\]|:]*)\]\]", r"\1", text)
            rows = html.unescape(re.sub(r"'{2,}", "", text)).splitlines()
            prose = [p for p in rows if re.fullmatch(r"\w[^\0\[=]{80,}[.。]", p.strip())]
            yield found[1], prose[:40]


# Readers of single sources.


def tatoeba(name: str, source: str) -> Iterator[Text]:
    """Lower-cased, tokenized and wrapped sentences. `is_plain` weeds out those with names."""
    text = " ".join(row.partition("\t")[2].strip() for row in source.splitlines())
    ends = ".!;" if "_ell_" in name else ".?!"
    for line in re.split(f"(?<= [{ends}]) ", text):
        if re.fullmatch(r"[¿¡]? ?\w[^.?!:\"«»„“”]{8,} [.?!;]", line):
            line = re.sub(r"\w", lambda m: m[0].upper(), close_up(line), count=1)
            if "_fra_" in name:
                line = re.sub(r"(?=[?!;])", " ", line)
            if "_fra_" in name or "_por_" in name or "_ron_" in name:
                line = line.replace(" - ", "-")
            if " - " not in line:
                yield from loose([line])


def sib(_: str, source: str) -> Iterator[Text]:
    """The sentences from the half of FLORES that `devtest` lacks."""
    for number, _topic, sentence in table(source, "\t"):
        if int(number) <= 997:
            yield f"flores{int(number) // 6}", [sentence]


def mintaka(language: str) -> Reader:
    return fields("question" if language == "en" else language)


def commands(_: str, source: str) -> Iterator[Text]:
    for block in re.findall(r"sentences:\n((?: +- .*\n)+)", source):
        found = [row.strip().removeprefix("- ").strip("\"'") for row in block.splitlines()]
        yield from ((key(found[0]), [sentence]) for sentence in found[:3] if "#" not in sentence)


def intents(_: str, source: str) -> Iterator[Text]:
    return loose(text for part in json.loads(source).values() for text, _label in part)


def persona_chat(name: str, source: str) -> Iterator[Text]:
    """A dialogue, less the turns in which something was masked."""
    yield name, [u["text"] for u in json.loads(source)["utterances"] if "＊＊" not in u["text"]]


def irc(name: str, source: str) -> Iterator[Text]:
    """Messages, less the bots' and those that still name someone once the addressee is cut."""
    said = re.findall(r"^\[[\d:]+\] <([^>]+)> (.+)$", source, re.MULTILINE)
    nicks = {nick.lower() for nick, _ in said}
    for nick, message in said:
        addressee, rest = re.split(r"(?<=\S)[:,] +|$", message + " ", maxsplit=1)
        message = rest if addressee.lower() in nicks else message
        named = nicks.intersection(re.findall(r"[\w^-]+", message.lower()))
        if not (named or re.match(r"ubot|ubott|floodbot", nick.lower()) or message.startswith("!")):
            yield name, [message]


def post(text: str) -> str:
    """A post without its leading mentions, or nothing if it holds others."""
    text = re.sub(r"^(rt )?(\.?@\w+:?\s*)+", "", text.replace("|LBR|", " "))
    return "" if "@" in text else text


def germeval(_: str, source: str) -> Iterator[Text]:
    rows = (row.split("\t") for row in source.splitlines())
    return loose(post(row[0]) for row in rows if row[1:2] == ["OTHER"])


def told(_: str, source: str) -> Iterator[Text]:
    """The posts that no annotator found toxic."""
    return loose(post(row[0]) for row in table(source) if set(row[1:]) == {"0.0"})


def twittiro(name: str, source: str) -> Iterator[Text]:
    return loose(post(text[0]) for _, text in treebank_lines(name, source))


def korean_comments(_: str, source: str) -> Iterator[Text]:
    return loose(row[0] for row in table(source, "\t") if row[2:] == ["none", "none"])


def first_field(_: str, source: str) -> Iterator[Text]:
    return loose(row.split("\t")[0] for row in source.splitlines())


def hebrew_comments(name: str, source: str) -> Iterator[Text]:
    return loose(close_up(text[0]).strip('" ') for _, text in first_field(name, source))


def klue(_: str, source: str) -> Iterator[Text]:
    found = re.findall(r"^## klue\S+(?:wikitree|airbnb)\t(.+)$", source, re.MULTILINE)
    return loose(re.sub(r"<([^<>]*):[A-Z]{2}>", r"\1", sentence) for sentence in found)


def film_reviews(name: str, source: str) -> Iterator[Text]:
    for review in json.loads(source)[:40]:
        yield name, [html.unescape(review["review"])]


def exchanges(_: str, source: str) -> Iterator[Text]:
    return ((key(row[1]), row[:2]) for row in table(source))


def klexikon(name: str, source: str) -> Iterator[Text]:
    yield name, [block for block in source.split("\n\n") if "=" not in block]


def extract(name: str, source: str) -> Iterator[Text]:
    yield name, [p for p in source.splitlines() if len(p) > 60][:8]


def turku(name: str, source: str) -> Iterator[Text]:
    return runs(name, [close_up(line) for line in source.splitlines()], 1000)


def ronec(_: str, source: str) -> Iterator[Text]:
    rows = (zip(row["tokens"], row["space_after"], strict=False) for row in json.loads(source))
    return loose("".join(word + " " * space for word, space in row) for row in rows)


def lesson(name: str, source: str) -> Iterator[Text]:
    return markdown(name, re.sub(r"{{.*?}}", "\0", source))


office = without(r"^.{0,40}$", elements(r'<p [^>]*class="paragraph"[^>]*>(.*?)</p>'))
mallard = without(
    r"^.{0,30}$", elements(r"<p(?: [^>]*)?>((?:(?!<media|<guiseq|<keyseq|/>).)*?)</p>")
)
docbook = without(r"^.{0,60}$", elements(r'<div class="para">((?:(?!<div).)*?)</div>'))
cnxml = without(
    r"\(\)|\(\d{4}[^)]*\)\. |^.{0,60}$|^[a-z]",
    elements(r"<para [^>]*>((?:(?!<link target|<list|<m:).)*?)</para>"),
)

ISO3 = (
    "en=eng cs=ces de=deu tr=tur es=spa fr=fra pt=por it=ita nl=nld pl=pol ru=rus uk=ukr hi=hin "
    "fa=pes id=ind vi=vie ja=jpn ko=kor sv=swe fi=fin el=ell he=heb th=tha ro=ron hu=hun"
)
FLORES = re.sub(r"=\w+", r"\g<0>_*", ISO3) + " ar=arb_Arab zh=zho_Hans"
MOZILLA = (
    "cs de tr es=es-ES fr pt=pt-BR it nl pl ru uk ar fa hi=hi-IN id vi ja ko zh=zh-CN sv=sv-SE "
    "fi el he th ro hu"
)
XQUAD = "es ru ar hi vi zh el th ro"
HELP = "usr/share/libreoffice/help/*/text/**/*.html"
GNOME = "usr/share/help/%/*/*.page"
HANDBOOK = "usr/share/doc/debian-handbook/html/%/*.html"
LANGPACK = "usr/lib/firefox-esr/browser/extensions/*.xpi"
VOICE = "server/data/%/sentence-collector.txt"
OLD_VOICE = "voice-web@5eb0ee38f648"
TATOEBA = "ldig-models-TAL62-3"
UD = "*.conllu"

# Earlier rows win when a text occurs twice.
SOURCES = [
    # Many languages.
    Source(
        "OPUS-MT-testsets",
        "datasets/facebook/flores/flores200*/devtest/%.devtest",
        parallel,
        "news",
        500,
        FLORES,
    ),
    Source("sib-200", "data/annotated/%/*.tsv", sib, "news", 300, FLORES),
    Source(
        "OPUS-MT-testsets",
        "datasets/tico19/testsets/en-%/tico19-test.%",
        parallel,
        "health",
        450,
        "es=es_LA fr pt=pt_BR ru ar fa hi id zh",
    ),
    Source("xquad", "xquad.%.json", squad, "wiki", 600, XQUAD),
    Source("xquad", "xquad.%.json", squad_questions, "queries", 200, XQUAD),
    *(
        Source("mintaka", "data/mintaka_dev.json", mintaka(code), "queries", 300, code)
        for code in ["en", "de", "es", "fr", "pt", "it", "ar", "hi", "ja"]
    ),
    Source(
        "intents",
        "tests/%/*.yaml",
        commands,
        "queries",
        60,
        "en cs de tr es fr pt=pt-br it nl pl ru uk ar fa hi id vi ja ko zh=zh-cn sv fi "
        "el he th ro hu",
    ),
    Source("xsid", "data/xSID-0.7/%.*.conll", treebank_lines, "queries", 60, "de tr it nl ar id"),
    Source(
        "contrastive-controlled-mt",
        "*/**/*.informal.%",
        without("^[(a-zà-ÿа-я]", lines),
        "chat",
        300,
        "de es fr pt it nl ru hi vi ja ko",
    ),
    Source("TyDiP", "data/all/%_*.csv", column(0), "social", 700, "en es fr ru hi vi ko hu"),
    Source(
        "LASER",
        "data/tatoeba/v1/tatoeba.%-eng.%",
        lines,
        "everyday",
        100,
        ISO3.removeprefix("en=eng ") + " ar=ara",
    ),
    Source(
        "opensource.guide",
        "_articles/%/*.md",
        markdown,
        "guide",
        400,
        "de tr es fr pt it nl pl ru ar fa hi id ja ko zh=zh-hans el ro hu",
    ),
    Source("opensource.guide", "_articles/*.md", markdown, "guide", 200, "en"),
    Source(
        "tutorial",
        "%/**/*.md",
        markdown,
        "guide",
        200,
        "en cs de tr es fr pt it pl ru uk fa ja ko zh el hu",
    ),
    Source("xztextfilter", "testfiles/%wiki-*.xz", wikitext, "wiki", 2200, "uk vi el ja"),
    Source(
        "voice-web",
        VOICE,
        lines,
        "everyday",
        1200,
        "cs de tr es pt nl fa id vi ja sv=sv-SE fi ro hu",
    ),
    Source("voice-web", "server/data/fa/sentences*.txt", lines, "everyday", 200, "fa"),
    Source("voice-web", VOICE, without("[^.؟!]$|[\ufb50-\ufefc]", lines), "everyday", 1200, "ar"),
    Source("www-l10n", "%/**/*.ftl", fluent, "ui", 300, "en " + MOZILLA),
    *(
        Source(
            f"firefox-esr-l10n-{word.rpartition('=')[2].lower()}", LANGPACK, fluent, "ui", 400, word
        )
        for word in MOZILLA.split()
    ),
    Source(
        "gnome-user-docs",
        GNOME,
        mallard,
        "manual",
        300,
        "en=C cs de tr es fr pt=pt_BR it nl pl ru uk fa id vi ja ko zh=zh_CN sv fi el ro hu",
    ),
    Source(
        "debian-handbook",
        HANDBOOK,
        docbook,
        "manual",
        400,
        "es=es-ES fr=fr-FR pt=pt-BR it=it-IT nl=nl-NL pl=pl-PL ru=ru-RU ar=ar-MA "
        "fa=fa-IR id=id-ID vi=vi-VN zh=zh-CN sv=sv-SE",
    ),
    *(
        Source(f"libreoffice-help-{word.rpartition('=')[2]}", HELP, office, "manual", 600, word)
        for word in ["es", "fr", "pt=pt-br", "ru", "ja", "ko", "zh=zh-cn", "hu"]
    ),
    *(
        Source(f"libreoffice-help-{code}", HELP, office, "manual", 1300, code)
        for code in ["it", "nl", "pl", "hi", "id", "vi", "sv", "fi", "el"]
    ),
    # English.
    Source("irc-disentanglement", "data/*/*.raw.txt", irc, "chat", 5000, "en"),
    Source("Topical-Chat", "conversations/*.json", items("message"), "chat", 4000, "en"),
    Source(
        "CaSiNo",
        "data/split/*.json",
        without(r"^\w+-(Deal|Away)$", items("text")),
        "chat",
        1200,
        "en",
    ),
    Source("Taskmaster", "TM-4-2024/data/*.json", items("text"), "chat", 500, "en"),
    Source(
        "GoEmotions-pytorch",
        "data/original/*.tsv",
        without(r"\[[A-Z]+\]|u/\w", first_field),
        "social",
        3500,
        "en",
    ),
    Source("gap-coreference", "*.tsv", without(r"[*]|''", column(1, "\t")), "wiki", 1500, "en"),
    Source("Disfl-QA", "*.json", fields("original"), "queries", 600, "en"),
    Source("oos-eval", "data/data_full.json", intents, "queries", 800, "en"),
    # Czech, German, Turkish.
    Source("web-cz", "collections/**/*.md", markdown, "web", 1500, "cs"),
    Source("naucse-python", "lessons/**/*.md", lesson, "guide", 500, "cs"),
    Source("klexikon", "data/raw/klexikon/*.txt", klexikon, "wiki", 2200, "de"),
    Source("GermEval-2018-Data", "germeval2018.*.txt", germeval, "social", 800, "de"),
    Source("voice-web", "server/data/de/jf99*.txt", lines, "everyday", 300, "de"),
    Source("Vitamins-Supplements-NER-dataset", "*.json", fields("text"), "reviews", 1000, "tr"),
    Source("voice-web", "server/data/tr/setimes.txt", lines, "news", 300, "tr"),
    # Romance languages.
    Source("UD_Spanish-AnCora", UD, treebank, "news", 700, "es"),
    Source("UD_Spanish-GSD", UD, treebank, "wiki", 400, "es"),
    Source("cowsl2h", "*/*/corrected/*.txt", without(r"\*", whole), "essays", 700, "es"),
    Source("UD_French-GSD", UD, treebank, "wiki", 400, "fr"),
    Source("wikinews-2013-pre", "src/*.zip", elements(r"<p>(.*?)</p>"), "news", 300, "fr"),
    Source(
        "commonvoice-fr",
        "CommonVoice-Data/data/debats-*/201[67]*.txt",
        without(r"amendement|La parole est|séance", lines),
        "speech",
        1400,
        "fr",
    ),
    Source(
        "UD_Portuguese-Bosque", "not-to-release/documents/*.conllu", treebank, "news", 1100, "pt"
    ),
    Source("UD_Portuguese-Porttinari", UD, treebank_lines, "news", 400, "pt"),
    Source("ToLD-Br", "ToLD-BR.csv", without("t\\.co/", told), "social", 900, "pt"),
    Source("KIND", "dataset/wikinews_*.tsv", tokens, "news", 1700, "it"),
    Source("UD_Italian-TWITTIRO", UD, twittiro, "social", 200, "it"),
    Source("voice-web", "server/data/it/frasi.txt", lines, "everyday", 600, "it"),
    Source("ronec", "ronec_v1/ronec/brat/**/data.txt", lines, "news", 1200, "ro"),
    Source("ronec", "data/*.json", ronec, "news", 700, "ro"),
    Source("UD_Romanian-RRT", UD, treebank, "news", 300, "ro"),
    # Other European languages.
    Source("UD_Dutch-Alpino", UD, treebank, "news", 300, "nl"),
    Source("UD_Dutch-LassySmall", UD, treebank, "wiki", 500, "nl"),
    Source("UD_Dutch-LassySmall@ccd0244f5bc3", UD, tokens, "wiki", 500, "nl"),
    Source("voice-web", "server/data/nl/[dp]*.txt", lines, "everyday", 300, "nl"),
    Source("osbooks-psychologia", "modules/*/index.cnxml", cnxml, "textbook", 1800, "pl"),
    Source("factRuEval-2016", "*set/book_*.txt", whole, "news", 1000, "ru"),
    Source("UD_Russian-Taiga", UD, without("@", treebank_lines), "social", 800, "ru"),
    Source("RuBQ", "RuBQ_*/*.json", fields("question_text"), "queries", 200, "ru"),
    Source(
        OLD_VOICE,
        VOICE,
        without("[–—]|Объединенных Наций|Конференци|Ассамбле", lines),
        "speech",
        900,
        "ru",
    ),
    Source("ua-gec", "data/gec-fluency/*/target/*.a1.txt", whole, "web", 2800, "uk"),
    Source("UD_Ukrainian-ParlaMint", UD, treebank, "speech", 600, "uk"),
    Source(
        "SuperLim-2", "swefaq/*.jsonl", fields("question", "candidate_answers"), "web", 400, "sv"
    ),
    Source("SuperLim-2", "absabank-imm/*.jsonl", fields("text"), "news", 1100, "sv"),
    Source(
        "SuperLim-2",
        "argumentation-sentences/*.jsonl",
        without('""', fields("sentence")),
        "web",
        700,
        "sv",
    ),
    Source("turku-ner-corpus", "data/standoff/*/[befstuw]*.txt", turku, "web", 1400, "fi"),
    Source("NYTK-NerKor", "data/*/web/*.conllup", tokens, "web", 1200, "hu"),
    Source("NYTK-NerKor", "data/*/news/glob*.conllup", tokens, "news", 700, "hu"),
    Source("NYTK-NerKor", "data/*/wikipedia/*.conllup", tokens, "wiki", 700, "hu"),
    # Asian languages.
    Source("comparableWikiCoprus", "ar-arz/*/ar/*.txt", extract, "wiki", 1800, "ar"),
    Source("comparableWikiCoprus", "ar-arz/*/arz/*.txt", extract, "wiki", 300, "ar"),
    Source("SOQAL", "data/arcd.json", squad, "wiki", 400, "ar"),
    Source("FarsTail", "data/*.csv", column(0, "\t"), "web", 1200, "fa"),
    Source("UD_Persian-Seraji", UD, treebank, "news", 400, "fa"),
    Source("UD_Persian-PerDT", UD, treebank_lines, "news", 500, "fa"),
    Source("UD_Persian-PerDT", "not-to-release/train_ner.txt", tokens, "news", 1000, "fa"),
    Source("Hebrew-Question-Answering-Dataset", "data/*/*.json", squad, "wiki", 600, "he"),
    Source(
        "Hebrew-Question-Answering-Dataset", "data/*/*.json", squad_questions, "queries", 200, "he"
    ),
    Source("UD_Hebrew-IAHLTwiki", UD, treebank, "wiki", 300, "he"),
    Source(
        "Neural-Sentiment-Analyzer-for-Modern-Hebrew",
        "data/token_*.tsv",
        hebrew_comments,
        "social",
        1200,
        "he",
    ),
    Source("indonli", "data/indonli/[tv]*.jsonl", fields("premise"), "news", 1200, "id"),
    Source(
        "indonlu", "dataset/emot*/*.csv", without(r"\[[A-Z-]+\]|@", column(1)), "social", 700, "id"
    ),
    Source("UD_Indonesian-GSD", UD, treebank, "wiki", 200, "id"),
    Source("UD_Vietnamese-VTB", UD, tokenized_treebank, "news", 400, "vi"),
    Source(
        "real-persona-chat",
        "real_persona_chat/dialogues/*[05].json",
        persona_chat,
        "chat",
        2400,
        "ja",
    ),
    Source("nsmc", "raw/*0.json", film_reviews, "reviews", 1800, "ko"),
    Source("Chatbot_data", "ChatbotData.csv", exchanges, "chat", 800, "ko"),
    Source("korean-hate-speech", "labeled/*.tsv", korean_comments, "social", 400, "ko"),
    Source("KLUE", "klue_benchmark/*/*_dev.tsv", klue, "news", 800, "ko"),
    Source(
        "KLUE", "klue_benchmark/*/*_dev.json", fields("premise", "sentence1"), "news", 200, "ko"
    ),
    Source("KdConv", "data/*/[dt]e*.json", items("message"), "chat", 1500, "zh"),
    Source(
        "cmrc2018", "squad-style-data/*.json", without("[（：][，；）]", squad), "wiki", 1500, "zh"
    ),
    Source("voice-web", "server/data/zh-CN/wiki.zh-cn.txt", lines, "wiki", 1100, "zh"),
    Source("wisesight-sentiment", "*.txt", without("@", lines), "social", 2400, "th"),
    Source(
        "thaigov-v2-corpus",
        "data/2024/*/[012]1/*.txt",
        without("^รัฐบาลไทย-|http", extract),
        "news",
        1300,
        "th",
    ),
    Source(OLD_VOICE, VOICE, lines, "everyday", 800, "th"),
    # Last, so that the rows above can show which words are names.
    Source(
        TATOEBA,
        "tatoeba/tatoeba_%_*.txt",
        tatoeba,
        "everyday",
        1200,
        "cs=ces es=spa fr=fra pt=por it=ita nl=nld pl=pol sv=swe fi=fin el=ell ro=ron hu=hun",
    ),
]

# Translated help and interfaces fall back on these where a translation is missing.
ORIGINALS = [
    ("libreoffice-help-en-us", HELP, office),
    ("gnome-user-docs", GNOME.replace("%", "C"), mallard),
    ("debian-handbook", HANDBOOK.replace("%", "en-US"), docbook),
    ("firefox-esr-l10n-en-gb", LANGPACK, fluent),
]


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


def write(path: Path, rows: Iterable[dict[str, str]]) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("".join(json.dumps(row, ensure_ascii=False) + "\n" for row in rows), "utf-8")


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
