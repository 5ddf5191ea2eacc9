//! What SQLite's planner asks of a virtual table, and the answer.

use std::ffi::c_int;
use std::slice;

use rusqlite::ffi;

use super::copied;
use super::entry::{for_sqlite, vtab_in};

pub struct IndexInfo(pub(super) *mut ffi::sqlite3_index_info);

/// A term of the `WHERE` clause that this plan may use.
pub struct Constraint {
    /// Its place among all the terms.
    pub index: usize,
    /// `None` for the row ID.
    pub column: Option<usize>,
    /// One of the `SQLITE_INDEX_CONSTRAINT_` values.
    pub operator: c_int,
    pub collation: String,
    /// Whether it may be an `IN`, for each of whose values SQLite would start the search anew.
    pub may_be_list: bool,
}

/// # Safety
///
/// `start` points to `len` items, unless there are none.
unsafe fn items<'a, T>(start: *const T, len: c_int) -> &'a [T] {
    match len {
        ..=0 => &[],
        // SAFETY: the caller's promise.
        _ => unsafe { slice::from_raw_parts(start, len as usize) },
    }
}

impl IndexInfo {
    pub fn constraints(&self) -> Vec<Constraint> {
        // SAFETY: the structure is that of the running `xBestIndex`, and the indices are in range.
        unsafe {
            let all = items((*self.0).aConstraint, (*self.0).nConstraint);
            let usable = all.iter().enumerate().filter(|(_, term)| term.usable != 0);
            Vec::from_iter(usable.map(|(index, term)| Constraint {
                index,
                column: term.iColumn.try_into().ok(),
                operator: term.op.into(),
                collation: copied(ffi::sqlite3_vtab_collation(self.0, index as c_int)),
                may_be_list: c_int::from(term.op) == ffi::SQLITE_INDEX_CONSTRAINT_EQ
                    && vtab_in().is_none_or(|is_in| is_in(self.0, index as c_int, -1) != 0),
            }))
        }
    }

    /// The wanted order: each column, or `None` for the row ID, and whether it descends.
    pub fn order(&self) -> Vec<(Option<usize>, bool)> {
        // SAFETY: the structure is that of the running `xBestIndex`.
        let terms = unsafe { items((*self.0).aOrderBy, (*self.0).nOrderBy) };
        Vec::from_iter((terms.iter()).map(|term| (term.iColumn.try_into().ok(), term.desc != 0)))
    }

    /// Whether the statement may read this column.
    pub fn uses(&self, column: usize) -> bool {
        // SAFETY: the structure is that of the running `xBestIndex`.
        unsafe { (*self.0).colUsed >> column.min(63) & 1 != 0 }
    }

    /// Asks for the constraint's value as an argument of the search, counted from 1. SQLite checks
    /// each row again, unless the search `is_exact`.
    pub fn take(&mut self, constraint: &Constraint, argument: usize, is_exact: bool) {
        // SAFETY: there is a usage for each constraint.
        let usage = unsafe { &mut *(*self.0).aConstraintUsage.add(constraint.index) };
        (usage.argvIndex, usage.omit) = (argument as c_int, is_exact.into());
    }

    pub fn answer(&mut self, answer: &Answer<'_>) {
        // SAFETY: the structure is that of the running `xBestIndex`.
        let info = unsafe { &mut *self.0 };
        info.idxNum = answer.plan as c_int;
        (info.idxStr, info.needToFreeIdxStr) = (for_sqlite(answer.explanation), 1);
        info.orderByConsumed = answer.is_ordered.into();
        (info.estimatedCost, info.estimatedRows) = (answer.cost, answer.rows as i64);
        if answer.is_unique {
            info.idxFlags = ffi::SQLITE_INDEX_SCAN_UNIQUE;
        }
    }
}

pub struct Answer<'a> {
    /// The number that the search will be started with.
    pub plan: usize,
    /// What `EXPLAIN QUERY PLAN` shows.
    pub explanation: &'a str,
    pub is_ordered: bool,
    /// Whether there is one row at most.
    pub is_unique: bool,
    pub cost: f64,
    pub rows: f64,
}
