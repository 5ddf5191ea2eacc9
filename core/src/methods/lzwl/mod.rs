//! LZWL: LZW over syllables, with a phrase table that starts out filled with trained phrases.
//!
//! Each step writes the number of the longest phrase that matches, or 0 and a new syllable. The
//! previous phrase plus the first syllable of this one is then added under the next number, even if
//! the table holds it already, so that the decoder never has to search for a phrase.

mod model;

use alloc::boxed::Box;
use alloc::vec;
use alloc::vec::Vec;

use super::syllabic::{Explanation, Listener, Map, Syllable, syllables};
use super::{Coder, Unit};
use crate::coding::bits::{BitReader, BitWriter};
use crate::reuse::Lazy;
use crate::{Error, Result, Tag};
pub use model::Model;

/// The model's section.
pub const TAG: Tag = *b"LZWL";

/// The most bytes in a trained phrase.
pub const MAX_PHRASE_LEN: usize = 32;
/// Once a record has added this many phrases, the table is reset to the trained ones.
const MAX_LEARNT: u32 = 1 << 19;
const EMPTY: u32 = 0;

/// Prepares the method from the body of its section.
pub fn load(section: &[u8]) -> Result<Box<dyn Coder>> {
    let model = Model::read(section)?;
    let (mut text, mut spans) = (Vec::new(), vec![Span::syllable(0, 0)]);
    for syllable in &model.syllables {
        spans.push(Span::syllable(text.len(), syllable.bytes().len()));
        syllable.append_to(&mut text);
    }
    for &(prefix, last) in &model.phrases {
        let (prefix, last, start) = (spans[prefix as usize], spans[last as usize], text.len());
        text.extend_from_within(prefix.range());
        text.extend_from_within(last.range());
        if text.len() - start > MAX_PHRASE_LEN {
            return Err(Error::damaged("a phrase is too long"));
        }
        spans.push(Span { start, ..prefix }.followed_by(last));
    }
    text.extend([0; MAX_PHRASE_LEN]);
    Ok(Box::new(Lzwl {
        model,
        index: Lazy::new(),
        spans,
        text,
    }))
}

struct Lzwl {
    model: Model,
    index: Lazy<Index>,
    /// Where each trained phrase is in `text`.
    spans: Vec<Span>,
    /// Padded, so that any phrase can be copied at the full width.
    text: Vec<u8>,
}

/// The numbers of the trained phrases, which only the encoder looks up.
struct Index {
    syllables: Map<Syllable>,
    /// By the numbers of a phrase's prefix and of its last syllable.
    phrases: Map<(u32, u32)>,
}

impl Index {
    fn new(model: &Model) -> Self {
        let first_phrase = model.syllables.len() as u32 + 1;
        Self {
            syllables: model.syllables.iter().copied().zip(1..).collect(),
            phrases: model.phrases.iter().copied().zip(first_phrase..).collect(),
        }
    }
}

/// Where a phrase's bytes are: a trained one's in the model, a learnt one's in the output.
#[derive(Clone, Copy)]
struct Span {
    start: usize,
    len: u32,
    /// The length of its first syllable.
    first_len: u32,
}

impl Span {
    fn syllable(start: usize, len: usize) -> Self {
        let (len, first_len) = (len as u32, len as u32);
        Self {
            start,
            len,
            first_len,
        }
    }

    /// This phrase with the first syllable of `next`, whose bytes follow its own.
    fn followed_by(mut self, next: Self) -> Self {
        self.len += next.first_len;
        self
    }

    fn range(self) -> core::ops::Range<usize> {
        self.start..self.start + self.len as usize
    }
}

/// The encoder's table: the trained phrases, and apart from them those of this record.
struct Table<'a> {
    trained: &'a Index,
    syllables: Map<Syllable>,
    phrases: Map<(u32, u32)>,
    size: u32,
}

impl Table<'_> {
    #[inline]
    fn syllable(&self, syllable: &Syllable) -> Option<u32> {
        let trained = self.trained.syllables.get(syllable);
        trained.or_else(|| self.syllables.get(syllable)).copied()
    }

    #[inline]
    fn phrase(&self, key: (u32, u32)) -> Option<u32> {
        let trained = self.trained.phrases.get(&key);
        trained.or_else(|| self.phrases.get(&key)).copied()
    }

    fn next_number(&mut self) -> u32 {
        self.size += 1;
        self.size - 1
    }
}

/// Writes a number below `size` in a truncated binary code: low numbers may take one bit less.
#[inline]
fn put_number(writer: &mut BitWriter, number: u32, size: u32) {
    let (len, short) = (size.ilog2(), (2 << size.ilog2()) - size);
    let long = u32::from(number >= short);
    writer.put(number + long * short, len + long);
}

