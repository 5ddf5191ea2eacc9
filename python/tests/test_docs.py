"""Runs the examples of docs/python.md as a reader would: in order, in one session."""

import re

import pytest

from support import ROOT

PAGE = ROOT / "docs" / "python.md"
FIRST, *OTHERS = re.findall(r"^```python\n(.*?)^```", PAGE.read_text("utf-8"), re.M | re.S)


@pytest.mark.skip(reason="needs the shipped dictionaries")
def test_the_example_with_a_built_in_dictionary_holds():
    exec(FIRST, {})


def test_the_examples_that_train_on_the_sample_hold(tmp_path, monkeypatch):
    (tmp_path / "training-sets").symlink_to(ROOT / "training-sets")
    monkeypatch.chdir(tmp_path)
    names = {}
    for number, example in enumerate(OTHERS, 2):
        exec(compile(example, f"example {number} of {PAGE.name}", "exec"), names)
    assert (tmp_path / "restored").is_dir()
