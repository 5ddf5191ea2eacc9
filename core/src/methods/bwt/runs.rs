//! The adaptive model of a sorted block: it codes each run of equal bytes as a move-to-front rank
//! and a length.
//!
//! A *near* (small) rank is coded in unary, with one yes-or-no decision for each byte down the
//! list. So each decision can use that byte as context, which plain move-to-front would hide.

use alloc::boxed::Box;
use alloc::vec;

use crate::coding::binary_arithmetic::BitCoder;
use crate::coding::logistic::{self, Weight};

/// The ranks up to this one are near.
const NEAR: usize = 12;
/// The average of the recent ranks is quantised to this many levels. At the last, no rank is near.
const LEVELS: usize = 22;
/// The number of bit widths that a run's length can have: no run reaches 2^24 bytes.
const WIDTHS: usize = 24;

/// The adaptive state of one block. A *history* holds the last few values, each quantised to a
/// two-bit class, with the latest in the low bits.
pub(super) struct Model {
    /// The move-to-front list.
    list: [u8; 256],
    /// The moving average of `rank - 1`, in 256ths.
    mean: usize,
    /// The history of all ranks.
    ranks: u8,
    /// The history of all lengths.
    lens: u8,
    /// For each byte, the history of its own runs' lengths.
    lens_of: [u8; 256],
    near: NearWeights,
    far: FarWeights,
    len: LenWeights,
}

struct NearWeights {
    by_byte: [Weight; 256],
    by_pair: Box<[[Weight; 256]; 256]>,
    by_history: [[Weight; NEAR]; 64],
    by_level: [[Weight; NEAR]; LEVELS],
}

struct FarWeights {
    width: [Weight; 8],
    width_by_level: [[Weight; 8]; LEVELS],
    digits: [[Weight; 256]; 2],
}

struct LenWeights {
    width_by_byte: [[Weight; WIDTHS]; 256],
    width_by_history: [[Weight; WIDTHS]; 64],
    width_by_own_history: [[Weight; WIDTHS]; 64],
    digits: [[Weight; 8]; WIDTHS],
}

impl Model {
    /// The model of a block whose first run is of `first`.
    pub(super) fn new(first: u8) -> Self {
        let mut list = core::array::from_fn(|byte| byte as u8);
        list[..=usize::from(first)].rotate_right(1);
        let by_pair = vec![[0; 256]; 256].try_into();
        Self {
            list,
            mean: 0,
            ranks: 0,
            lens: 0,
            lens_of: [0; _],
            near: NearWeights {
                by_byte: [0; _],
                by_pair: by_pair.expect("the lengths agree"),
                by_history: [[0; _]; _],
                by_level: [[0; _]; _],
            },
            far: FarWeights {
                width: [0; _],
                width_by_level: [[0; _]; _],
                digits: [[0; _]; _],
            },
            len: LenWeights {
                width_by_byte: [[0; _]; _],
                width_by_history: [[0; _]; _],
                width_by_own_history: [[0; _]; _],
                digits: [[0; _]; _],
            },
        }
    }

    /// Codes the byte of a run, which differs from that of the run before, and returns it.
    #[inline(always)]
    pub(super) fn code_byte(&mut self, coder: &mut impl BitCoder, byte: u8) -> u8 {
        let level = self.level();
        let near = if level == LEVELS - 1 { 0 } else { NEAR };
        let rank = match self.code_near(coder, byte, near, level) {
            Some(rank) => rank,
            None => self.code_far(coder, byte, near, level),
        };
        let class = u8::from(rank > 1) + u8::from(rank > 2) + u8::from(rank > 5);
        self.ranks = self.ranks << 2 | class;
        self.mean = self.mean - self.mean / 8 + 32 * (rank - 1);
        self.list[0]
    }

    /// Four levels for each doubling of the mean rank.
    #[inline(always)]
    fn level(&self) -> usize {
        let mean = self.mean + 256;
        let width = mean.ilog2() as usize;
        (4 * (width - 8) + (mean >> (width - 2) & 3)).min(LEVELS - 1)
    }

