"""Runs the examples of docs/python.md as a reader would: in order, in one session."""

import re

from support import ROOT

PAGE = ROOT / "docs" / "python.md"


def test_the_manuals_examples_hold(tmp_path, monkeypatch):
    (tmp_path / "training-sets").symlink_to(ROOT / "training-sets")
    monkeypatch.chdir(tmp_path)
    examples = re.findall(r"^```python\n(.*?)^```", PAGE.read_text("utf-8"), re.M | re.S)
    names = {}
    for number, example in enumerate(examples, 1):
        exec(compile(example, f"example {number} of {PAGE.name}", "exec"), names)
    assert (tmp_path / "restored").is_dir()


def test_the_example_of_the_packages_readme_holds():
    readme = (ROOT / "python" / "README.md").read_text("utf-8")
    (example,) = re.findall(r"^```python\n(.*?)^```", readme, re.M | re.S)
    names = {}
    exec(example, names)
    assert len(names["record"]) < 18