#[inline]
fn get_number(reader: &mut BitReader, size: u32) -> Result<u32> {
    let (len, short) = (size.ilog2(), (2 << size.ilog2()) - size);
    let wide = reader.peek() >> (31 - len);
    let long = wide >> 1 >= short;
    reader.skip(len + u32::from(long))?;
    Ok(if long { wide - short } else { wide >> 1 })
}

impl Lzwl {
    fn write(&self, text: &[u8], out: &mut Vec<u8>, listener: &mut impl Listener) {
        let trained = self.spans.len() as u32;
        let mut table = Table {
            trained: self.index.get_or_init(|| Index::new(&self.model)),
            syllables: Map::default(),
            phrases: Map::default(),
            size: trained,
        };
        table.phrases.reserve((text.len() / 3).min(1 << 14));
        let mut writer = BitWriter::new(out);
        let mut input = syllables(&self.model.splitter, text);
        // The next syllable, with its number if that has been found.
        let mut ahead = input.next().map(|unit| (unit, None));
        let mut previous = EMPTY;
        while let Some(((kind, syllable), number)) = ahead {
            let known = number.or_else(|| table.syllable(&syllable));
            let (mut phrase, mut len) = (known.unwrap_or(EMPTY), syllable.bytes().len());
            ahead = loop {
                let Some(unit) = input.next() else { break None };
                let number = table.syllable(&unit.1);
                match number.and_then(|number| table.phrase((phrase, number))) {
                    Some(longer) => (phrase, len) = (longer, len + unit.1.bytes().len()),
                    None => break Some((unit, number)),
                }
            };
            put_number(&mut writer, phrase, table.size);
            let first = known.unwrap_or_else(|| {
                self.model.kinds.encoder.put(&mut writer, kind as u32);
                self.model.spellers[kind as usize].put(&mut writer, &syllable);
                phrase = table.next_number();
                table.syllables.insert(syllable, phrase);
                phrase
            });
            listener.unit(&writer, len, phrase < trained);
            if previous != EMPTY {
                let number = table.next_number();
                table.phrases.entry((previous, first)).or_insert(number);
            }
            previous = phrase;
            if table.size - trained >= MAX_LEARNT {
                table.syllables.clear();
                table.phrases.clear();
                (table.size, previous) = (trained, EMPTY);
                ahead = ahead.map(|(unit, _)| (unit, None));
            }
        }
        writer.finish_marked();
    }
}

impl Coder for Lzwl {
    fn encode(&self, text: &[u8], out: &mut Vec<u8>) {
        self.write(text, out, &mut ());
    }

    fn decode(&self, packed: &[u8], max_len: usize, out: &mut Vec<u8>) -> Result<()> {
        let (mut reader, origin) = (BitReader::marked(packed)?, out.len());
        let mut learnt: Vec<Span> = Vec::with_capacity(packed.len().min(1 << 12));
        let mut previous: Option<Span> = None;
        while reader.remaining() > 0 {
            let number = get_number(&mut reader, (self.spans.len() + learnt.len()) as u32)?;
            let start = out.len();
            let span = if number == EMPTY {
                let kind = self.model.kinds.decoder.get(&mut reader)?;
                self.model.spellers[kind as usize]
                    .get(&mut reader)?
                    .append_to(out);
                learnt.push(Span::syllable(start, out.len() - start));
                learnt[learnt.len() - 1]
            } else if let Some(&span) = self.spans.get(number as usize) {
                out.extend_from_slice(&self.text[span.start..][..MAX_PHRASE_LEN]);
                out.truncate(start + span.len as usize);
                span
            } else {
                let span = learnt[number as usize - self.spans.len()];
                out.extend_from_within(span.range());
                span
            };
            if out.len() - origin > max_len {
                return Err(Error::TooLong { max_len });
            }
            learnt.extend(previous.map(|previous| previous.followed_by(span)));
            previous = Some(Span { start, ..span });
            if learnt.len() >= MAX_LEARNT as usize {
                learnt.clear();
                previous = None;
            }
        }
        Ok(())
    }

    fn explain(&self, text: &[u8]) -> Option<Vec<Unit>> {
        let mut explanation = Explanation::default();
        self.write(text, &mut Vec::new(), &mut explanation);
        Some(explanation.units)
    }

    fn entries(&self) -> Option<usize> {
        Some(self.spans.len() - 1)
    }
}

#[cfg(test)]
mod tests;
