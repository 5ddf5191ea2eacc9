"""A compressed table answers every query as a plain one does."""

import itertools
import random
import sqlite3

import pytest

from databases import OTHER, TEXT, Twins, connect, sentences, table_of

VALUES = [
    *(None, "", b"", 0, 7, -(2**63), 2**63 - 1, 7.0, 1.5, 1e300, "7", "07", " 7 ", "1e3", "a"),
    *(TEXT, TEXT.encode(), TEXT.upper(), TEXT + "  ", f"{TEXT}\0{OTHER}", TEXT + "\0", "\0"),
    *("1" + "0" * 40, "7 " + TEXT, "žluťoučký kůň 🐎 " * 9, bytes(range(256)), b"\xff\x00" * 9),
    TEXT * 3000,
]
TYPES = ["TEXT", "BLOB", "", "NUMERIC", "INTEGER", "REAL", "VARCHAR(20)", "JSON", "hidden text"]


@pytest.mark.parametrize("declared", TYPES)
def test_values_keep_their_types(declared):
    twins = Twins(f"CREATE TABLE t (body {declared}, other {declared})", t=["body"])
    for value in VALUES:
        twins.change("INSERT INTO t VALUES (?, ?)", value, value)
    twins.ours.one("SELECT syl_maintain()")
    assert twins.ours.stats()["compressed_rows"] >= 8
    twins.run("SELECT body, typeof(body), length(body), hex(body), body IS other FROM t")
    for at, value in enumerate(VALUES):
        twins.change("UPDATE t SET body = ? WHERE rowid = ?", value, len(VALUES) - at)
    twins.ours.one("SELECT syl_disable('t', 'body')")
    twins.run("SELECT body, typeof(body), hex(body) FROM t")


def test_text_that_is_not_utf8_comes_back():
    twins = Twins("CREATE TABLE t (body TEXT)", t=["body"])
    twins.run("INSERT INTO t VALUES (CAST(? AS TEXT))", TEXT.encode() + b"\xff\xc3")
    assert twins.ours.stats()["compressed_rows"] == 1
    assert twins.run("SELECT typeof(body), substr(hex(body), -4) FROM t") == [("text", "FFC3")]


def test_a_value_over_the_limit_stays_plain():
    db = table_of(sentences())
    db.compress("t", "body")
    longest = (TEXT * 250_000)[: 16 << 20]
    db.add([longest, longest + "."])
    assert db.bodies()[-2:] == [longest, longest + "."]
    assert db.column("SELECT typeof(body_syl) FROM t_syl ORDER BY id")[-2:] == ["blob", "integer"]


def test_a_strict_table_stays_strict():
    twins = Twins("CREATE TABLE t (n INT, a TEXT, b BLOB, c ANY) STRICT", t=["a", "b", "c"])
    outcomes = set()
    for column, value in itertools.product("nabc", VALUES):
        outcomes.add(type(twins.change(f"INSERT INTO t ({column}) VALUES (?)", value)))
    assert outcomes == {list, str}


@pytest.fixture(scope="module")
def mixed():
    twins = Twins(
        """
        CREATE TABLE t (id INTEGER PRIMARY KEY, n INT, s TEXT, k TEXT COLLATE NOCASE, x, r REAL,
                        body TEXT, note TEXT COLLATE NOCASE);
        CREATE INDEX by_n ON t (n, s);
        CREATE INDEX by_s ON t (s, k);
        CREATE INDEX by_k ON t (k DESC);
        CREATE INDEX by_x ON t (x) WHERE x NOT NULL;
        CREATE TABLE u (n INT, s TEXT, x, body TEXT);
        CREATE VIEW v AS SELECT id, upper(body) AS loud FROM t WHERE n > 0;
        """,
        t=["body", "note"],
    )
    rng = random.Random(1)
    for table, width, count in [("t (n, s, k, x, r, body, note)", 7, 120), ("u", 4, 25)]:
        for _ in range(count):
            row = rng.choices([*VALUES[:-1], "A", 3], k=width)
            twins.run(f"INSERT INTO {table} VALUES ({', '.join('?' * width)})", *row)
    return twins


COLUMNS = ["id", "rowid", "n", "s", "k", "x", "r", "body", "note"]
OPERATORS = ["=", "<", "<=", ">", ">=", "IS", "IS NOT", "!="]


@pytest.mark.parametrize("column", COLUMNS)
def test_comparisons_with_a_value(mixed, column):
    for operator, value in itertools.product(OPERATORS, VALUES[:-1]):
        for collation in ["", "COLLATE NOCASE", "COLLATE BINARY", "COLLATE RTRIM"]:
            mixed.run(f"SELECT id FROM t WHERE {column} {operator} ? {collation}", value)
    for operator, pattern in itertools.product(["LIKE", "GLOB"], ["See%", "See*", "7%", "a", "%"]):
        # Whether a pattern matches a blob depends on how SQLite was built, and on its plan.
        test = f"{column} {operator} ? AND typeof({column}) != 'blob'"
        mixed.run(f"SELECT id FROM t WHERE {test}", pattern)
    for test in ["IS NULL", "NOT NULL", "IN (7, '07', 'a', NULL)", "BETWEEN 3 AND 'b'"]:
        mixed.run(f"SELECT id, body FROM t WHERE {column} {test}")


