//! Prepared statements that are not in use, kept for the next query of the same form.

use std::cell::RefCell;

use crate::error::Result;
use crate::raw::{Db, Statement};

const KEPT: usize = 32;

/// A statement is taken out while it runs, so that a join or a trigger can use two of one form.
pub struct Pool<K>(RefCell<Vec<(K, Statement)>>);

impl<K> Default for Pool<K> {
    fn default() -> Self {
        Self(RefCell::default())
    }
}

impl<K: PartialEq> Pool<K> {
    #[inline]
    pub fn take(&self, db: Db, key: &K, sql: impl FnOnce() -> String) -> Result<Statement> {
        let found = self.0.borrow().iter().rposition(|(own, _)| own == key);
        match found {
            Some(at) => Ok(self.0.borrow_mut().remove(at).1),
            None => Statement::new(db, &sql()),
        }
    }

    #[inline]
    pub fn put_back(&self, key: K, mut statement: Statement) {
        statement.reset();
        let mut idle = self.0.borrow_mut();
        if idle.len() == KEPT {
            idle.remove(0);
        }
        idle.push((key, statement));
    }

    pub fn clear(&self) {
        drop(self.0.take());
    }
}
