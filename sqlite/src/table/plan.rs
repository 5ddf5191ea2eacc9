//! Turns what a query asks of the virtual table into a query on the rows, so that it can use their
//! indexes.

use std::collections::HashMap;
use std::ffi::c_int;
use std::rc::Rc;

use rusqlite::ffi;

use crate::raw::Value;
use crate::raw::index::{Answer, Constraint, IndexInfo};
use crate::schema::{Affinity, Layout, Shape, side};
use crate::sql::{self, same};

/// What SQLite assumes of a table without statistics: its rows, and those with one key of an index.
const ROWS: f64 = 1e6;
const ROWS_PER_KEY: f64 = 10.0;
/// In SQLite's own units.
const COST_OF_SEEK: f64 = 20.0;
const COST_OF_ROW: f64 = 3.0;

/// Every plan that a statement may refer to by its number.
#[derive(Default)]
pub struct Plans {
    all: Vec<Rc<Plan>>,
    numbers: HashMap<Rc<Plan>, usize>,
}

#[derive(PartialEq, Eq, Hash)]
pub struct Plan {
    /// The result columns. The first is the row ID.
    selected: Vec<String>,
    /// Where each of the table's columns is among those. A compressed one is followed by its side.
    pub places: Vec<Option<usize>>,
    /// Each takes one argument.
    comparisons: Vec<Comparison>,
    null_tests: Vec<String>,
    order: Vec<String>,
    pub is_unique: bool,
}

#[derive(PartialEq, Eq, Hash)]
struct Comparison {
    column: String,
    operator: &'static str,
    collation: String,
    /// Whether it gives the same result whatever the affinity of the other side.
    is_exact: bool,
}

/// A plan's number, and a bit for each of its comparisons that is widened.
#[derive(Clone, Copy, PartialEq)]
pub struct Variant(usize, u32);

const MAX_COMPARISONS: usize = u32::BITS as usize;

/// A constraint, with the row ID's two names made one.
struct Term {
    constraint: Constraint,
    column: Option<usize>,
    operator: &'static str,
    is_exact: bool,
}

impl Term {
    fn is_equality(&self) -> bool {
        matches!(self.operator, "=" | "IS" | "IS NULL")
    }

    fn is_range(&self) -> bool {
        self.operator.starts_with(['<', '>'])
    }

    fn is_null_test(&self) -> bool {
        self.operator.ends_with("NULL")
    }
}

fn operator(code: c_int) -> Option<&'static str> {
    Some(match code {
        ffi::SQLITE_INDEX_CONSTRAINT_EQ => "=",
        ffi::SQLITE_INDEX_CONSTRAINT_IS => "IS",
        ffi::SQLITE_INDEX_CONSTRAINT_LT => "<",
        ffi::SQLITE_INDEX_CONSTRAINT_LE => "<=",
        ffi::SQLITE_INDEX_CONSTRAINT_GT => ">",
        ffi::SQLITE_INDEX_CONSTRAINT_GE => ">=",
        ffi::SQLITE_INDEX_CONSTRAINT_ISNULL => "IS NULL",
        ffi::SQLITE_INDEX_CONSTRAINT_ISNOTNULL => "IS NOT NULL",
        _ => return None,
    })
}

/// The collating sequence by which values are equal if they are by either of two, if one is known.
///
/// For each column of `(a, b) IN (...)`, SQLite reports the sequence of the first. So a reported
/// one that is not the column's own may be wrong.
fn widest<'a>(one: &'a str, other: &'a str) -> Option<&'a str> {
    match (same(one, "BINARY"), same(other, "BINARY")) {
        (true, _) => Some(other),
        (_, true) => Some(one),
        _ => None,
    }
}

/// The rows that a search by the best index reads, and the terms that it uses.
fn best_search(shape: &Shape, terms: &[Term]) -> (f64, Vec<usize>) {
    let search = |keys: &[(Option<usize>, &str)], is_unique: bool| {
        let (mut rows, mut used) = (ROWS, Vec::new());
        for (at, &(column, collation)) in keys.iter().enumerate() {
            let on_key = (0..terms.len()).filter(|&term| {
                let term = &terms[term];
                let is_collated = column.is_none()
                    || term.is_null_test()
                    || same(&term.constraint.collation, collation);
                term.column == column && is_collated
            });
            let Some(equality) = on_key.clone().find(|&term| terms[term].is_equality()) else {
                let bounds = on_key
                    .filter(|&term| terms[term].is_range())
                    .take(2)
                    .count();
                return (rows / 4_f64.powi(bounds as i32), used);
            };
            used.push(equality);
            rows = match is_unique && at + 1 == keys.len() {
                true => 1.0,
                false => ROWS_PER_KEY / (at + 1) as f64 + 1.0,
            };
        }
        (rows, used)
    };
    let by_indexes = shape
        .indexes
        .iter()
        .filter(|index| !index.is_partial)
        .map(|index| {
            let keys = Vec::from_iter(index.keys.iter().map_while(|(name, collation)| {
                let at = shape
                    .columns
                    .iter()
                    .position(|column| Some(&column.name) == name.as_ref())?;
                Some((
                    Some(at).filter(|&at| Some(at) != shape.alias),
                    collation.as_str(),
                ))
            }));
            search(&keys, index.is_unique && keys.len() == index.keys.len())
        });
    by_indexes.fold(search(&[(None, "")], true), |best, other| {
        if other.0 < best.0 { other } else { best }
    })
}