    /// Codes the rank in unary, if it is at most `near`. Each byte that is tested is swapped to the
    /// front, so the move-to-front is done on the way.
    #[inline(always)]
    fn code_near(
        &mut self,
        coder: &mut impl BitCoder,
        byte: u8,
        near: usize,
        level: usize,
    ) -> Option<usize> {
        let by_pair = &mut self.near.by_pair[usize::from(self.list[0])];
        let by_history = &mut self.near.by_history[joint(self.ranks, self.lens)];
        let by_level = &mut self.near.by_level[level];
        for step in 0..near {
            self.list.swap(0, step + 1);
            let asked = usize::from(self.list[0]);
            let weights = [
                (&mut self.near.by_byte[asked], 256),
                (&mut by_pair[asked], 96),
                (&mut by_history[step], 64),
                (&mut by_level[step], 32),
            ];
            if logistic::code(coder, asked == usize::from(byte), weights) {
                return Some(step + 1);
            }
        }
        None
    }

    /// Codes how far past `near` the byte is, and moves it to the front.
    #[inline(always)]
    fn code_far<C: BitCoder>(
        &mut self,
        coder: &mut C,
        byte: u8,
        near: usize,
        level: usize,
    ) -> usize {
        let distance = if C::ENCODES {
            position(&self.list, byte) - near
        } else {
            0
        };
        let far = &mut self.far;
        let mut width = 0;
        while width < 7 {
            let weights = [
                (&mut far.width[width], 192),
                (&mut far.width_by_level[level][width], 64),
            ];
            if !logistic::code(coder, distance >> width > 1, weights) {
                break;
            }
            width += 1;
        }
        let digits = &mut far.digits[usize::from(near == 0)];
        let mut coded = 1;
        for place in (0..width).rev() {
            let weights = [(&mut digits[(1 << width) + coded], 32)];
            coded =
                2 * coded + usize::from(logistic::code(coder, distance >> place & 1 == 1, weights));
        }
        // Only damaged input gives a rank past the end of the list.
        let rank = (near + coded).min(255);
        let byte = self.list[rank];
        self.list.copy_within(near + 1..rank, near + 2);
        (self.list[near + 1], self.list[0]) = (self.list[0], byte);
        rank
    }

    /// Codes the length of the run whose byte was coded last, and returns it.
    #[inline(always)]
    pub(super) fn code_len(&mut self, coder: &mut impl BitCoder, len: usize) -> usize {
        let byte = usize::from(self.list[0]);
        let by_byte = &mut self.len.width_by_byte[byte];
        let by_history = &mut self.len.width_by_history[usize::from(self.lens & 63)];
        let by_own_history =
            &mut self.len.width_by_own_history[joint(self.lens_of[byte], self.ranks)];
        let mut width = 0;
        while width < WIDTHS - 1 {
            let weights = [
                (&mut by_byte[width], 192),
                (&mut by_history[width], 32),
                (&mut by_own_history[width], 64),
            ];
            if !logistic::code(coder, len >> width > 1, weights) {
                break;
            }
            width += 1;
        }
        let mut coded = 1;
        for place in (0..width).rev() {
            let weights = [(
                &mut self.len.digits[width][if coded < 8 { coded } else { 0 }],
                48,
            )];
            coded = 2 * coded + usize::from(logistic::code(coder, len >> place & 1 == 1, weights));
        }
        let class = width.min(3) as u8;
        self.lens = self.lens << 2 | class;
        self.lens_of[byte] = self.lens_of[byte] << 2 | class;
        coded
    }
}

/// The last two classes of one history, and the last of another.
#[inline(always)]
fn joint(two: u8, one: u8) -> usize {
    usize::from((two & 15) << 2 | one & 3)
}

/// Where `byte` is in `list`. With no early exit, the compiler compares many bytes at once.
fn position(list: &[u8; 256], byte: u8) -> usize {
    let places = list.iter().enumerate();
    let matches = places.map(|(place, &other)| if other == byte { place as u8 } else { 0 });
    matches.fold(0, |found, place| found | place).into()
}
