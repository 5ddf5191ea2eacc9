//! A block's Huffman tables, one for each context. Adjacent contexts share a table where a second
//! one would cost more bits to store than it saves.

use alloc::vec::Vec;

use crate::coding::bits::{BitReader, BitWriter};
use crate::coding::prefix::{Decoder, Encoder, code_lengths};
use crate::{Error, Result};

/// The symbols are this many buckets of ranks, followed by as many buckets of run lengths.
pub(super) const BUCKETS: u32 = 92;
const SYMBOLS: usize = 2 * BUCKETS as usize;
pub(super) const LEVELS: usize = 32;
/// One row of levels for a token after a run, and four for a token after a rank, chosen by how
/// often runs have followed the front symbol.
pub(super) const CONTEXTS: usize = 5 * LEVELS;
const MAX_CODE_LEN: u8 = 15;
/// Code lengths are stored as differences. Each half of a table starts from this value.
const FIRST_LEN: u8 = 3;

const BAD_TABLE: Error = Error::damaged("a code table is malformed");

/// How often each symbol comes.
pub(super) type Counts = [u32; SYMBOLS];

/// The code of each context.
pub(super) struct Tables<Code> {
    codes: Vec<Code>,
    code_of: Vec<u8>,
}

impl<Code> Tables<Code> {
    fn new() -> Self {
        Self {
            codes: Vec::new(),
            code_of: Vec::with_capacity(CONTEXTS),
        }
    }

    fn push(&mut self, code: Code, contexts: usize) {
        (self.code_of).resize(self.code_of.len() + contexts, self.codes.len() as u8);
        self.codes.push(code);
    }

    #[inline]
    pub(super) fn get(&self, context: usize) -> &Code {
        &self.codes[usize::from(self.code_of[context])]
    }
}

/// Neighbouring contexts under one table.
struct Group {
    contexts: usize,
    counts: Counts,
    lengths: Vec<u8>,
    /// The bits of the table and of the symbols that it codes.
    size: u64,
}

impl Group {
    fn new(contexts: usize, counts: Counts) -> Self {
        let lengths = code_lengths(&counts, MAX_CODE_LEN);
        let coded = counts.iter().zip(&lengths);
        let mut size = coded
            .map(|(&count, &len)| u64::from(count) * u64::from(len))
            .sum();
        describe(contexts, &lengths, |number| {
            size += u64::from(2 * (number + 1).ilog2() + 1)
        });
        Self {
            contexts,
            counts,
            lengths,
            size,
        }
    }

    fn joined(&self, next: &Self) -> Self {
        let counts = core::array::from_fn(|symbol| self.counts[symbol] + next.counts[symbol]);
        Self::new(self.contexts + next.contexts, counts)
    }
}

/// Chooses and writes the tables for each context's `counts`.
pub(super) fn write(counts: &[Counts], writer: &mut BitWriter) -> Tables<Encoder> {
    let mut tables = Tables::new();
    for Group {
        contexts, lengths, ..
    } in group(counts)
    {
        describe(contexts, &lengths, |number| writer.put_gamma0(number));
        tables.push(
            Encoder::new(&lengths).expect("Huffman's lengths make a code"),
            contexts,
        );
    }
    tables
}

/// Greedily merges the two adjacent groups whose merge saves most, until none saves anything.
fn group(counts: &[Counts]) -> Vec<Group> {
    // Fewer symbols than this cannot repay a table, and trying would dominate a short text's time.
    const FEW: u32 = 256;
    let mut groups = Vec::new();
    let (mut contexts, mut pooled) = (0, [0; SYMBOLS]);
    for (context, counts) in counts.iter().enumerate() {
        contexts += 1;
        pooled = core::array::from_fn(|symbol| pooled[symbol] + counts[symbol]);
        if pooled.iter().sum::<u32>() >= FEW || context == CONTEXTS - 1 {
            groups.push(Group::new(contexts, pooled));
            (contexts, pooled) = (0, [0; _]);
        }
    }
    let gain =
        |pair: &[Group]| (pair[0].size + pair[1].size).checked_sub(pair[0].joined(&pair[1]).size);
    let mut gains: Vec<_> = groups.windows(2).map(gain).collect();
    while let Some(best) = (0..gains.len())
        .filter(|&at| gains[at].is_some())
        .max_by_key(|&at| gains[at])
    {
        let next = groups.remove(best + 1);
        groups[best] = groups[best].joined(&next);
        gains.remove(best);
        for at in best.saturating_sub(1)..gains.len().min(best + 1) {
            gains[at] = gain(&groups[at..]);
        }
    }
    groups
}

