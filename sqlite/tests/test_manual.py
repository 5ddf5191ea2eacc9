"""Runs the examples of docs/sqlite.md in the shell, in order."""

import re

from databases import ROOT, shell


def test_the_manuals_examples_hold(tmp_path):
    page = (ROOT / "docs" / "sqlite.md").read_text("utf-8")
    result = shell(
        tmp_path / "chat.db", "".join(re.findall(r"^```sql\n(.*?)^```", page, re.M | re.S))
    )
    assert (result.stderr, result.returncode) == ("", 0)
    lines = result.stdout.splitlines()
    assert "The train leaves at half past seven, so be at the station by seven." in lines
    ((before, after),) = re.findall(r"^en-1\|(\d+)\|(\d+)$", result.stdout, re.M)
    assert int(after) < int(before) / 2
    assert "[station]" in result.stdout
    assert lines[-1].startswith("Nos vemos mañana a las seis en la estación.|")