@pytest.mark.parametrize("column", COLUMNS)
def test_comparisons_with_another_table(mixed, column):
    for operator, other in itertools.product(OPERATORS, ["n", "s", "x", "body"]):
        # The manual states the limits for a column that is not numeric, beside one of another type.
        is_limited = column in ["s", "k", "x"] and other in ["n", "x"]
        where = "WHERE typeof(u.n) != 'text'" if is_limited and other == "n" else ""
        for test in [f"t.{column} {operator} u.{other}", f"u.{other} {operator} t.{column}"]:
            mixed.run(f"SELECT t.id, u.rowid FROM u CROSS JOIN t ON {test} {where}")
            mixed.run(f"SELECT t.id, u.rowid FROM u CROSS JOIN t ON +({test})")
        mixed.run(f"SELECT id FROM t WHERE {'+' * is_limited}({column} IN (SELECT {other} FROM u))")


@pytest.mark.parametrize(
    "query",
    [
        "SELECT * FROM t",
        "SELECT * FROM v",
        "SELECT count(*), count(body), min(id), max(body), max(n) FROM t",
        "SELECT id, body FROM t ORDER BY id DESC LIMIT 5 OFFSET 3",
        "SELECT id FROM t ORDER BY body, id",
        "SELECT id FROM t ORDER BY note DESC, id",
        "SELECT id FROM t ORDER BY k, id DESC",
        "SELECT id FROM t ORDER BY k COLLATE BINARY, id",
        "SELECT id FROM t ORDER BY n NULLS LAST, id",
        "SELECT id FROM t WHERE n IN (7, 0, 3) ORDER BY s, id",
        "SELECT id FROM t WHERE id IN (9, 3, 5) ORDER BY id DESC",
        "SELECT id FROM t WHERE n = 7 OR k = 'a' OR id < 3",
        "SELECT id FROM t WHERE (n, s) > (3, 'a')",
        "SELECT id FROM t WHERE (n, k) IN (SELECT n, s FROM u)",
        "SELECT id FROM t WHERE (s, k) IN (SELECT s, upper(k) FROM t)",
        "SELECT id FROM t WHERE (k, s) IN (SELECT k, upper(s) FROM t)",
        "SELECT DISTINCT body FROM t",
        "SELECT count(*) FROM t GROUP BY k",
        "SELECT count(*) FROM t GROUP BY note",
        "SELECT a.body, b.body, a.note FROM t a JOIN t b ON b.id = a.id + 1",
        "SELECT u.rowid, t.body FROM u LEFT JOIN t ON t.id = u.n",
        "SELECT u.rowid FROM u LEFT JOIN t ON t.n = u.n WHERE t.body IS NULL",
        "SELECT body, (SELECT body FROM t b WHERE b.id = a.n), body FROM t a",
        "SELECT lag(body) OVER (ORDER BY id), body || note FROM t ORDER BY id",
    ],
)
def test_a_query(mixed, query):
    assert isinstance(mixed.run(query), list)


@pytest.mark.parametrize(
    "test",
    [
        "id = 5000",
        "rowid > 9990",
        "n = 77",
        "s = 'k77'",
        "n IN (1, 2)",
        "n = 3 OR id = 9",
        "s = 'K7' COLLATE NOCASE",
    ],
)
def test_a_search_by_an_index_reads_few_rows(test):
    db = connect()
    db.executescript(
        """
        CREATE TABLE t (id INTEGER PRIMARY KEY, n INT, s TEXT UNIQUE, body TEXT);
        CREATE INDEX by_n ON t (n);
        CREATE INDEX by_s ON t (s COLLATE NOCASE);
        WITH c(i) AS (VALUES (1) UNION ALL SELECT i + 1 FROM c WHERE i < 10000)
        INSERT INTO t SELECT i, i, 'k' || i, 'x' FROM c;
        SELECT syl_enable('t', 'body');
        """
    )
    steps = []
    db.set_progress_handler(lambda: steps.append(1), 1)
    assert db.all(f"SELECT body FROM t WHERE {test}")
    assert len(steps) < 1000


def test_a_table_may_have_many_columns():
    names = [f"c{at}" for at in range(100)]
    twins = Twins(f"CREATE TABLE t ({', '.join(names)})", t=["c0", "c62", "c63", "c64", "c99"])
    twins.change(f"INSERT INTO t VALUES ({', '.join('?' * 100)})", *(TEXT + n for n in names))
    for name in names:
        twins.run(f"SELECT {name} FROM t")
        twins.change(f"UPDATE t SET {name} = ? || c98", OTHER)


def test_columns_are_described_as_before():
    twins = Twins("CREATE TABLE t (id INTEGER PRIMARY KEY, body VARCHAR(9) NOT NULL)", t=["body"])
    assert len(twins.run('SELECT name, type, "notnull", pk FROM pragma_table_info("t")')) == 2


def test_rows_can_change_while_a_query_reads_them():
    db = table_of(sentences())
    db.compress("t", "body")
    seen = []
    for key, body in db.execute("SELECT id, body FROM t"):
        db.execute("UPDATE t SET body = ? WHERE id = ?", [body.upper(), key])
        seen.append(body)
    assert seen == sentences()
    assert db.bodies() == [text.upper() for text in seen]


def test_a_query_that_is_left_open_does_not_keep_the_file_locked(tmp_path):
    db = table_of(sentences(), tmp_path / "a.db")
    db.compress("t", "body")
    cursor = db.execute("SELECT body FROM t")
    cursor.fetchone()
    other = connect(tmp_path / "a.db", timeout=0)
    with pytest.raises(sqlite3.OperationalError, match="locked"):
        other.execute("DELETE FROM t WHERE id = 1")
    cursor.close()
    assert db.one("SELECT body FROM t WHERE id = 2") == sentences()[1]
    assert other.execute("DELETE FROM t WHERE id = 1").rowcount == 1