impl Plans {
    pub fn choose(&mut self, shape: &Shape, info: &mut IndexInfo) {
        let own = |column: Option<usize>| column.filter(|&at| Some(at) != shape.alias);
        let name = |column: Option<usize>| {
            column.map_or(shape.rowid.into(), |at| sql::name(&shape.columns[at].name))
        };
        let is_compressed =
            |column: Option<usize>| column.is_some_and(|at| shape.columns[at].is_compressed);

        let terms = Vec::from_iter(info.constraints().into_iter().filter_map(|mut constraint| {
            let (column, operator) = (own(constraint.column), operator(constraint.operator)?);
            let mut is_exact = true;
            if let Some(column) = column.map(|at| &shape.columns[at]) {
                is_exact = column.affinity == Affinity::Number;
                if operator == "=" && !same(&constraint.collation, &column.collation) {
                    constraint.collation = widest(&constraint.collation, &column.collation)?.into();
                    is_exact = false;
                }
            }
            let term = Term {
                constraint,
                column,
                operator,
                is_exact,
            };
            // What stands in the place of a compressed value is not null either.
            (term.is_null_test() || !is_compressed(column)).then_some(term)
        }));
        let (rows, indexed) = best_search(shape, &terms);

        let mut plan = Plan::reading(shape, info);
        for (at, term) in terms.iter().enumerate() {
            // An IN that no index serves would cost a scan for each of its values.
            let is_wasteful = term.constraint.may_be_list && !indexed.contains(&at);
            if term.is_null_test() {
                plan.null_tests
                    .push(format!("{} {}", name(term.column), term.operator));
            } else if !is_wasteful && plan.comparisons.len() < MAX_COMPARISONS {
                let is_exact = term.is_exact;
                plan.is_unique |= term.column.is_none() && term.is_equality();
                plan.comparisons.push(Comparison {
                    column: name(term.column),
                    operator: term.operator,
                    collation: term.constraint.collation.clone(),
                    is_exact,
                });
                info.take(&term.constraint, plan.comparisons.len(), is_exact);
            }
        }
        // Even without an index, sorting first means restoring only the rows that a LIMIT keeps.
        let order = info.order();
        if !order.iter().any(|&(column, _)| is_compressed(column)) {
            let term = |&(column, descends)| {
                format!(
                    "{}{}",
                    name(own(column)),
                    if descends { " DESC" } else { "" }
                )
            };
            plan.order = order.iter().map(term).collect();
        }

        let (explanation, is_ordered, is_unique) =
            (plan.clauses(0), !plan.order.is_empty(), plan.is_unique);
        let plan = Rc::new(plan);
        let plan = *self.numbers.entry(plan.clone()).or_insert_with(|| {
            self.all.push(plan);
            self.all.len() - 1
        });
        info.answer(&Answer {
            plan,
            explanation: &explanation,
            is_ordered,
            is_unique,
            cost: COST_OF_SEEK + COST_OF_ROW * rows,
            rows: rows.max(1.0),
        });
    }

    #[inline]
    pub fn get(&self, number: usize, arguments: &[Value<'_>]) -> (Rc<Plan>, Variant) {
        let plan = self.all[number].clone();
        let widened = (plan.comparisons.iter().zip(arguments).enumerate())
            .filter(|(_, (comparison, value))| !comparison.is_exact && value.is_number())
            .fold(0, |bits, (at, _)| bits | 1 << at);
        (plan, Variant(number, widened))
    }
}

impl Plan {
    /// A plan that reads the columns that the statement uses, of every row.
    fn reading(shape: &Shape, info: &IndexInfo) -> Self {
        let mut selected = vec![shape.rowid.to_string()];
        let places = Vec::from_iter(shape.columns.iter().enumerate().map(|(at, column)| {
            if Some(at) == shape.alias {
                return Some(0);
            }
            let place = info.uses(at).then_some(selected.len())?;
            selected.push(sql::name(&column.name));
            selected.extend(column.is_compressed.then(|| sql::name(&side(&column.name))));
            Some(place)
        }));
        Self {
            selected,
            places,
            comparisons: Vec::new(),
            null_tests: Vec::new(),
            order: Vec::new(),
            is_unique: false,
        }
    }

    pub fn sql(&self, layout: &Layout, Variant(_, widened): Variant) -> String {
        let (selected, storage) = (self.selected.join(", "), layout.qualified_storage());
        format!("SELECT {selected} FROM {storage}{}", self.clauses(widened))
    }

    fn clauses(&self, widened: u32) -> String {
        let comparisons = self.comparisons.iter().enumerate();
        let tests = comparisons.map(|(at, comparison)| comparison.sql(widened >> at & 1 != 0));
        let tests = Vec::from_iter(tests.chain(self.null_tests.iter().cloned()));
        let clause = |start: &str, parts: &[String], between| match parts {
            [] => String::new(),
            _ => format!(" {start} {}", parts.join(between)),
        };
        clause("WHERE", &tests, " AND ") + &clause("ORDER BY", &self.order, ", ")
    }
}

impl Comparison {
    /// If a number comes from a numeric column, SQLite compares text with it as a number, so that
    /// `'07'` equals 7. Here it is a parameter, and its origin is unknown. So the comparison
    /// `is_widened` to all text that can start a number, and SQLite checks each row again.
    fn sql(&self, is_widened: bool) -> String {
        let Self {
            operator,
            collation,
            ..
        } = self;
        let column = format!("{} COLLATE {}", self.column, sql::name(collation));
        let test = format!("{column} {operator} ?");
        let is_bytewise = ["BINARY", "NOCASE", "RTRIM"]
            .iter()
            .any(|known| same(known, collation));
        match (is_widened, is_bytewise) {
            (false, _) => test,
            (true, true) => format!("({test} OR {column} >= '' AND {column} < ':')"),
            (true, false) => format!("({test} OR typeof({}) = 'text')", self.column),
        }
    }
}
