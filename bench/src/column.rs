//! Records in Arrow's layout, which every contestant reads and writes.

use anyhow::Result;
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

/// One buffer, and one more offset than there are records.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Column {
    pub data: Vec<u8>,
    pub offsets: Vec<u64>,
}

impl Column {
    pub fn of(records: &[&[u8]]) -> Self {
        let mut offsets = vec![0];
        for record in records {
            offsets.push(offsets[offsets.len() - 1] + record.len() as u64);
        }
        let data = records.concat();
        Self { data, offsets }
    }

    pub fn records(&self) -> impl Iterator<Item = &[u8]> {
        (self.offsets.windows(2)).map(|pair| &self.data[pair[0] as usize..pair[1] as usize])
    }

    /// The records that have these numbers.
    #[inline]
    pub fn records_in(&self, order: &[u32]) -> impl Iterator<Item = &[u8]> {
        let offset = |at: usize| self.offsets[at] as usize;
        (order.iter()).map(move |&at| &self.data[offset(at as usize)..offset(at as usize + 1)])
    }

    /// Drops the records, and keeps the memory.
    pub fn clear(&mut self) {
        self.data.clear();
        self.offsets.clear();
        self.offsets.push(0);
    }

    /// Adds one record for each input: whatever `append` makes of it.
    #[inline]
    pub fn extend<T>(
        &mut self,
        inputs: impl Iterator<Item = T>,
        mut append: impl FnMut(T, &mut Vec<u8>) -> Result<()>,
    ) -> Result<()> {
        for input in inputs {
            append(input, &mut self.data)?;
            self.offsets.push(self.data.len() as u64);
        }
        Ok(())
    }
}

/// The texts to compress, in both shapes that batch calls ask for.
pub struct Texts<'a> {
    pub column: &'a Column,
    pub rows: Vec<&'a [u8]>,
    /// The order in which single calls read their input. It is its own inverse, so compressing and
    /// then decompressing puts the records back in their places.
    pub order: Vec<u32>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Order {
    AsStored,
    Random,
}

impl<'a> Texts<'a> {
    pub fn new(column: &'a Column, how: Order) -> Self {
        let rows = Vec::from_iter(column.records());
        let mut order = Vec::from_iter(0..rows.len() as u32);
        if how == Order::Random {
            let mut shuffled = order.clone();
            shuffled.shuffle(&mut ChaCha8Rng::seed_from_u64(1));
            for &[one, other] in shuffled.as_chunks().0 {
                order.swap(one as usize, other as usize);
            }
        }
        Self {
            column,
            rows,
            order,
        }
    }
}
