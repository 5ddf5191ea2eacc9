"""A compressed table takes every change as a plain one does, or refuses it by name."""

import random

import pytest

from databases import OTHER, TEXT, Twins, fails, sentences

SCHEMA = """
    CREATE TABLE t (
        id INTEGER PRIMARY KEY,
        key TEXT UNIQUE,
        n INT NOT NULL DEFAULT 5 CHECK (n < 100),
        body TEXT NOT NULL DEFAULT 'There is nothing to say about this one so far.',
        note DEFAULT (upper('no note has been written'))
    );
"""


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("key", ["INTEGER PRIMARY KEY", "INTEGER PRIMARY KEY AUTOINCREMENT", "INT"])
def test_random_changes(seed, key):
    twins = Twins(SCHEMA.replace("INTEGER PRIMARY KEY", key), t=["body", "note"])
    rng = random.Random(seed)
    draw = {
        "id": lambda: rng.choice([None, rng.randrange(40), str(rng.randrange(40))]),
        "key": lambda: rng.choice([None, f"k{rng.randrange(30)}"]),
        "n": lambda: rng.choice([None, *rng.sample(range(115), 9)]),
        "body": lambda: rng.choice([None, "", 3, *rng.sample(sentences(), 9)]),
        "note": lambda: rng.choice([None, 1.5, TEXT.encode(), rng.choice(sentences())]),
    }
    errors = set()
    for _ in range(500):
        names = rng.sample(list(draw), rng.randint(1, 5))
        values = [draw[name]() for name in names]
        conflict = rng.choice(["", "", "OR IGNORE", "OR REPLACE", "OR FAIL", "OR ROLLBACK"])
        row, low = f"({', '.join('?' * len(names))})", rng.randrange(40)
        where = f"WHERE rowid BETWEEN {low} AND {low + rng.randrange(4)}"
        insert = f"INSERT {conflict} INTO t ({', '.join(names)}) VALUES"
        sql, parameters = rng.choice(
            [
                (f"{insert} {row}", values),
                (f"{insert} {row}, {row}", values + [draw[name]() for name in names]),
                (f"UPDATE {conflict} t SET {' = ?, '.join(names)} = ? {where}", values),
                (f"UPDATE {conflict} t SET body = note, n = n + 9 {where}", []),
                (f"DELETE FROM t {where}", []),
                (rng.choice(["BEGIN", "COMMIT", "ROLLBACK"]), []),
            ]
        )
        outcome = twins.change(sql, *parameters)
        errors.add(outcome.split(" constraint")[0] if isinstance(outcome, str) else None)
    assert errors >= {None, "UNIQUE", "NOT NULL", "CHECK"}


def test_a_default_is_told_from_a_null():
    twins = Twins(SCHEMA, t=["body", "note"])
    for statement in [
        "INSERT INTO t DEFAULT VALUES",
        "INSERT INTO t (key) VALUES ('a')",
        "INSERT INTO t (note) VALUES (NULL)",
        "INSERT INTO t VALUES (NULL, 'b', 1, 'x', NULL)",
        "INSERT INTO t (\"note\", [key]) SELECT NULL, key || 'x' FROM t",
        "WITH w AS (SELECT 'c') INSERT INTO main.t (key) SELECT * FROM w",
        f"/* {'INTO t (note) ' * 500} */ INSERT INTO t (key) VALUES ('d')",
    ]:
        assert twins.change(statement) == []
    assert twins.change("INSERT INTO t (n) VALUES (NULL)") == "NOT NULL constraint failed: t.n"


def test_row_ids_hold():
    twins = Twins("CREATE TABLE t (body TEXT, rowid_ INT)", t=["body"])
    twins.change("INSERT INTO t (rowid, body) VALUES (-5, ?), (70, ?)", TEXT, OTHER)
    twins.change("INSERT INTO t (body) VALUES (?)", TEXT)
    twins.ours.one("SELECT syl_maintain()")
    assert twins.run("SELECT last_insert_rowid()") == [(71,)]
    assert twins.change("INSERT INTO t (rowid) VALUES ('x')") == "datatype mismatch"
    twins.change("UPDATE t SET rowid = rowid + 1000 WHERE rowid < 71")
    assert twins.run("SELECT changes(), last_insert_rowid()") == [(2, 71)]


