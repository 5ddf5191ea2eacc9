//! Codes runs: digits, hexadecimal IDs and other bytes of which the model knows only the alphabet.
//!
//! A run is split into chunks of up to eight bytes. A chunk is stored as a binary fraction whose
//! leading digits, in the alphabet's base, are its bytes. So decoding needs only multiplications,
//! and no division.

use alloc::boxed::Box;

use crate::coding::ans::{Reader, Writer};

/// The most bytes in a chunk.
const CHUNK: usize = 8;

/// A chunk's bytes, two at a time.
pub(super) type Chunk = [[u8; 2]; CHUNK / 2];

/// A set of bytes, prepared for runs.
pub struct Alphabet {
    base: u64,
    /// The bytes of each two-digit number.
    pairs: Box<[[u8; 2]]>,
    /// The digit of each byte.
    digits: [u8; 256],
    /// The length of a full chunk, which takes at most 32 bits.
    chunk: usize,
    /// The number of bits in a chunk of each length.
    bits: [u8; CHUNK + 1],
}

impl Alphabet {
    /// Prepares 2 to 256 different bytes.
    pub fn new(members: &[u8]) -> Self {
        let mut alphabet = Self {
            base: members.len() as u64,
            pairs: (members
                .iter()
                .flat_map(|&a| members.iter().map(move |&b| [a, b])))
            .collect(),
            digits: [0; 256],
            chunk: 0,
            bits: [0; CHUNK + 1],
        };
        for (digit, &byte) in members.iter().enumerate() {
            alphabet.digits[usize::from(byte)] = digit as u8;
        }
        let strings = (1..=CHUNK as u32).map(|len| alphabet.base.pow(len));
        for count in strings.take_while(|&count| count <= 1 << 32) {
            alphabet.chunk += 1;
            alphabet.bits[alphabet.chunk] = count.next_power_of_two().ilog2() as u8;
        }
        alphabet
    }

    /// Its bytes.
    pub fn members(&self) -> impl Iterator<Item = u8> {
        self.pairs[..self.base as usize].iter().map(|pair| pair[1])
    }

    /// The bits that a run of `len` bytes takes.
    pub fn bits(&self, len: usize) -> u32 {
        let whole = (len / self.chunk) as u32 * u32::from(self.bits[self.chunk]);
        whole + u32::from(self.bits[len % self.chunk])
    }

    /// Writes `run`, whose bytes are all in the alphabet.
    #[inline(always)]
    pub(super) fn write(&self, run: &[u8], writer: &mut Writer) {
        let mut put = |chunk: &[u8]| {
            let (mut number, mut strings) = (0u64, 1);
            for &byte in chunk {
                number = number * self.base + u64::from(self.digits[usize::from(byte)]);
                strings *= self.base;
            }
            let bits = u32::from(self.bits[chunk.len()]);
            writer.put_bits((number << bits).div_ceil(strings) as u32, bits);
        };
        match run.len() <= self.chunk {
            true => put(run),
            false => run.chunks(self.chunk).rev().for_each(put),
        }
    }

    /// The bits of a run of `len` bytes, if that is a single chunk.
    pub(super) fn chunk_bits(&self, len: usize) -> Option<u8> {
        (len <= self.chunk).then(|| self.bits[len])
    }

    /// Reads the next chunk of a run that has `left` bytes to go. Returns its bytes, followed by
    /// junk, and their number.
    #[inline(always)]
    pub(super) fn read(&self, left: usize, reader: &mut Reader) -> (Chunk, usize) {
        let len = left.min(self.chunk).min(CHUNK);
        let bits = self.bits[len];
        (self.spell(reader.bits(bits.into()), bits), len)
    }

    /// The bytes of the chunk that is stored as `number` in `bits` bits, followed by junk.
    #[inline(always)]
    pub(super) fn spell(&self, number: u32, bits: u8) -> Chunk {
        let mut fraction = u64::from(number) << 32 >> bits;
        // Always decode all eight: a loop of varying length costs more than the digits that it
        // saves.
        let mut pairs = Chunk::default();
        for pair in &mut pairs {
            fraction = u64::from(fraction as u32) * self.pairs.len() as u64;
            *pair = self.pairs[(fraction >> 32) as usize];
        }
        pairs
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn three_digits_take_ten_bits_and_nine_take_a_chunk_and_a_digit() {
        let digits = Alphabet::new(b"0123456789");
        assert_eq!([1, 3, 8, 9].map(|len| digits.bits(len)), [4, 10, 27, 31]);
        let mut bytes = Vec::new();
        let mut writer = Writer::new(&mut bytes);
        digits.write(b"500", &mut writer);
        writer.finish();
        assert_eq!(bytes, 512u16.to_le_bytes());
    }

    #[test]
    fn runs_of_every_base_and_length_come_back() {
        for base in 2..=256 {
            let members: Vec<u8> = (0..=255).skip(256 - base).collect();
            let alphabet = Alphabet::new(&members);
            for (len, stride) in (1..20).flat_map(|len| [(len, 0), (len, 7)]) {
                let member = |at: usize| members[(base - 1 + at * stride) % base];
                let run: Vec<u8> = (0..len).map(member).collect();
                let mut bytes = Vec::new();
                let mut writer = Writer::new(&mut bytes);
                alphabet.write(&run, &mut writer);
                writer.finish();
                let (mut reader, mut restored) = (Reader::new(&bytes).unwrap(), Vec::<u8>::new());
                while restored.len() < len {
                    let (chunk, len) = alphabet.read(len - restored.len(), &mut reader);
                    restored.extend(&chunk.as_flattened()[..len]);
                }
                assert_eq!(restored, run);
            }
        }
    }
}
