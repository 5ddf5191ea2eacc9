import signal
import subprocess
import sys
import threading

import pyarrow as pa
import pytest

import syllabary
from support import METHODS, SAMPLE, run
from syllabary import Error

ENDLESS = """
import signal, time, psutil, syllabary
from support import sample

signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job starts with none
before = psutil.Process().num_threads()
def progress(stage, done, total):
    if total >= 10**6 and not started:
        started.append(print("searching", flush=True))
started = []
try:
    syllabary.train(sample("en"), methods="huffsyllable", generations=10**6, progress=progress)
except KeyboardInterrupt:
    while psutil.Process().num_threads() > before:
        time.sleep(0.01)
    print("stopped")
"""


def test_the_dictionary_is_that_of_the_rust_command(dictionary, tmp_path):
    run("syl-train", "train", SAMPLE / "en", "-m", ",".join(METHODS), "-o", tmp_path / "a.syld")
    assert (tmp_path / "a.syld").read_bytes() == dictionary.to_bytes()


def test_each_option_means_what_its_flag_means(texts, tmp_path):
    options = {
        "language": "de",
        "methods": "huffsyllable",
        "seed": 5,
        "max_entries": 300,
        "min_documents": 3,
        "strategy": "appearance",
        "hyphenation": "umr",
        "population": 6,
        "generations": 4,
    }
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in options.items()]
    run("syl-train", "train", SAMPLE / "en", *flags, "-o", tmp_path / "a.syld")
    assert (tmp_path / "a.syld").read_bytes() == syllabary.train(texts, **options).to_bytes()


@pytest.mark.parametrize(
    "options",
    [
        {"max_size": "3K"},
        {"max_size": 5000, "methods": "best"},
        {"min_documents": 2, "preset": "paper", "generations": 5},
    ],
)
def test_a_size_or_a_preset_trains_as_the_command_does(texts, tmp_path, options):
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in options.items()]
    run("syl-train", "train", SAMPLE / "en", *flags, "-o", tmp_path / "a.syld")
    assert (tmp_path / "a.syld").read_bytes() == syllabary.train(texts, **options).to_bytes()


def test_a_size_that_is_too_small_names_the_least(texts):
    with pytest.raises(Error, match=r"at least \d+") as caught:
        syllabary.train(texts, max_size=50)
    least = int(str(caught.value).split()[-1])
    assert len(syllabary.train(texts, max_size=least).to_bytes()) == least


def test_an_extracted_model_keeps_its_id(dictionary):
    part = dictionary.extract("balanced")
    assert part.codec().model_id == dictionary.codec().model_id
    assert "fast" not in part.methods
    with pytest.raises(Error, match="fast"):
        part.extract(["balanced", "fast"])


def test_binary_records_and_their_repeats_train_as_the_command_trains_on_files(tmp_path):
    common = b"\xef\xbb\xbf\x00\xa4ping\r\n"
    records = [b"\x82\xa4user\x00%d\xa4kind\r\n" % n for n in range(60)] + [common] * 240
    (tmp_path / "in").mkdir()
    for number, record in enumerate(records):
        (tmp_path / "in" / str(number)).write_bytes(record)
    flags = ["--format=bytes", "--count-repeats", "-m", "balanced"]
    run("syl-train", "train", tmp_path / "in", *flags, "-o", tmp_path / "a.syld")

    with pytest.warns(UserWarning, match="little to learn from"):
        counted = syllabary.train(records, methods="balanced", records=True, count_repeats=True)
    assert (tmp_path / "a.syld").read_bytes() == counted.to_bytes()
    assert len(counted.codec("balanced").compress(common)) <= 3


def test_many_repeats_that_were_left_out_earn_a_warning_that_names_the_option(texts):
    with pytest.warns(UserWarning, match="50% of the documents are repeats.*count_repeats"):
        syllabary.train(texts * 2, methods="steca-d")


def test_the_container_the_order_and_the_threads_change_nothing(texts):
    texts = texts[:60]
    expected = syllabary.train(texts, methods="fast")
    containers = [
        (text.encode() for text in [*reversed(texts), ""]),
        [None, *texts],
        pa.chunked_array([texts[:9], [None], texts[9:]], pa.string()),
    ]
    for threads, container in enumerate(containers, 1):
        assert syllabary.train(container, methods=["fast"], threads=threads) == expected


def test_little_text_trains_with_a_warning_at_the_caller(texts):
    with pytest.warns(UserWarning, match="little to learn from") as caught:
        codec = syllabary.train(texts[:10], methods="balanced").codec()
    assert caught[0].filename == __file__
    assert codec.decompress(codec.compress(texts[-1]), text=True) == texts[-1]


def test_unusable_texts_are_refused():
    with pytest.raises(Error, match="no text"):
        syllabary.train([None, ""])
    with pytest.raises(TypeError, match="iterable of values, not str"):
        syllabary.train("reviews.txt")
    with pytest.raises(TypeError, match="not int\nat item 1"):
        syllabary.train(["a", 2])


@pytest.mark.parametrize(
    ("options", "kind", "message"),
    [
        ({"methods": ["quick"]}, Error, "quick"),
        ({"methods": []}, Error, "methods is empty"),
        ({"threads": 10**6}, Error, "at most 1024"),
        ({"strategy": "best"}, Error, "one of ga, cumulative"),
        ({"min_documents": 0}, Error, "min_documents must be"),
        ({"max_size": "1.5K"}, Error, "whole number of bytes"),
        ({"preset": "book"}, Error, "one of paper"),
        ({"preset": "paper", "methods": "fast"}, Error, "among huffsyllable"),
        ({"seed": "1"}, TypeError, "option seed"),
        ({"records": "no"}, TypeError, "option records"),
        ({"sead": 1}, TypeError, "sead"),
    ],
)
def test_a_bad_option_is_refused_before_any_text_is_read(options, kind, message):
    texts = iter(["unread"])
    with pytest.raises(kind, match=message):
        syllabary.train(texts, **options)
    assert list(texts) == ["unread"]


def test_progress_is_called_on_the_callers_thread_and_may_stop_the_run(texts):
    def stop(stage, done, total):
        raise LookupError(threading.current_thread(), stage, done <= total)

    with pytest.raises(LookupError) as caught:
        syllabary.train(texts, methods="fast", progress=stop)
    thread, stage, in_range = caught.value.args
    assert (thread, type(stage), in_range) == (threading.current_thread(), str, True)


def test_ctrl_c_stops_a_run_and_its_threads(request):
    command = [sys.executable, "-c", ENDLESS]
    with subprocess.Popen(command, cwd=request.path.parent, stdout=subprocess.PIPE) as process:
        try:
            assert process.stdout.readline() == b"searching\n"
            process.send_signal(signal.SIGINT)
            assert process.communicate(timeout=600)[0] == b"stopped\n"
        finally:
            process.kill()
