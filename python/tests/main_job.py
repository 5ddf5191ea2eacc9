"""What a user does first. check-install runs this where nothing but Syllabary is installed."""

import json
import pickle
import sqlite3
import sys
import warnings
from pathlib import Path

import syllabary

package = Path(syllabary.__file__).parent
assert package.is_relative_to(sys.prefix)
assert (package / "py.typed").is_file()
assert (package / "_native.pyi").is_file()
assert list(package.glob("_native.abi3.*"))

lines = [line for name in sys.argv[1:] for line in Path(name).read_bytes().splitlines()]
texts = [json.loads(line)["text"] for line in lines]
with warnings.catch_warnings(action="ignore"):
    syllabary.train(texts, methods="balanced").save("own.syld")
codec = pickle.loads(pickle.dumps(syllabary.Dictionary.open("own.syld").codec()))
packed = codec.compress_batch(texts)
assert sum(map(len, packed)) < 0.6 * sum(map(len, texts))
assert codec.decompress_batch(packed, text=True) == texts

codecs = [syllabary.Dictionary.builtin(name).codec() for name in ("en", "cs", "de", "tr")]
assert len({codec.model_id for codec in codecs}) == 4
for codec in codecs:
    assert codec.decompress(codec.compress(texts[0]), text=True) == texts[0]
with syllabary.open("notes.syl", "wt") as file:
    file.write(texts[0])
with syllabary.open("notes.syl", "rt") as file:
    assert file.read() == texts[0]

connection = sqlite3.connect(":memory:")
if hasattr(connection, "load_extension"):
    syllabary.sqlite.load(connection)
    connection.execute("CREATE TABLE t (body TEXT)")
    connection.executemany("INSERT INTO t VALUES (?)", [[text] for text in texts])
    connection.executescript("SELECT syl_enable('t', 'body'); SELECT syl_maintain()")
    assert connection.execute("SELECT body FROM t").fetchall() == [(text,) for text in texts]
    assert connection.execute("SELECT bytes_after < bytes_before / 2 FROM syl_stats").fetchone()[0]
    print("the SQLite extension works")

try:
    import syllabary.dask
except ImportError as error:
    assert "syllabary[dask]" in str(error)  # noqa: PT017
else:
    sys.exit("Dask came with the plain package")
