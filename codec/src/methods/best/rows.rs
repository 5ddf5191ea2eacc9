//! The trained rows: for a context and a node, how much likelier each lane is than otherwise.
//!
//! A row lives in the one slot that its key names, with eight more bits of the key as a check.
//! No context is stored, only its hash. Most weights are zero, and only the others are stored.

use super::tree::LANES;
use crate::coding::bits::{BitReader, BitWriter};
use crate::coding::prefix::{Decoder, Encoder, code_lengths};
use crate::coding::wire::{Fields, Put};
use crate::{Error, Result};

/// The table has at most two to this power slots: 32 MiB.
pub const MAX_SLOT_BITS: u32 = 21;
/// The greatest weight, in eighths of a bit. The least is its negative.
pub const MAX_WEIGHT: i8 = 127;

/// Fifteen weights, then the check.
#[derive(Clone, Copy, Default, PartialEq, Eq, Debug)]
#[repr(align(16))]
pub struct Row(pub [i8; 16]);

/// A table of rows.
#[derive(Clone)]
pub struct Rows {
    slots: Vec<Row>,
    slot_bits: u32,
}

/// Empty slots before a row are counted up to this many at a time.
const LONG_GAP: usize = 63;
/// The codes, and the symbols of each: gaps, weights after each lane or none, and values.
const GAPS: usize = 0;
const NEXT_LANE: usize = 1;
const VALUES: usize = NEXT_LANE + LANES;
const CODES: usize = VALUES + 4;

fn symbols(code: usize) -> usize {
    match code {
        GAPS => LONG_GAP + 1,
        NEXT_LANE..VALUES => 2 * LANES,
        _ => 256,
    }
}

/// A row's only weight is larger than one of several, and so is that of a rare byte.
fn value_code(lane: usize, only: bool) -> usize {
    VALUES + usize::from(only) + 2 * usize::from(lane >= 3)
}

impl Rows {
    /// A table of two to the power `slot_bits` empty slots.
    pub fn new(slot_bits: u32) -> Self {
        let slots = vec![Row::default(); 1 << slot_bits];
        Self { slots, slot_bits }
    }

    /// The slot and the check of a key.
    #[inline(always)]
    pub fn place(&self, key: u64) -> (usize, i8) {
        let bits = key >> (56 - self.slot_bits);
        ((bits >> 8) as usize, bits as i8)
    }

    /// The row in a slot.
    #[inline(always)]
    pub fn slot(&self, slot: usize) -> &Row {
        &self.slots[slot]
    }

    /// Stores the weights for a key, unless its slot is taken.
    pub fn insert(&mut self, key: u64, weights: [i8; LANES]) -> bool {
        let (slot, check) = self.place(key);
        let row = &mut self.slots[slot].0;
        let free = row[..LANES] == [0; LANES];
        if free {
            row[..LANES].copy_from_slice(&weights);
            row[LANES] = check;
        }
        free
    }

    /// Calls `put` with each symbol of the stored form and its code, or `None` for a check.
    fn spell(&self, mut put: impl FnMut(Option<usize>, usize)) {
        let mut gap = 0;
        for Row(row) in &self.slots {
            let Some(last) = row[..LANES].iter().rposition(|&weight| weight != 0) else {
                gap += 1;
                continue;
            };
            (0..gap / LONG_GAP).for_each(|_| put(Some(GAPS), LONG_GAP));
            put(Some(GAPS), std::mem::take(&mut gap) % LONG_GAP);
            put(None, row[LANES] as u8 as usize);
            let mut from = 0;
            for lane in (0..=last).filter(|&lane| row[lane] != 0) {
                put(Some(NEXT_LANE + from), 2 * lane + usize::from(lane == last));
                let code = value_code(lane, from == 0 && lane == last);
                put(Some(code), row[lane] as u8 as usize);
                from = lane + 1;
            }
        }
    }

    /// Appends the stored form.
    pub fn write(&self, out: &mut Vec<u8>) {
        let mut counts: Vec<_> = (0..CODES).map(|code| vec![0u32; symbols(code)]).collect();
        let mut rows = 0;
        self.spell(|code, symbol| match code {
            Some(code) => counts[code][symbol] += 1,
            None => rows += 1,
        });
        out.push(self.slot_bits as u8);
        out.put_varint(rows);
        let mut codes = Vec::new();
        for lengths in counts.iter().map(|counts| code_lengths(counts, 20)) {
            out.extend_from_slice(&lengths);
            codes.push(Encoder::new(&lengths).expect("Huffman's lengths make a code"));
        }
        let mut writer = BitWriter::new(out);
        self.spell(|code, symbol| match code {
            Some(code) => codes[code].put(&mut writer, symbol as u32),
            None => writer.put(symbol as u32, 8),
        });
        writer.finish();
    }

    /// Reads what [`write`](Self::write) wrote, which runs to the end of `fields`.
    pub(super) fn read(mut fields: Fields) -> Result<Self> {
        const MISPLACED: Error = Error::Damaged("a weight lies outside its table");
        let slot_bits = fields.at_most(MAX_SLOT_BITS as usize)?;
        let rows = fields.count()?;
        let codes = (0..CODES).map(|code| Decoder::new(fields.take(symbols(code))?));
        let codes = codes.collect::<Result<Vec<_>>>()?;
        let (mut table, mut reader) = (Self::new(slot_bits as u32), BitReader::new(fields.rest()));
        let mut slots = table.slots.iter_mut();
        for _ in 0..rows {
            let row = loop {
                match codes[GAPS].get(&mut reader)? as usize {
                    LONG_GAP => slots.nth(LONG_GAP - 1).ok_or(MISPLACED)?,
                    gap => break &mut slots.nth(gap).ok_or(MISPLACED)?.0,
                };
            };
            row[LANES] = reader.get(8)? as i8;
            let mut from = 0;
            loop {
                let symbol = codes[NEXT_LANE + from].get(&mut reader)? as usize;
                let (lane, last) = (symbol / 2, symbol % 2 == 1);
                if lane < from || (lane == LANES - 1 && !last) {
                    return Err(MISPLACED);
                }
                row[lane] = codes[value_code(lane, from == 0 && last)].get(&mut reader)? as i8;
                from = lane + 1;
                if last {
                    break;
                }
            }
        }
        reader.finish()?;
        Ok(table)
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;

    #[test]
    fn stored_rows_come_back_however_sparse() {
        let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(1);
        for count in [0, 1, 10, 3000] {
            let (mut rows, mut bytes) = (Rows::new(12), Vec::new());
            for _ in 0..count {
                let mut weights = [0; LANES];
                for _ in 0..rng.random_range(1..20) {
                    weights[rng.random_range(0..LANES)] = rng.random::<i8>() | 1;
                }
                rows.insert(rng.random(), weights);
            }
            rows.write(&mut bytes);
            assert_eq!(Rows::read(Fields::new(&bytes)).unwrap().slots, rows.slots);
        }
    }
}
