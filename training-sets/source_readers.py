"""A reader for each file format among the sources of the present-day sets."""

import csv
import html
import io
import json
import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from documents import Text, size

Reader = Callable[[str, str], Iterable[Text]]  # from a file's name and content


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
