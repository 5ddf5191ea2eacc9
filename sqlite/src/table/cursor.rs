//! Reads the rows of a compressed table.

use std::rc::Rc;

use super::Table;
use super::plan::{Plan, Variant};
use crate::error::{Error, Result, fail};
use crate::raw::{Output, Statement, Value, module};
use crate::value::in_side;

#[derive(Default)]
pub struct Cursor {
    search: Option<Search>,
    has_row: bool,
}

struct Search {
    plan: Rc<Plan>,
    variant: Variant,
    statement: Statement,
}

impl module::Cursor<Table> for Cursor {
    fn filter(&mut self, table: &Table, plan: usize, arguments: &[Value<'_>]) -> Result<()> {
        self.close(table);
        let (plan, variant) = table.plans.borrow().get(plan, arguments);
        let sql = || plan.sql(&table.layout, variant);
        let mut statement = table.searches.take(table.host.db, &variant, sql)?;
        for (at, &argument) in arguments.iter().enumerate() {
            statement.bind_value(at + 1, argument)?;
        }
        self.has_row = table.host.nest().and_then(|_nested| statement.step())?;
        self.search = Some(Search {
            plan,
            variant,
            statement,
        });
        table.models.borrow_mut().refresh();
        Ok(())
    }

    #[inline]
    fn next(&mut self, table: &Table) -> Result<()> {
        self.has_row = match &mut self.search {
            Some(search) if !search.plan.is_unique => {
                let _nested = table.host.nest()?;
                search.statement.step()?
            }
            _ => false,
        };
        Ok(())
    }

    fn has_row(&self) -> bool {
        self.has_row
    }

    #[inline]
    fn column(&mut self, table: &Table, at: usize, output: &Output) -> Result<()> {
        // Leaving the result unset tells `write` which columns an UPDATE does not set.
        if output.is_unneeded() {
            return Ok(());
        }
        let column = &table.shape.columns[at];
        let found = (self.search.as_ref())
            .and_then(|search| Some((&search.statement, search.plan.places[at]?)));
        let Some((row, place)) = found else {
            fail!(
                "SQLite asked for the column {:?}, which was not in its plan",
                column.name
            );
        };
        let restore = || {
            let Some(packed) = in_side(row.column(place + 1).get()?)? else {
                return Ok(false);
            };
            table.models.borrow_mut().unpack_to(packed, output)?;
            Ok(true)
        };
        let in_row = |error: Error| {
            let (table, column, rowid) = (&table.layout.table, &column.name, row.integer(0));
            error.at(format!("{table:?}, column {column:?}, row {rowid}"))
        };
        if !(column.is_compressed && restore().map_err(in_row)?) {
            output.copy(row.column(place));
        }
        Ok(())
    }

    fn rowid(&self) -> i64 {
        (self.search.as_ref()).map_or(0, |search| search.statement.integer(0))
    }

    fn close(&mut self, table: &Table) {
        self.has_row = false;
        if let Some(search) = self.search.take() {
            table.searches.put_back(search.variant, search.statement);
        }
    }
}