/// Serialises a table as numbers: its number of contexts minus 1, and for each half the number of
/// code lengths and their differences, zigzag-coded so that 0, -1, 1, -2 become 0, 1, 2, 3.
fn describe(contexts: usize, lengths: &[u8], mut put: impl FnMut(u32)) {
    put(contexts as u32 - 1);
    for half in lengths.chunks(BUCKETS as usize) {
        let used = half
            .iter()
            .rposition(|&len| len > 0)
            .map_or(0, |last| last + 1);
        put(used as u32);
        let mut before = FIRST_LEN;
        for &len in &half[..used] {
            put(2 * u32::from(len.abs_diff(before)) - u32::from(len < before));
            before = len;
        }
    }
}

/// Reads what [`write`] wrote.
pub(super) fn read(reader: &mut BitReader) -> Result<Tables<Decoder>> {
    let mut tables = Tables::new();
    while tables.code_of.len() < CONTEXTS {
        let contexts = reader.gamma0()? as usize + 1;
        if contexts > CONTEXTS - tables.code_of.len() {
            return Err(BAD_TABLE);
        }
        let mut lengths = [0; SYMBOLS];
        for half in lengths.chunks_mut(BUCKETS as usize) {
            let mut before = FIRST_LEN;
            for len in half.get_mut(..reader.gamma0()? as usize).ok_or(BAD_TABLE)? {
                let folded = u8::try_from(reader.gamma0()?).map_err(|_| BAD_TABLE)?;
                let next = match folded % 2 {
                    0 => before.checked_add(folded / 2),
                    _ => before.checked_sub(folded.div_ceil(2)),
                };
                *len = next.filter(|&len| len <= MAX_CODE_LEN).ok_or(BAD_TABLE)?;
                before = *len;
            }
        }
        tables.push(Decoder::new(&lengths)?, contexts);
    }
    Ok(tables)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn contexts_share_a_table_unless_they_differ() {
        let mut counts = vec![[0; SYMBOLS]; CONTEXTS];
        for (context, counts) in counts.iter_mut().enumerate() {
            counts[if context < 10 { 0..2 } else { 2..4 }].fill(1000);
        }
        let sizes: Vec<_> = group(&counts).iter().map(|group| group.contexts).collect();
        assert_eq!(sizes, [10, CONTEXTS - 10]);
    }

    #[test]
    fn a_damaged_table_is_refused() {
        let is_read = |numbers: &[u32]| {
            let mut bytes = Vec::new();
            let mut writer = BitWriter::new(&mut bytes);
            numbers.iter().for_each(|&number| writer.put_gamma0(number));
            writer.finish();
            read(&mut BitReader::new(&bytes)).is_ok()
        };
        let all = CONTEXTS as u32 - 1;
        assert!(is_read(&[all, 2, 3, 0, 0]), "two codes of one bit");
        assert!(!is_read(&[all, 3, 3, 0, 0, 0]), "three codes of one bit");
        assert!(!is_read(&[all, 2, 3, 2, 0]), "a gap in the code");
        assert!(!is_read(&[all, 1, 7, 0]), "a length below 0");
        assert!(!is_read(&[all, BUCKETS + 1]), "too many symbols");
        assert!(!is_read(&[all + 1, 2, 3, 0, 0]), "too many contexts");
        assert!(
            !is_read(&[all - 1, 2, 3, 0, 0]),
            "a context without a table"
        );
    }
}
