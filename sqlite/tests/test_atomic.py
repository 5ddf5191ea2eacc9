"""A call happens whole or not at all: in a transaction, and whatever stops it."""

import itertools
import os
import resource
import shutil
import signal
import sqlite3
import threading

import pytest

from databases import ROOT, TEXT, connect, events, fails, readings, table_of

CALLS = {
    "enable": "SELECT syl_enable('u', 'body')",
    "maintain": "SELECT syl_maintain()",
    "disable": "SELECT syl_disable('t', 'body')",
    "alter": "SELECT syl_alter('t', 'CREATE INDEX i ON t (id DESC)')",
    "store": "SELECT syl_store('own', (SELECT file FROM files))",
    "insert": "INSERT INTO t (body) SELECT body FROM t",
    "update": "UPDATE t SET body = body || 'and some more at the end'",
}
each_call = pytest.mark.parametrize("call", CALLS.values(), ids=CALLS)
each_journal = pytest.mark.parametrize("journal", ["DELETE", "WAL"])


@pytest.fixture
def path(trained):
    """A database in which every call has work. Maintenance has to retrain."""
    db = connect(trained)
    db.add(readings(400))
    db.executescript(
        "CREATE TABLE u (body); CREATE VIEW v AS SELECT * FROM u, t; CREATE TABLE files (file)"
    )
    db.add([TEXT], "u")
    db.execute(
        "INSERT INTO files VALUES (?)", [(ROOT / "tests/golden/v1/sample.syld").read_bytes()]
    )
    db.execute("VACUUM")
    db.close()
    return trained


def state(path):
    db = connect(path)
    assert db.one("PRAGMA integrity_check") == "ok"
    found = db.stored(), db.bodies()
    db.close()
    return found


def rehearse(path, call):
    """Return the state after the call on a copy, and the steps that SQLite took."""
    copy, steps = shutil.copy(path, path.with_name("rehearsal.db")), itertools.count()
    db = connect(copy)
    db.bodies()
    db.set_progress_handler(lambda: next(steps) and 0, 1)
    db.all(call)
    db.close()
    return state(copy), next(steps)


def from_step(db, step, action):
    steps = itertools.count()
    db.set_progress_handler(lambda: action() if next(steps) >= step else None, 1)


def in_child(path, call, prepare):
    """Run the call in another process, and return how that ended: 0, 1 on an error, or -signal."""
    child = os.fork()
    if child == 0:
        code = 2
        try:
            db = connect(path)
            # A small cache makes SQLite write to the file before it commits.
            db.execute("PRAGMA cache_size = 2")
            db.bodies()
            prepare(db)
            db.all(call)
            code = 0
        except sqlite3.Error:
            code = 1
        finally:
            os._exit(code)
    return os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])


def set_journal(path, journal):
    db = connect(path)
    db.execute(f"PRAGMA journal_mode = {journal}")
    db.close()


@each_call
def test_a_call_is_part_of_the_users_transaction(path, call):
    before, (after, _) = state(path), rehearse(path, call)
    assert after != before
    db = connect(path)
    for begin, undo in [("BEGIN", "ROLLBACK"), ("SAVEPOINT s", "ROLLBACK TO s")]:
        db.execute(begin)
        db.all(call)
        assert (db.stored(), db.bodies()) == after
        assert state(path) == before
        db.execute(undo)
        assert (db.stored(), db.bodies()) == before
    db.all(call)
    db.execute("COMMIT")
    assert state(path) == after


def test_a_failed_call_keeps_the_rest_of_the_transaction(path):
    db = connect(path)
    db.execute("BEGIN")
    db.add([TEXT])
    before = db.stored()
    with fails('index "i"'):
        db.one("SELECT syl_alter('t', 'CREATE INDEX i ON t (body)')")
    db.execute("COMMIT")
    assert state(path)[0] == before


def test_a_number_that_was_rolled_back_can_mean_another_dictionary():
    db = table_of([])
    db.one("SELECT syl_enable('t', 'body')")
    for begin, undo in [("BEGIN", "ROLLBACK"), ("SAVEPOINT s", "ROLLBACK TO s")]:
        for values in [events(1000), readings(1000)]:
            db.execute(begin)
            db.add(values)
            assert db.stats()["compressed_rows"] == 0
            db.one("SELECT syl_maintain()")
            db.add(values[:1])
            assert (db.numbers(), db.bodies()) == ([64], values + values[:1])
            db.execute(undo)


@each_call
@each_journal
def test_a_kill_at_any_step_loses_nothing(path, call, journal):
    set_journal(path, journal)
    before, (after, steps) = state(path), rehearse(path, call)
    for tenth in range(1, 10):
        # The last few steps belong to the SELECT around a call that has committed.
        step = (steps - 10) * tenth // 10

        def prepare(db, step=step):
            from_step(db, step, lambda: os.kill(os.getpid(), signal.SIGKILL))

        assert in_child(path, call, prepare) == -signal.SIGKILL
        assert state(path) == before
    assert in_child(path, call, lambda db: None) == 0
    assert state(path) == after


