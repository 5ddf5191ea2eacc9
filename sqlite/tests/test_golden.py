"""What a release stored keeps opening. Never change or remove a golden database."""

import shutil

import pytest

from databases import ROOT, TEXT, connect, events

GOLDEN = sorted((ROOT / "sqlite" / "tests" / "golden").glob("*.db"))


@pytest.fixture(params=GOLDEN, ids=lambda path: path.name)
def db(request, tmp_path):
    return connect(shutil.copy(request.param, tmp_path))


def assert_whole(db):
    rows = db.all("SELECT * FROM t")
    assert len(rows) > 200
    assert repr(rows) == repr(db.all("SELECT * FROM expected"))
    restored = db.column("SELECT syl_unpack(value) FROM packed")
    assert repr(restored) == repr(db.column("SELECT expected FROM packed"))


def test_it_opens(db):
    assert_whole(db)
    assert db.column("SELECT \"the title\" FROM search('tickets')") == [TEXT]


def test_it_can_be_written_maintained_and_made_plain(db):
    db.add(events(5, seed=9))
    for statement in [
        "SELECT syl_maintain()",
        "INSERT INTO search (search) VALUES ('rebuild')",
        "SELECT syl_disable('t', 'body'), syl_disable('t', 'the title')",
        "INSERT INTO t (body) VALUES ('last')",
    ]:
        db.all(statement)
        assert_whole(db)


def test_every_shipped_dictionary_is_in_one():
    query = "SELECT syl_number(value) FROM packed WHERE syl_number(value) BETWEEN 1 AND 63"
    numbers = {
        n for path in GOLDEN for n in connect(f"file:{path}?mode=ro", uri=True).column(query)
    }
    assert len(numbers) == len(list((ROOT / "dictionaries").glob("*-*")))
