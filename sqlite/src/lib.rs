//! The SQLite extension: compresses columns in place.
//!
//! `syl_enable` renames a table, and puts a virtual table under its old name. That passes each
//! query and each change on to the renamed table, and compresses and restores values on the way.
//! A view could not do this: it has no row IDs, and it leaves `changes()` and
//! `last_insert_rowid()` wrong.
//!
//! `docs/sqlite.md` is the manual, and `docs/format/sqlite.md` describes what is stored.

mod catalog;
mod error;
mod functions;
mod host;
mod maintain;
mod models;
mod raw;
mod schema;
mod sql;
mod stats;
mod table;
mod transaction;
mod value;

use std::rc::Rc;

pub use raw::sqlite3_extension_init;

use error::Result;
use host::Host;

/// Adds the functions and the virtual tables to a connection. It reads and writes nothing.
fn register(db: raw::Db) -> Result<()> {
    let host = Rc::new(Host::new(db));
    // A second load must not replace the state that open tables share with the functions.
    if host.sql().prepare("SELECT syl_version()").is_ok() {
        return Ok(());
    }
    raw::module::register::<table::Table>(&host, table::MODULE)?;
    raw::module::register::<stats::Stats>(&host, "syl_stats")?;
    functions::register(&host)
}
