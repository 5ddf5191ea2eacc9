//! Finds the columns that an `INSERT` names.

use super::{Token, same, tokens};

/// The head of an `INSERT` or a `REPLACE`.
#[derive(Debug, PartialEq)]
pub struct Insert {
    pub table: String,
    /// `None` if it has no list, and so gives every column.
    columns: Option<Vec<String>>,
}

impl Insert {
    /// Every one in `sql`, which is a statement or a trigger. One that is cut short is left out.
    pub fn all(sql: &str) -> impl Iterator<Item = Self> {
        let mut tokens = tokens(sql);
        // INTO is a reserved word, and nothing else that writes to a table has it.
        std::iter::from_fn(move || {
            tokens.find(|token| token.is("INTO"))?;
            Self::after_into(&mut tokens)
        })
    }

    fn after_into<'a>(tokens: &mut impl Iterator<Item = Token<'a>>) -> Option<Self> {
        let (mut table, mut next) = (tokens.next()?, tokens.next()?);
        if next.is(".") {
            (table, next) = (tokens.next()?, tokens.next()?);
        }
        if next.is("AS") {
            next = tokens.nth(1)?;
        }
        let mut columns = Vec::new();
        let has_list = next.is("(");
        if has_list {
            while let token = tokens.next()?
                && !token.is(")")
            {
                columns.extend(token.name().map(String::from));
            }
        }
        // The word before may be one that was cut short.
        tokens.next()?;
        Some(Self {
            table: table.name()?.into(),
            columns: (has_list || next.is("DEFAULT")).then_some(columns),
        })
    }

    /// Whether it gives a value for `column`.
    pub fn gives(&self, column: &str) -> bool {
        (self.columns.as_ref()).is_none_or(|columns| columns.iter().any(|own| same(own, column)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn given(sql: &str) -> Vec<(String, bool)> {
        Vec::from_iter(Insert::all(sql).map(|insert| (insert.table.clone(), insert.gives("b"))))
    }

    #[test]
    fn every_form_is_read() {
        for (sql, gives) in [
            ("INSERT INTO t VALUES (1)", true),
            (
                "insert or ignore into main.\"t\" as x (a, [B]) select 1, 2",
                true,
            ),
            ("REPLACE INTO 't'(a /* , b */) VALUES ('b')", false),
            (
                "WITH w(b) AS (SELECT ' INTO u ') INSERT INTO t(a) SELECT * FROM w",
                false,
            ),
            ("INSERT INTO t DEFAULT VALUES", false),
        ] {
            assert_eq!(given(sql), [("t".into(), gives)], "{sql}");
        }
    }

    #[test]
    fn a_head_that_is_cut_short_is_left_out() {
        for sql in [
            "INSERT INTO t",
            "INSERT INTO t DEFAU",
            "INSERT INTO t (a, b",
        ] {
            assert_eq!(given(sql), [], "{sql}");
        }
    }
}
