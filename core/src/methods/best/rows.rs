//! The trained rows: the weights of a maximum-entropy model. A row belongs to one context and one
//! node of the tree, and has a weight for each lane, which is added to its log-probability.
//!
//! The rows are in a hash table with no probing: a key selects one slot, and eight more bits of the
//! key are kept as a check against collisions. No context is stored, only its hash. Most weights
//! are zero, and the section stores only the others.

use alloc::vec;
use alloc::vec::Vec;
use core::hint::select_unpredictable;

use super::tree::LANES;
use crate::coding::bits::{BitReader, BitWriter};
use crate::coding::prefix::{Decoder, Encoder, code_lengths};
use crate::coding::wire::{Fields, Put};
use crate::cpu::prefetch;
use crate::{Error, Result};

/// The table has at most `2^MAX_SLOT_BITS` slots.
pub const MAX_SLOT_BITS: u32 = 21;
/// The greatest weight, in eighths of a bit. The least is its negative.
pub const MAX_WEIGHT: i8 = 127;

/// Fifteen weights, then the check.
#[derive(Clone, Copy, Default, PartialEq, Eq, Debug)]
#[repr(align(16))]
pub(super) struct Row(pub(super) [i8; 16]);

/// A key's slot, or once it is located the index of its row; and in the low byte, its check.
#[derive(Clone, Copy, Default)]
pub(super) struct Probe(u32);

impl Probe {
    /// For a slot that is empty: the row of zeros, with a check that it does not have.
    const NONE: Self = Self(1);
}

/// A hash table of rows. Most slots are empty, so the rows are stored densely and found by counting
/// bits in a bitmap.
#[derive(PartialEq, Eq, Debug)]
pub struct Rows {
    /// For each 32 slots: a bitmap of those in use, and the index of the row before theirs.
    blocks: Vec<(u32, u32)>,
    /// A row of zeros, then the rows in the order of their slots.
    rows: Vec<Row>,
    slot_bits: u32,
}

/// The slot and the check of a key, in a table of two to the power `slot_bits` slots.
#[inline(always)]
pub fn place(key: u64, slot_bits: u32) -> (usize, i8) {
    let bits = key >> (56 - slot_bits);
    ((bits >> 8) as usize, bits as i8)
}

/// This gap symbol skips that many empty slots, and is followed by another gap symbol.
const LONG_GAP: usize = 63;
/// The Huffman codes of the stored form: one for gaps, one for the next non-zero lane from each
/// starting lane, and four for weights.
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

/// The Huffman code for a weight. A weight tends to be larger if it is its row's only one, or if it
/// is for a rare byte, so those have their own codes.
fn value_code(lane: usize, only: bool) -> usize {
    VALUES + usize::from(only) + 2 * usize::from(lane >= 3)
}

impl Rows {
    /// Takes keys that name different slots, each with weights that are not all zero.
    pub fn new(slot_bits: u32, mut keyed: Vec<(u64, [i8; LANES])>) -> Self {
        keyed.sort_unstable();
        let mut table = Self::empty(slot_bits, keyed.len());
        for (key, weights) in keyed {
            let (slot, check) = place(key, slot_bits);
            let row = core::array::from_fn(|lane| *weights.get(lane).unwrap_or(&check));
            table.push(slot, Row(row));
        }
        table
    }

    fn empty(slot_bits: u32, capacity: usize) -> Self {
        let mut rows = crate::pages::table(capacity + 1);
        rows.push(Row::default());
        Self {
            blocks: vec![(0, 0); (1usize << slot_bits).div_ceil(32)],
            rows,
            slot_bits,
        }
    }

    /// Fills a slot that comes after all the filled ones.
    fn push(&mut self, slot: usize, row: Row) {
        let (taken, before) = &mut self.blocks[slot / 32];
        *before = self.rows.len() as u32 - 1 - taken.count_ones();
        *taken |= 1 << (slot % 32);
        self.rows.push(row);
    }

