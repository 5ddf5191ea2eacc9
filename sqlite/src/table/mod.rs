//! The virtual table that stands in the place of a compressed one.

mod cursor;
mod origin;
mod plan;
mod pool;
mod write;

use std::cell::RefCell;
use std::rc::Rc;

use crate::error::{Result, fail};
use crate::host::Host;
use crate::models::Models;
use crate::raw::index::IndexInfo;
use crate::raw::{Value, module};
use crate::schema::{self, Layout, Shape};

pub const MODULE: &str = "syllabary";

pub struct Table {
    host: Rc<Host>,
    layout: Layout,
    shape: Shape,
    plans: RefCell<plan::Plans>,
    searches: pool::Pool<plan::Variant>,
    changes: pool::Pool<write::Change>,
    /// For restoring values. No trigger runs while either set of models is borrowed.
    models: RefCell<Models>,
    packer: RefCell<write::Packer>,
}

impl module::Table for Table {
    type Cursor = cursor::Cursor;

    const IS_EPONYMOUS: bool = false;

    fn connect(
        host: &Rc<Host>,
        schema: &str,
        name: &str,
        arguments: &[&str],
    ) -> Result<(Self, String)> {
        let _nested = host.nest()?;
        let layout = Layout::from_arguments(schema, name, arguments)?;
        let shape = Shape::read(host, &layout, &layout.storage())?;
        let declaration = shape.declaration();
        let table = Self {
            host: host.clone(),
            layout,
            shape,
            plans: RefCell::default(),
            searches: pool::Pool::default(),
            changes: pool::Pool::default(),
            models: Models::new(host, schema).into(),
            packer: write::Packer::new(Models::new(host, schema)).into(),
        };
        Ok((table, declaration))
    }

    fn best_index(&self, info: &mut IndexInfo) -> Result<()> {
        self.plans.borrow_mut().choose(&self.shape, info);
        Ok(())
    }

    fn update(&self, arguments: &[Value<'_>]) -> Result<i64> {
        write::apply(self, arguments)
    }

    /// A statement whose triggers use this table keeps it connected, and the table keeps the
    /// statement. The connection could then never close.
    fn end_transaction(&self) {
        self.changes.clear();
    }

    fn rename(&self) -> Result<()> {
        fail!(
            "{:?} is compressed: to rename it, call syl_disable first",
            self.layout.table
        )
    }

    fn destroy(&self) -> Result<()> {
        schema::drop_storage(&self.host, &self.layout)
    }
}
