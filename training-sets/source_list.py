"""The sources of the present-day sets: their files, readers, genres and budgets."""

import re
from typing import NamedTuple

from source_readers import (
    Reader,
    cnxml,
    column,
    commands,
    docbook,
    elements,
    exchanges,
    extract,
    fields,
    film_reviews,
    first_field,
    fluent,
    germeval,
    hebrew_comments,
    intents,
    irc,
    items,
    klexikon,
    klue,
    korean_comments,
    lesson,
    lines,
    mallard,
    markdown,
    mintaka,
    office,
    parallel,
    persona_chat,
    ronec,
    sib,
    squad,
    squad_questions,
    tatoeba,
    tokenized_treebank,
    tokens,
    told,
    treebank,
    treebank_lines,
    turku,
    twittiro,
    whole,
    wikitext,
    without,
)


class Source(NamedTuple):
    folder: str
    files: str  # a glob, in which % stands for the source's code for the language
    reader: Reader
    genre: str
    budget: int  # kB of training text wanted, at most
    languages: str  # words of the form LANG or LANG=CODE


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