    /// The first step of a lookup: finds a key's slot, and prefetches its block.
    #[inline(always)]
    pub(super) fn aim(&self, key: u64) -> Probe {
        let (slot, check) = place(key, self.slot_bits);
        prefetch(&self.blocks, slot / 32);
        Probe((slot << 8) as u32 | u32::from(check as u8))
    }

    /// The second step: finds the row in that slot, and prefetches it.
    #[inline(always)]
    pub(super) fn locate(&self, Probe(aimed): Probe) -> Probe {
        let (taken, before) = self.blocks[aimed as usize >> 8 >> 5];
        let upto = taken << (31 - (aimed >> 8) % 32);
        let located = Probe((before + upto.count_ones()) << 8 | aimed & 0xff);
        let probe = select_unpredictable(upto >> 31 == 1, located, Probe::NONE);
        prefetch(&self.rows, probe.0 as usize >> 8);
        probe
    }

    /// The last step: the row and `true`, or a row of zeros and `false`.
    #[inline(always)]
    pub(super) fn fetch(&self, Probe(located): Probe) -> (&Row, bool) {
        let row = &self.rows[located as usize >> 8];
        let found = row.0[LANES] == located as i8;
        (select_unpredictable(found, row, &Row([0; 16])), found)
    }

    /// Calls `put` with each symbol of the stored form and its code, or `None` for a check.
    fn spell(&self, mut put: impl FnMut(Option<usize>, usize)) {
        let filled = |slot: &usize| self.blocks[slot / 32].0 >> (slot % 32) & 1 == 1;
        let mut next = 0;
        for (slot, Row(row)) in (0..1 << self.slot_bits).filter(filled).zip(&self.rows[1..]) {
            let gap = slot - core::mem::replace(&mut next, slot + 1);
            let last = row[..LANES].iter().rposition(|&weight| weight != 0);
            let last = last.expect("a row has a weight");
            (0..gap / LONG_GAP).for_each(|_| put(Some(GAPS), LONG_GAP));
            put(Some(GAPS), gap % LONG_GAP);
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
        const MISPLACED: Error = Error::damaged("a weight lies outside its table");
        let slot_bits = fields.at_most(MAX_SLOT_BITS as usize)?;
        let rows = fields.at_most((1 << slot_bits).min(fields.rest().len()))?;
        let codes = (0..CODES).map(|code| Decoder::new(fields.take(symbols(code))?));
        let codes = codes.collect::<Result<Vec<_>>>()?;
        let mut table = Self::empty(slot_bits as u32, rows);
        let (mut reader, mut slot) = (BitReader::new(fields.rest()), 0);
        for _ in 0..rows {
            loop {
                let gap = codes[GAPS].get(&mut reader)? as usize;
                slot += gap;
                if slot >> slot_bits > 0 {
                    return Err(MISPLACED);
                } else if gap < LONG_GAP {
                    break;
                }
            }
            let mut row = [0; 16];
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
            table.push(slot, Row(row));
            slot += 1;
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
            let mut keyed = std::collections::BTreeMap::new();
            for _ in 0..count {
                let (key, mut weights) = (rng.random(), [0; LANES]);
                for _ in 0..rng.random_range(1..20) {
                    weights[rng.random_range(0..LANES)] = rng.random::<i8>() | 1;
                }
                keyed.insert(place(key, 12).0, (key, weights));
            }
            let mut bytes = Vec::new();
            Rows::new(12, keyed.values().copied().collect()).write(&mut bytes);
            let rows = Rows::read(Fields::new(&bytes)).unwrap();
            let fetch = |key| rows.fetch(rows.locate(rows.aim(key)));
            for (key, weights) in keyed.into_values() {
                assert_eq!(fetch(key).0.0[..LANES], weights);
                assert_eq!(fetch(key ^ 1 << 44), (&Row::default(), false));
            }
        }
    }
}