def test_a_column_may_be_named_rowid():
    twins = Twins("CREATE TABLE t (rowid TEXT, oid TEXT)", t=["rowid"])
    twins.change("INSERT INTO t VALUES (?, ?)", TEXT, OTHER)
    twins.change("UPDATE t SET rowid = oid")
    assert twins.run("SELECT rowid FROM t") == [(OTHER,)]


def test_an_update_can_take_its_values_from_a_query():
    twins = Twins(
        "CREATE TABLE t (id INTEGER PRIMARY KEY, n, body); CREATE TABLE u (id, text)", t=["body"]
    )
    twins.change("INSERT INTO t VALUES (1, 1, ?), (2, 2, ?)", TEXT, OTHER)
    twins.change("INSERT INTO u SELECT 3 - id, body FROM t")
    assert twins.change("UPDATE t SET body = text FROM u WHERE u.id = t.id") == []
    assert twins.change("UPDATE t SET n = text FROM u WHERE u.id = t.id") == []
    assert twins.change("UPDATE t SET (n, body) = (SELECT id, text FROM u WHERE id = 1)") == []
    assert twins.change("INSERT INTO t (body) SELECT body || body FROM t") == []


def test_the_conflict_clause_of_a_constraint_holds():
    twins = Twins(
        "CREATE TABLE t (a UNIQUE ON CONFLICT REPLACE, b UNIQUE ON CONFLICT IGNORE, body)",
        t=["body"],
    )
    for a, b, body in [(1, 1, TEXT), (1, 2, OTHER), (3, 2, TEXT)]:
        for db in (twins.plain, twins.ours):
            db.execute("INSERT INTO t VALUES (?, ?, ?)", [a, b, body])
    assert twins.run("SELECT * FROM t") == [(1, 2, OTHER)]


def test_a_failed_statement_leaves_none_of_its_rows():
    twins = Twins(SCHEMA, t=["body"])
    twins.run("BEGIN")
    twins.change("INSERT INTO t (key) VALUES ('a'), ('b')")
    for statement in [
        "INSERT INTO t (key) VALUES ('c'), ('d'), ('a')",
        "INSERT INTO t (key, n) SELECT key || 'x', 98 + id FROM t",
        "UPDATE t SET body = upper(body), n = 98 + id",
    ]:
        assert "constraint failed" in twins.change(statement)
    twins.change("COMMIT")
    assert twins.run("SELECT count(*) FROM t") == [(2,)]


@pytest.mark.parametrize(
    ("statement", "message"),
    [
        ("INSERT INTO t (key) VALUES ('b') RETURNING id", "RETURNING is not available"),
        ("UPDATE t SET n = 1 RETURNING id", "RETURNING is not available"),
        ("DELETE FROM t RETURNING id", "RETURNING is not available"),
        ("INSERT INTO t (key) VALUES ('a') ON CONFLICT (key) DO UPDATE SET n = 1", "UPSERT"),
        ("INSERT INTO t (key) VALUES ('a') ON CONFLICT DO NOTHING", "UPSERT"),
        ("ALTER TABLE t RENAME TO u", "call syl_disable first"),
        ("ALTER TABLE t ADD COLUMN x", "virtual tables may not be altered"),
        ("CREATE INDEX i ON t (n)", "virtual tables may not be indexed"),
    ],
)
def test_what_cannot_be_done_is_an_error_that_changes_nothing(statement, message):
    db = Twins(SCHEMA, t=["body"]).ours
    db.execute("INSERT INTO t (key) VALUES ('a')")
    before = db.stored()
    with fails(message):
        db.all(statement)
    assert db.stored() == before
