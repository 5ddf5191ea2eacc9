"""What syl_maintain chooses, and what syl_stats says of it."""

import random

import pytest

from databases import TEXT, connect, events, readings, sentences, table_of


def maintain_in_steps(db):
    for calls in range(1, 200):
        if db.one("SELECT syl_maintain(0)") == 0:
            return calls
    raise AssertionError("maintenance does not end")


def numbers_in_use(db):
    return db.column(
        "SELECT DISTINCT syl_number(body_syl) FROM t_syl WHERE body_syl != 0 ORDER BY 1"
    )


@pytest.mark.parametrize("language", ["en", "cs", "ru", "ja"])
def test_a_little_prose_gets_its_built_in_language(language):
    db = table_of(sentences(language))
    db.compress("t", "body")
    stats = db.stats()
    assert stats["dictionary"].startswith(f"{language}-")
    assert (stats["method"], stats["dictionary_bytes"], db.numbers()) == ("balanced", 0, [])
    assert stats["bytes_after"] < 0.5 * stats["bytes_before"]
    assert db.bodies() == sentences(language)


def test_records_get_a_trained_model_only_when_it_pays_for_itself(trained):
    few = table_of(events(4))
    few.compress("t", "body")
    assert few.numbers() == []
    stats = connect(trained).stats()
    assert (stats["method"], stats["dictionary"]) == ("structured", "trained")
    assert stats["bytes_after"] < 0.15 * stats["bytes_before"]


@pytest.mark.parametrize("values", [[], [None, 1, 2.5, ""], "noise"])
def test_what_does_not_compress_is_left_alone(values):
    rng = random.Random(0)
    values = [rng.randbytes(100) for _ in range(500)] if values == "noise" else values
    db = connect()
    db.execute("CREATE TABLE t (body)")
    db.add(values)
    db.compress("t", "body")
    stats = db.stats()
    assert (stats["method"], stats["bytes_after"]) == (None, stats["bytes_before"])
    assert db.bodies() == values


@pytest.mark.parametrize("method", ["fast", "balanced", "structured", "best"])
def test_a_method_can_be_asked_for(trained, method):
    db = connect(trained)
    db.one("SELECT syl_enable('t', 'body', ?)", method)
    db.one("SELECT syl_maintain()")
    assert db.stats()["method"] == method
    assert db.column("SELECT method FROM syl_dictionaries") == [method]
    assert db.bodies() == events(2000)


def test_the_figures_are_the_stored_bytes():
    db = table_of([*events(1500), None, "x"])
    db.one("SELECT syl_enable('t', 'body')")
    before = sum(map(len, events(1500))) + 1
    assert list(db.stats().values()) == [
        "t",
        "body",
        None,
        None,
        1502,
        0,
        1501,
        before,
        before,
        0,
        "main",
    ]
    db.one("SELECT syl_maintain()")
    dictionary = db.one("SELECT length(dictionary) FROM syl_dictionaries")
    packed = db.one("SELECT sum(length(body_syl)) FROM t_syl WHERE typeof(body_syl) = 'blob'")
    assert list(db.stats().values())[4:10] == [
        1502,
        1500,
        0,
        before,
        packed + 1 + dictionary,
        dictionary,
    ]


def test_the_file_shrinks(trained):
    db = connect(trained)
    db.execute("VACUUM")
    compressed = trained.stat().st_size
    db.executescript("SELECT syl_disable('t', 'body'); VACUUM")
    assert compressed < 0.35 * trained.stat().st_size


def test_new_rows_are_compressed_at_once_and_need_no_new_model(trained):
    db = connect(trained)
    db.add(events(2000, seed=1))
    assert db.stats()["compressed_rows"] == 4000
    db.one("SELECT syl_maintain()")
    assert db.numbers() == [64]
    before = trained.read_bytes()
    assert db.one("SELECT syl_maintain()") == 0
    assert trained.read_bytes() == before


def test_after_drift_old_rows_keep_their_dictionary_until_the_last_is_gone(trained):
    db = connect(trained)
    db.add(readings(2000))
    before = db.stats()["bytes_after"]
    db.one("SELECT syl_maintain()")
    assert db.numbers() == numbers_in_use(db) == [64, 65]
    assert db.stats()["bytes_after"] < 0.5 * before
    assert db.bodies() == events(2000) + readings(2000)
    db.execute("DELETE FROM t WHERE id < 2000")
    db.one("SELECT syl_maintain()")
    assert db.numbers() == [64, 65]
    db.execute("DELETE FROM t WHERE id = 2000")
    db.one("SELECT syl_maintain()")
    assert db.numbers() == [65]
    assert db.bodies() == readings(2000)


