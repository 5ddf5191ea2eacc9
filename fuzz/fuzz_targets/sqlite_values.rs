//! The SQLite extension's values, in the system's SQLite: a byte that picks a model, and then a
//! record, or else a whole value. Each is read by the functions and through a compressed table.
#![no_main]

use std::ffi::{CStr, c_char, c_int, c_void};
use std::ptr::{null, null_mut};

use crc::{CRC_8_AUTOSAR, Crc};
use libfuzzer_sys::fuzz_target;
use syllabary::{Codec, Method};

type Handle = *mut c_void;

const MAX_LEN: usize = 16 << 20;
const ROW: c_int = 100;
const DONE: c_int = 101;
/// The first number of a stored model, and the methods that are stored from there on.
const FIRST_STORED: u8 = 64;
const STORED: [Method; 4] = [
    Method::FAST,
    Method::BALANCED,
    Method::BEST,
    Method::STRUCTURED,
];

#[link(name = "libsqlite3.so.0", modifiers = "+verbatim")]
unsafe extern "C" {
    fn sqlite3_auto_extension(
        init: unsafe extern "C" fn(Handle, *mut *mut c_char, Handle) -> c_int,
    ) -> c_int;
    fn sqlite3_open(name: *const c_char, db: *mut Handle) -> c_int;
    fn sqlite3_prepare_v2(
        db: Handle,
        sql: *const c_char,
        len: c_int,
        statement: *mut Handle,
        rest: *mut *const c_char,
    ) -> c_int;
    fn sqlite3_bind_blob(
        statement: Handle,
        index: c_int,
        data: *const u8,
        len: c_int,
        free: *const c_void,
    ) -> c_int;
    fn sqlite3_step(statement: Handle) -> c_int;
    fn sqlite3_column_blob(statement: Handle, index: c_int) -> *const u8;
    fn sqlite3_column_bytes(statement: Handle, index: c_int) -> c_int;
    fn sqlite3_finalize(statement: Handle) -> c_int;
}

unsafe extern "C" fn init(db: Handle, message: *mut *mut c_char, routines: Handle) -> c_int {
    let status =
        unsafe { syllabary_sqlite::sqlite3_extension_init(db.cast(), message, routines.cast()) };
    // This clears the error of the extension's probe for an earlier load, which would fail the open.
    first(db, c"SELECT 1", b"");
    // Only the low byte says whether it failed.
    status & 0xff
}

struct Database {
    db: Handle,
    codecs: Vec<Codec>,
}

impl Database {
    fn new() -> Self {
        let (mut db, mut codecs) = (null_mut(), Vec::new());
        assert!(unsafe {
            sqlite3_auto_extension(init) == 0 && sqlite3_open(c":memory:".as_ptr(), &mut db) == 0
        });
        let run = |sql, blob: &[u8]| first(db, sql, blob).unwrap();
        for (number, method) in (FIRST_STORED..).zip(STORED) {
            let dictionary = match method {
                Method::STRUCTURED => syllabary_fuzz::for_records(),
                _ => syllabary_fuzz::dictionary(),
            };
            let model = dictionary.extract([method]).unwrap();
            let stored = run(c"SELECT syl_store(hex(randomblob(8)), ?)", model.as_bytes());
            assert_eq!(stored, number.to_string().as_bytes());
            codecs.push(dictionary.codec(method).unwrap());
        }
        run(c"CREATE TABLE t (body)", b"");
        run(c"INSERT INTO t VALUES ('')", b"");
        run(c"SELECT syl_enable('t', 'body')", b"");
        Self { db, codecs }
    }

    /// What a value restores to, which must be the same by either way.
    fn restored(&self, value: &[u8]) -> Option<Vec<u8>> {
        first(self.db, c"SELECT syl_number(?)", value);
        first(self.db, c"UPDATE t_syl SET body_syl = ?", value).unwrap();
        first(self.db, c"SELECT * FROM syl_stats", b"");
        let restored = first(self.db, c"SELECT syl_unpack(?)", value);
        assert!(restored == first(self.db, c"SELECT body FROM t", b""));
        restored
    }
}

/// The first value that a statement gives, or `None` if it fails.
fn first(db: Handle, sql: &CStr, blob: &[u8]) -> Option<Vec<u8>> {
    // SAFETY: `db` is open, `blob` outlives the statement, and a result is copied while it lives.
    unsafe {
        let mut statement = null_mut();
        assert_eq!(
            sqlite3_prepare_v2(db, sql.as_ptr(), -1, &mut statement, null_mut()),
            0,
            "{sql:?}"
        );
        sqlite3_bind_blob(statement, 1, blob.as_ptr(), blob.len() as c_int, null());
        let status = sqlite3_step(statement);
        let (data, len) = (
            sqlite3_column_blob(statement, 0),
            sqlite3_column_bytes(statement, 0),
        );
        let value = match len {
            0 => Vec::new(),
            _ => std::slice::from_raw_parts(data, len as usize).to_vec(),
        };
        sqlite3_finalize(statement);
        [ROW, DONE].contains(&status).then_some(value)
    }
}

thread_local!(static DATABASE: Database = Database::new());

fuzz_target!(|input: &[u8]| {
    let [pick, bytes @ ..] = input else {
        return;
    };
    DATABASE.with(
        |database| match database.codecs.get(usize::from(pick >> 1 & 7)) {
            // With the right check, the record reaches its decoder.
            Some(codec) => {
                let head = 2 * FIRST_STORED + (pick & 0xf);
                let id = u32::from(codec.model_id()).to_le_bytes();
                let check =
                    Crc::<u8>::new(&CRC_8_AUTOSAR).checksum(&[&id[..], &[head, 0], bytes].concat());
                let restored = database.restored(&[&[head, check], bytes].concat());
                assert!(restored == codec.decompress(bytes, MAX_LEN).ok());
            }
            None => {
                database.restored(bytes);
                let sql = [
                    c"SELECT syl_pack(?)",
                    c"SELECT syl_pack(CAST(? AS TEXT), 'en')",
                ];
                let packed = first(database.db, sql[usize::from(pick & 1)], bytes).unwrap();
                assert!(database.restored(&packed).unwrap() == bytes);
            }
        },
    );
});
