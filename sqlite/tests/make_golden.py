"""Writes a golden database to the path that is given. A released one is never written again."""

import sys
from pathlib import Path

from databases import OTHER, ROOT, TEXT, connect, events, sentences

path = Path(sys.argv[1])
assert not path.exists(), f"{path} exists"
db = connect(path)
db.executescript(
    """
    PRAGMA page_size = 1024;
    CREATE TABLE t (id INTEGER PRIMARY KEY, body, n INT DEFAULT 7, "the title" TEXT);
    CREATE INDEX by_n ON t (n);
    CREATE TABLE expected (id INTEGER PRIMARY KEY, body, n INT, "the title" TEXT);
    CREATE TABLE packed (value, expected);
    CREATE VIRTUAL TABLE search USING fts5("the title", content = t, content_rowid = id);
    CREATE TRIGGER copied AFTER INSERT ON t BEGIN
        INSERT INTO expected VALUES (new.id, new.body, new.n, new."the title");
        INSERT INTO search (rowid, "the title") VALUES (new.id, new."the title");
    END;
    """
)
db.add(events(200))
db.execute("INSERT INTO t (body, 'the title') VALUES (?, ?)", [TEXT, OTHER])
db.one("SELECT syl_enable('t', 'body', 'structured')")
db.compress("t", "the title")
db.add([None, 1, 2.5, "", b"", "x", events(1, 1)[0].encode(), events(1, 2)[0] + "\0"])

for method in ["fast", "balanced", "best"]:
    db.one("SELECT syl_store(?1, (SELECT syl_train(body, ?1) FROM t WHERE id < 30), ?1)", method)
db.execute("UPDATE syl_dictionaries SET number = 96 WHERE name = 'balanced'")
db.execute("UPDATE syl_dictionaries SET number = 7999 WHERE name = 'best'")
samples = {name: events(1, 3)[0] for name in ["fast", "balanced", "best"]}
for folder in sorted((ROOT / "dictionaries").glob("*-*")):
    samples[folder.name] = max(sentences(folder.name[:2])[:5], key=len)
for name, text in samples.items():
    for value in [text, text.encode()]:
        db.execute("INSERT INTO packed VALUES (syl_pack(?1, ?2), ?1)", [value, name])
for value in [None, 3, "", b"", "x", b"\xff\xfe"]:
    db.execute("INSERT INTO packed VALUES (syl_pack(?1), ?1)", [value])

# A pending value, as one is before its column has a model.
db.execute("INSERT INTO t_syl (body, 'the title') VALUES (?, ?)", [OTHER, TEXT])
db.execute("VACUUM")
