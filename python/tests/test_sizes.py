"""The report of training, and evaluate()."""

import json
import pickle
import random

import pandas as pd
import pyarrow as pa
import pytest

import syllabary
from support import SAMPLE, events, run
from syllabary import Dictionary, Error


def without_timings(text):
    return [line for line in text.splitlines() if "MB/s" not in line and "as long" not in line]


def test_the_report_is_the_commands(dictionary, tmp_path):
    printed = run(
        "syl-train", "train", SAMPLE / "en", "-m", "fast,balanced,best", "-o", tmp_path / "a"
    )
    report = dictionary.report
    assert without_timings(str(report)) == without_timings(printed.decode())[:-1]
    assert list(report.sizes) == ["fast", "balanced", "best", "deflate", "ppmd"]
    assert f"Recommended: {report.recommended.method}," in str(report)
    assert (report.language, report.compared) == ("en", {})
    size = report.sizes["balanced"]
    assert size.model_id == dictionary.codec().model_id
    assert ["balanced", "most", "text", str(size.bytes), str(size.compressed)] in [
        line.split()[:5] for line in str(report).splitlines()
    ]
    assert report.to_html().startswith("<!DOCTYPE html>")
    assert pickle.loads(pickle.dumps(report)) == report


def test_only_a_new_dictionary_has_a_report(dictionary):
    copy = pickle.loads(pickle.dumps(dictionary))
    assert (copy, copy.report, Dictionary.builtin("en").report) == (dictionary, None, None)


def test_records_are_measured_at_both_efforts(for_records):
    sizes = for_records.report.sizes
    assert [sizes[name].effort for name in ("structured", "structured (thorough)")] == [
        "quick",
        "thorough",
    ]
    assert for_records.report.recommended.method == "structured"


def test_nothing_is_recommended_for_noise():
    noise = [random.Random(seed).randbytes(200) for seed in range(100)]
    assert syllabary.train(noise, methods="fast").report.recommended is None


def test_another_dictionary_is_measured_on_the_same_texts(texts):
    report = syllabary.train(texts, methods="fast", compare=Dictionary.builtin("cs")).report
    ours, theirs = report.sizes["fast"], report.compared["fast"]
    assert ours.bytes == theirs.bytes
    assert ours.compressed < theirs.compressed
    assert "Retraining beat cs-1" in str(report)


def test_evaluate_gives_the_commands_figures(dictionary, dictionary_file, texts):
    printed = run("syl-train", "eval", SAMPLE / "en", "-D", dictionary_file, "--json")
    fields = ["method", "documents", "bytes", "compressed", "bpc"]
    expected = pd.DataFrame(map(json.loads, printed.splitlines()))[fields]
    sizes = syllabary.evaluate(dictionary, iter([None, "", *texts]))
    assert list(sizes) == expected["method"].tolist()
    pd.testing.assert_frame_equal(pd.DataFrame(sizes.values())[fields], expected)


def test_evaluate_counts_every_text_of_a_long_column_at_its_effort(for_records, texts):
    rows = [texts[1], *events(2, 100)]
    for effort in ("quick", "thorough"):
        codec = for_records.codec("structured", effort=effort)
        column = pa.array([*rows, None] * 100)
        (size,) = syllabary.evaluate(
            for_records, column, methods="structured", effort=effort
        ).values()
        assert (size.effort, size.documents) == (effort, 10_100)
        assert size.compressed == 100 * sum(map(len, codec.compress_batch(rows)))


def test_evaluate_names_what_is_wrong(dictionary):
    with pytest.raises(Error, match="no text"):
        syllabary.evaluate(dictionary, [None, ""])
    with pytest.raises(Error, match="no model for lzwl"):
        syllabary.evaluate(dictionary, ["a"], methods="lzwl")
    with pytest.raises(Error, match="methods is empty"):
        syllabary.evaluate(dictionary, ["a"], methods=[])
    with pytest.raises(TypeError, match="iterable"):
        syllabary.evaluate(dictionary, "one text")