@each_call
@each_journal
@pytest.mark.parametrize("is_fatal", [True, False], ids=["killed", "error"])
def test_a_write_that_fails_loses_nothing(path, call, journal, is_fatal):
    """No file may pass a size. The write that would is an error, or ends the process."""
    set_journal(path, journal)
    before, (after, _) = state(path), rehearse(path, call)
    failures = 0
    for limit in (3000 << doublings for doublings in range(12)):

        def prepare(db, limit=limit):
            signal.signal(signal.SIGXFSZ, signal.SIG_DFL if is_fatal else signal.SIG_IGN)
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit))

        ending = in_child(path, call, prepare)
        if ending == 0:
            break
        assert ending == (-signal.SIGXFSZ if is_fatal else 1)
        assert state(path) == before
        failures += 1
    assert failures > 0
    assert state(path) == after


@each_call
@pytest.mark.parametrize("begin", ["SELECT 1", "BEGIN"])
def test_a_full_disk_is_an_error_that_loses_nothing(path, call, begin):
    db = connect(path)
    # The schema's page is filled too, so that every call needs a new one.
    db.execute(f"CREATE VIEW padding AS SELECT '{'x' * 3000}'")
    db.execute(f"CREATE TRIGGER padding AFTER INSERT ON u BEGIN SELECT '{'x' * 3700}'; END")
    db.executescript("PRAGMA page_size = 512; VACUUM")
    before, (after, _) = state(path), rehearse(path, call)
    db.execute("PRAGMA max_page_count = 1")
    db.execute(begin)
    with fails("database or disk is full"):
        db.all(call)
    assert (db.stored(), db.bodies()) == before
    db.commit()
    assert state(path) == before
    db.execute("PRAGMA max_page_count = 100000")
    db.all(call)
    assert state(path) == after


@each_call
@pytest.mark.parametrize("begin", ["SELECT 1", "BEGIN"])
@pytest.mark.parametrize("how", ["interrupt", "progress handler"])
def test_an_interrupt_loses_nothing(path, call, begin, how):
    before, (after, steps) = state(path), rehearse(path, call)
    db, tries = connect(path), 4 if steps > 10_000 else 40
    for step in (steps * (at + 1) // (tries + 2) for at in range(tries)):
        db.execute(begin)
        db.bodies()
        from_step(db, step, db.interrupt if how == "interrupt" else lambda: 1)
        with fails("interrupted"):
            db.all(call)
        db.set_progress_handler(None, 0)
        assert begin == "BEGIN" or not db.in_transaction
        db.commit()
        now = db.stored(), db.bodies()
        if now != before:
            # The call was over, and the interrupt reached only the SELECT around it.
            assert (now, steps - step < 30) == (after, True)
            return
    db.all(call)
    assert state(path) == after


@each_call
def test_a_locked_or_read_only_database_is_the_usual_error(path, call):
    before, writer = state(path), connect(path)
    writer.execute("BEGIN IMMEDIATE")
    db = connect(path, timeout=0)
    with fails("^database is locked$"):
        db.all(call)
    writer.execute("ROLLBACK")
    writer.executescript("BEGIN; SELECT * FROM u")
    with fails("^database is locked$"):
        db.all(call)
    assert not db.in_transaction
    with fails("readonly"):
        connect(f"file:{path}?mode=ro", uri=True).all(call)
    assert state(path) == before


def test_a_reader_keeps_its_snapshot_while_another_connection_retrains(trained):
    set_journal(trained, "WAL")
    reader, writer = connect(trained), connect(trained)
    for values, number in [(readings(1000), 65), ([text.upper() for text in events(1000)], 64)]:
        old = reader.bodies()
        cursor = reader.execute("SELECT body FROM t")
        first = cursor.fetchmany(10)
        writer.execute("DELETE FROM t")
        writer.add(values)
        writer.one("SELECT syl_maintain()")
        assert writer.numbers() == [number]
        assert [body for (body,) in first + cursor.fetchall()] == old
        reader.add(values[:1])
        assert writer.bodies() == values + values[:1]
    assert reader.bodies() == writer.bodies()


def test_a_writer_goes_on_while_others_retrain(trained):
    set_journal(trained, "WAL")
    errors, is_done = [], threading.Event()

    def maintain(budget):
        try:
            db = connect(trained, timeout=120)
            while not is_done.wait(0.01):
                db.one("SELECT syl_maintain(?)", budget)
        except sqlite3.Error as error:
            errors.append(error)

    threads = [threading.Thread(target=maintain, args=[budget]) for budget in (None, 0.05)]
    db, expected = connect(trained, timeout=120), events(2000)
    for thread in threads:
        thread.start()
    try:
        for seed in itertools.count():
            expected += readings(100, seed)
            db.add(expected[-100:])
            assert db.bodies() == expected
            if errors or (seed > 20 and len(db.numbers()) > 1):
                break
    finally:
        is_done.set()
        for thread in threads:
            thread.join()
    assert (errors, db.bodies()) == ([], expected)
