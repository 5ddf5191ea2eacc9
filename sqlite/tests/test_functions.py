"""The functions for one value."""

import pytest

from databases import ROOT, TEXT, connect, events, fails, sentences, table_of

DICTIONARY = (ROOT / "tests" / "golden" / "v1" / "sample.syld").read_bytes()


@pytest.mark.parametrize(
    "value", [None, 7, 1.5, "", b"", "a", TEXT, TEXT.encode(), "\0", b"\xff" * 9]
)
@pytest.mark.parametrize("dictionary", [None, "en", "cs-2"])
def test_a_value_comes_back_with_its_type(value, dictionary):
    packed, back = connect().all(
        "SELECT p, syl_unpack(p) FROM (SELECT syl_pack(?, ?) AS p)", value, dictionary
    )[0]
    assert repr(back) == repr(value)
    assert not isinstance(value, str | bytes) or len(packed) <= len(value) + 2


def test_the_language_is_chosen_for_each_value():
    db = connect()
    for language, number in [("en", 1), ("tr", 4), ("ru", 11)]:
        text = max(sentences(language), key=len)
        packed = db.one("SELECT syl_pack(?)", text)
        assert len(packed) < 0.5 * len(text.encode())
        assert db.one("SELECT syl_number(?)", packed) == number


def test_a_trained_dictionary_is_stored_and_never_dropped(tmp_path):
    db = table_of(events(1500), tmp_path / "a.db")
    assert db.one("SELECT syl_store('events', (SELECT syl_train(body) FROM t))") == 64
    db.execute("UPDATE t SET body = syl_pack(body, 'events')")
    db.executescript("CREATE TABLE u (body); SELECT syl_enable('u', 'body'); SELECT syl_maintain()")
    db.one("SELECT syl_disable('u', 'body')")
    db = connect(tmp_path / "a.db")
    assert db.one("SELECT avg(length(body)) FROM t") < 0.15 * len(events(1)[0])
    assert db.column("SELECT syl_unpack(body) FROM t") == events(1500)
    db = connect()
    db.execute("ATTACH ? AS other", [str(tmp_path / "a.db")])
    assert db.column("SELECT syl_unpack(body, 'other') FROM t") == events(1500)
    with fails("dictionary 64, which is not in syl_dictionaries"):
        db.column("SELECT syl_unpack(body) FROM t")


def test_each_method_of_a_dictionary_file_can_be_stored():
    db = connect()
    for method in ["fast", "balanced", "best"]:
        db.one("SELECT syl_store(?, ?, ?)", method, DICTIONARY, method)
        assert db.one("SELECT syl_unpack(syl_pack(?, ?))", TEXT, method) == TEXT
    assert db.column("SELECT method FROM syl_dictionaries") == ["fast", "balanced", "best"]


def test_a_number_takes_a_second_byte_from_96_on():
    db = connect()
    for name in map(str, range(64, 97)):
        db.one("SELECT syl_store(?, ?)", name, DICTIONARY)
    packed = [db.one("SELECT syl_pack(?, ?)", TEXT, name) for name in ["95", "96"]]
    assert len(packed[1]) == len(packed[0]) + 1
    assert [db.one("SELECT syl_unpack(?)", value) for value in packed] == [TEXT] * 2


@pytest.mark.parametrize(
    ("call", "message"),
    [
        ("syl_pack('a', 'klingon')", 'no dictionary named "klingon"'),
        ("syl_pack('a', 1)", "the dictionary must be text"),
        ("syl_unpack(x'')", "cut short"),
        ("syl_unpack(x'0200ff')", "damaged"),
        ("syl_unpack(x'7e00')", "later release"),
        ("syl_unpack(x'8000', 'nowhere')", "nowhere"),
        ("syl_store('a', 'text')", "must be a blob"),
        ("syl_store('a', x'00')", "dictionary"),
        ("syl_store('a', :file, 'structured')", "structured"),
        ("syl_store('a', :file), syl_store('a', :file)", "stored already"),
        ("syl_train(NULL)", "text"),
        ("syl_train('one value')", "at least 3 distinct"),
    ],
)
def test_a_wrong_call_says_why(call, message):
    with fails(message):
        connect().execute(f"SELECT {call}", {"file": DICTIONARY}).fetchall()


def test_loading_twice_changes_nothing(trained):
    db = connect(trained)
    assert db.bodies() == db.load().bodies() == events(2000)
    db.one("SELECT syl_disable('t', 'body')")
    assert db.bodies() == events(2000)
