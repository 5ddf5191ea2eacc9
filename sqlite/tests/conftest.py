import shutil

import pytest

from databases import events, table_of


@pytest.fixture(scope="session")
def trained_once(tmp_path_factory):
    path = tmp_path_factory.mktemp("trained") / "events.db"
    db = table_of(events(2000), path)
    db.compress("t", "body")
    assert db.stats()["dictionary"] == "trained"
    db.close()
    return path


@pytest.fixture
def trained(trained_once, tmp_path):
    """A database whose table t has events(2000), compressed with dictionary 64."""
    return shutil.copy(trained_once, tmp_path / "events.db")
