//! Makes a call atomic, inside the user's transaction or without one.

use crate::error::{Result, fail};
use crate::host::{Finally, Host};
use crate::raw::Statement;

/// Runs `work` in a savepoint. If it fails or panics, or the commit fails, nothing has changed.
pub fn atomically<T>(host: &Host, work: impl FnOnce() -> Result<T>) -> Result<T> {
    let mut is_writing = false;
    (host.db).running(|statement| is_writing |= statement.writes());
    if is_writing {
        fail!("it cannot run within a statement that writes: call it from a SELECT");
    }
    // After an interrupt no statement runs, not even ROLLBACK. But the attempt to run one that writes
    // makes SQLite roll the whole transaction back, as for any interrupted write. A change of schema
    // means parsing it again, and the parser gives up at white space or at the end of the text. This
    // is the statement that it finishes before either. In a transaction it never vacuums.
    let mut give_up = Statement::new(host.db, "VACUUM;")?;
    let (is_outermost, rowid) = (host.sql().is_autocommit(), host.db.last_insert_rowid());

    let is_done = std::cell::Cell::new(false);
    let _finally = Finally(|| {
        host.db.set_last_insert_rowid(rowid);
        // SQLite has rolled back already after some errors, such as a full disk.
        if is_done.get() || host.sql().is_autocommit() {
            return;
        }
        host.catalog_changed();
        let undo = match is_outermost {
            true => "ROLLBACK",
            false => "ROLLBACK TO syl; RELEASE syl",
        };
        // A progress handler that is called now and then can stop one attempt, and miss `give_up`.
        for _ in 0..3 {
            if host.sql().execute_batch(undo).is_ok() || host.sql().is_autocommit() {
                break;
            }
            let _ = give_up.step();
        }
    });
    // A progress handler can make this fail after it has taken effect.
    host.run("SAVEPOINT syl")?;
    let result = work()?;
    host.run("RELEASE syl")?;
    is_done.set(true);
    Ok(result)
}

/// Takes the write lock of a database, and changes nothing. SQLite waits for another writer only
/// if the transaction has not read yet, so this comes first.
pub fn lock(host: &Host, schema: &str) -> Result<()> {
    // This is the one statement that starts a write transaction on a single database, and needs no
    // table. Without auto-vacuum it does nothing else, and with it, it frees one unused page.
    host.run(&format!(
        "PRAGMA {}.incremental_vacuum(1)",
        crate::sql::name(schema)
    ))
}
