"""The choice of a language, and the search path."""

import pickle
import shutil
from pathlib import Path

import pytest

import syllabary
from syllabary import Dictionary

SHIPPED = Path(__file__).parents[2] / "dictionaries"
# Model-written.
SPANISH = "Mañana por la tarde iremos al mercado con los niños, si no llueve."
CZECH = "Když jsme večer přišli domů, všichni už spali."


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("SYLLABARY_PATH", str(tmp_path))
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path / "data"))
    return tmp_path


def test_choose_takes_the_newest_dictionary_of_the_language(folder):
    chosen = [Dictionary.choose(text) for text in (SPANISH, CZECH.encode(), "明天见，我的朋友。")]
    assert [each.name for each in chosen] == ["es-1", "cs-2", "zh-1"]
    assert pickle.loads(pickle.dumps(chosen[0])) == Dictionary.builtin("es")
    assert len(pickle.dumps(chosen[0])) < 200
    assert len(chosen[0].codec().compress(SPANISH)) < len(SPANISH) / 3


def test_choose_among_gives_back_one_of_them():
    among = [Dictionary.builtin("pt"), Dictionary.builtin("cs").extract("balanced")]
    assert Dictionary.choose(SPANISH, among) is among[0]
    assert Dictionary.choose(CZECH, among=iter(among)) is among[1]
    assert among[1].name is None
    with pytest.raises(syllabary.Error, match="among holds no dictionary"):
        Dictionary.choose(CZECH, [])
    with pytest.raises(TypeError):
        Dictionary.choose(CZECH, ["cs"])


def test_a_model_that_is_not_built_in_comes_from_the_shipped_file(folder):
    with pytest.raises(syllabary.Error, match="put es-1.syld") as missing:
        Dictionary.builtin("es").codec("best")
    assert str(folder) in str(missing.value)

    shutil.copy(SHIPPED / "es-1/es-1.syld", folder)
    spanish = Dictionary.builtin("es")
    with syllabary.open(folder / "a.syl", "wt", dictionary=spanish, method="best") as file:
        file.write(SPANISH)
    with syllabary.open(folder / "a.syl", "rt") as file:
        assert file.read() == SPANISH

    (folder / "es-1.syld").unlink()
    with (
        syllabary.open(folder / "a.syl") as file,
        pytest.raises(syllabary.Error, match="put es-1.syld"),
    ):
        file.read()


def test_a_dictionary_is_found_by_name_and_by_model_past_a_damaged_one(folder):
    texts = [f"{number}: {SPANISH}" for number in range(20)]
    with pytest.warns(UserWarning, match="little to learn"):
        own = syllabary.train(texts, max_size=4096)
    with pytest.raises(FileNotFoundError, match="no usable reviews.syld"):
        Dictionary.find("reviews")
    own.save(folder / "reviews.syld")
    assert Dictionary.find("reviews") == own

    with syllabary.open(folder / "a.syl", "wt", dictionary=own, method="balanced") as file:
        file.write(SPANISH)
    (folder / "cut.syld").write_bytes(own.to_bytes()[:99])
    with (
        syllabary.open(folder / "a.syl", "rt") as file,
        pytest.warns(RuntimeWarning, match="cut.syld.*damaged"),
    ):
        assert file.read() == SPANISH


def test_a_renamed_copy_of_a_shipped_file_pickles_with_its_models(folder):
    shutil.copy(SHIPPED / "hi-1/hi-1.syld", folder / "hindi.syld")
    codec = Dictionary.find("hindi").codec("best")
    assert pickle.loads(pickle.dumps(codec)).model_id == codec.model_id