def test_drift_that_a_new_model_would_not_help_changes_nothing(trained):
    db, rng = connect(trained), random.Random(0)
    noise = [rng.randbytes(100) for _ in range(1000)]
    db.add(noise)
    db.one("SELECT syl_maintain()")
    assert (db.numbers(), db.one("SELECT number FROM syl_columns")) == ([64], 64)
    assert db.bodies() == events(2000) + noise


def test_drift_of_rows_that_were_changed_in_place_is_found(trained):
    db = connect(trained)
    db.execute("BEGIN")
    db.executemany(
        "UPDATE t SET body = ? WHERE id = ?", zip(readings(2000), range(1, 2001), strict=True)
    )
    db.execute("COMMIT")
    db.one("SELECT syl_maintain()")
    assert db.numbers() == numbers_in_use(db) == [65]
    assert db.bodies() == readings(2000)


def test_a_table_that_has_grown_leaves_its_built_in_language():
    db = table_of(events(4))
    db.compress("t", "body")
    db.add(events(2000, seed=1))
    db.one("SELECT syl_maintain()")
    assert db.stats()["dictionary"] == "trained"
    assert db.bodies() == events(4) + events(2000, seed=1)


def test_an_emptied_table_drops_its_dictionary_and_can_start_again(trained):
    db = connect(trained)
    db.execute("DELETE FROM t")
    db.one("SELECT syl_maintain()")
    assert db.numbers() == []
    db.add(readings(1500))
    db.one("SELECT syl_maintain()")
    assert (db.numbers(), db.bodies()) == ([64], readings(1500))


def test_with_no_time_each_call_takes_one_step(tmp_path):
    db = table_of(events(10_000), tmp_path / "a.db")
    db.executescript("CREATE TABLE u (body); INSERT INTO u SELECT body FROM t LIMIT 3000")
    db.all("SELECT syl_enable('t', 'body'), syl_enable('u', 'body')")
    assert db.one("SELECT syl_maintain(0)") == 1
    assert 0 < db.one("SELECT sum(compressed_rows) FROM syl_stats") < 5000
    db = connect(tmp_path / "a.db")
    assert maintain_in_steps(db) > 3
    assert db.column("SELECT compressed_rows FROM syl_stats") == [10_000, 3000]
    assert db.bodies() == events(10_000)


def test_a_row_that_moves_behind_a_pass_keeps_its_dictionary(trained):
    db = connect(trained)
    db.add(readings(9000))
    db.one("SELECT syl_maintain()")
    db.executescript(
        "DELETE FROM t WHERE id BETWEEN 2 AND 2000; UPDATE t SET id = 99999 WHERE id = 1"
    )
    assert db.one("SELECT syl_maintain(0)") == 1
    db.execute("UPDATE t SET id = 1 WHERE id = 99999")
    maintain_in_steps(db)
    assert db.bodies() == events(1) + readings(9000)


def test_extreme_row_ids_are_reached():
    db = table_of([])
    ids = [-(2**63), -1, 0, 2**62, 2**63 - 1]
    db.executemany("INSERT INTO t VALUES (?, ?)", [(key, TEXT) for key in ids])
    db.compress("t", "body")
    db.one("SELECT syl_maintain()")
    assert db.stats()["compressed_rows"] == len(ids)


@pytest.mark.parametrize("progress", ["'nonsense'", "NULL", """'{"pass": {"next": 1e99}}'"""])
def test_no_value_depends_on_the_saved_progress(trained, progress):
    db = connect(trained)
    db.execute(f"UPDATE syl_columns SET progress = {progress}")
    assert db.one("SELECT syl_maintain()") == 0
    assert db.bodies() == events(2000)


def test_a_query_that_is_under_way_keeps_its_dictionary(trained):
    db = connect(trained)
    db.executescript("SELECT syl_alter('t', 'ALTER TABLE t ADD n'); UPDATE t SET n = -id")
    cursor = db.execute("SELECT body FROM t ORDER BY n")
    db.all("SELECT syl_enable('t', 'body', 'fast'), syl_maintain()")
    assert [body for (body,) in cursor] == events(2000)[::-1]
    db.one("SELECT syl_maintain()")
    assert db.numbers() == [65]
