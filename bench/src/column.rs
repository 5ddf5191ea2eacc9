//! Records in Arrow's layout, which every contestant reads and writes.

use anyhow::Result;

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
}

impl<'a> Texts<'a> {
    pub fn new(column: &'a Column) -> Self {
        let rows = column.records().collect();
        Self { column, rows }
    }
}
