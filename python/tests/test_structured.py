"""The method for machine-made records, and its two efforts."""

import io
import pickle
import random

import pyarrow as pa
import pytest

import syllabary
from support import events_and_prose, run
from syllabary import Dictionary, Error

EFFORTS = ["quick", "thorough"]
ROWS = events_and_prose(2, 400)


@pytest.fixture(scope="module")
def model(for_records, tmp_path_factory):
    path = tmp_path_factory.mktemp("records") / "events.syld"
    for_records.save(path)
    return path


def test_only_training_on_records_builds_it(for_records):
    for_text = syllabary.train(ROWS[:10], generations=2)
    assert {*for_records.methods} - {*for_text.methods} == {"structured"}
    with pytest.raises(Error, match=r"no model for structured.*records=True"):
        Dictionary.builtin("en").codec("structured")


@pytest.mark.parametrize("effort", EFFORTS)
def test_any_bytes_come_back_through_either_codec(for_records, effort):
    codec = for_records.codec("structured", effort=effort)
    noise = random.Random(1).randbytes(5000)
    for data in [b"", b"\0", b"\xff", noise, ROWS[1].encode(), "\n".join(ROWS).encode()]:
        packed = codec.compress(data)
        assert len(packed) <= len(data) + 2
        assert [codec.with_effort(each).decompress(packed) for each in EFFORTS] == [data, data]


def test_a_short_record_of_a_long_text_obeys_the_callers_limit(for_records):
    codec, text = for_records.codec("structured"), ROWS[1].encode() * 1000
    packed = codec.compress(text)
    # Short enough to be started with the GIL held, and too long to be finished so.
    assert len(packed) < 2048 < 1 << 16 < len(text)
    assert codec.decompress(packed, max_len=len(text)) == text
    with pytest.raises(Error, match=f"limit of {len(text) - 1} bytes"):
        codec.decompress(packed, max_len=len(text) - 1)


def test_the_effort_is_shown_and_changes_no_model(for_records):
    quick = for_records.codec("structured")
    thorough = quick.with_effort("thorough")
    assert (quick.effort, thorough.effort) == ("quick", "thorough")
    assert repr(quick) == f"<Codec structured, model {quick.model_id:08x}>"
    assert repr(thorough) == f"<Codec structured, thorough, model {quick.model_id:08x}>"
    assert for_records.codec_by_id(thorough.model_id).effort == "quick"
    assert sum(map(len, thorough.compress_batch(ROWS))) < sum(map(len, quick.compress_batch(ROWS)))
    ignoring = for_records.codec("balanced", effort="thorough")
    assert ignoring.compress_batch(ROWS) == for_records.codec().compress_batch(ROWS)


def test_an_unknown_effort_is_refused_before_a_file_is_emptied(for_records, tmp_path):
    path = tmp_path / "kept"
    path.write_text("kept")
    for call in (
        lambda: for_records.codec(effort="slow"),
        lambda: for_records.codec().with_effort("slow"),
        lambda: syllabary.open(path, "wb", effort="slow"),
    ):
        with pytest.raises(Error, match="quick or thorough"):
            call()
    assert path.read_text() == "kept"


@pytest.mark.parametrize("effort", EFFORTS)
def test_pickles_batches_and_the_command_give_the_same_records(for_records, model, effort):
    codec = for_records.codec("structured", effort=effort)
    expected = [codec.compress(row) for row in ROWS]
    for protocol in range(2, pickle.HIGHEST_PROTOCOL + 1):
        twin = pickle.loads(pickle.dumps(codec, protocol))
        assert (twin.effort, twin.compress_batch(ROWS)) == (effort, expected)
    column = pa.array([*ROWS, None] * 5)
    packed = codec.compress_batch(column, threads=2)
    assert packed.to_pylist() == [*expected, None] * 5
    assert codec.decompress_batch(packed, text=True, threads=2).equals(column)
    text = "".join(ROWS).encode()
    assert codec.compress(text) == run("syl", "--raw", "-D", model, "--effort", effort, stdin=text)


@pytest.mark.parametrize("method", ["auto", "structured"])
def test_a_file_takes_its_effort_from_the_level_or_the_keyword(for_records, model, method):
    text = "\n".join(ROWS[:10]).encode()

    def frame(**options):
        output = io.BytesIO()
        with syllabary.open(output, "wb", dictionary=for_records, method=method, **options) as file:
            file.write(text)
        with syllabary.open(io.BytesIO(output.getvalue()), dictionary=for_records) as file:
            assert file.read() == text
        return output.getvalue()

    assert frame() == frame(level=7, effort="quick") != frame(level=7) == frame(effort="thorough")
    assert frame() == run("syl", "-D", model, "-m", method, stdin=text)
