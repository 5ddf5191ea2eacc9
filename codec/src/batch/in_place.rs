//! Has threads decode `fast` straight into one output.
//!
//! `fast` decodes at close to the speed of a copy, so joining the threads' results would take a good
//! part of the time. Here a thread measures its piece, claims that much of the output when its turn
//! has come, and decodes into it while the others go on.

#![allow(unsafe_code)]

use std::mem::MaybeUninit;
use std::ptr;
use std::sync::Mutex;

use super::threads::{Pieces, lock, on_threads, worth};
use super::turn::Turn;
use super::{Offset, Records, index, offset};
use crate::Codec;

/// The leading records that are decoded. The others are left to the usual way, which also reports
/// any error.
#[derive(Clone, Copy, Default)]
pub(super) struct Progress {
    pub(super) records: usize,
    pub(super) len: usize,
    /// If the room ran out: a guess at how much the other records need.
    wanted: Option<usize>,
}

/// What no piece has claimed yet.
struct Unclaimed<'a, O> {
    room: &'a mut [MaybeUninit<u8>],
    ends: &'a mut [O],
    progress: Progress,
}

impl Codec {
    /// Appends the texts of the leading records to `out`, and their ends to `ends`. Gives the
    /// offsets of the others.
    pub(super) fn append_in_place<'a, O: Offset>(
        &self,
        (data, mut offsets): (&[u8], &'a [O]),
        max_len: usize,
        out: &mut Vec<u8>,
        ends: &mut Vec<O>,
    ) -> &'a [O] {
        while self.decodes_in_place(offsets) {
            let (start, known) = (out.len(), ends.len());
            ends.resize(known + offsets.len() - 1, offsets[0]);
            let output = (out.spare_capacity_mut(), &mut ends[known..]);
            let progress = self.decode_pieces((data, offsets), max_len, start, output);
            // SAFETY: the pieces that were claimed lie side by side, and each is filled.
            unsafe { out.set_len(start + progress.len) };
            ends.truncate(known + progress.records);
            offsets = &offsets[progress.records..];
            match progress.wanted {
                Some(wanted) if out.try_reserve(wanted).is_ok() => {}
                _ => break,
            }
        }
        offsets
    }

    /// Writes the texts of the leading records to `out`, and their ends to `ends`.
    pub(super) fn fill_in_place<O: Offset>(
        &self,
        input: (&[u8], &[O]),
        max_len: usize,
        out: &mut [u8],
        ends: &mut [O],
    ) -> Progress {
        // SAFETY: the two types have one layout, and only initialised bytes are written.
        let room = unsafe { &mut *(ptr::from_mut(out) as *mut [MaybeUninit<u8>]) };
        self.decode_pieces(input, max_len, 0, (room, ends))
    }

    pub(super) fn decodes_in_place<O: Offset>(&self, offsets: &[O]) -> bool {
        worth(self.threads, offsets) > 1 && self.raw.measured().is_some()
    }

    /// The ends count from `start` bytes before the room.
    fn decode_pieces<O: Offset>(
        &self,
        (data, offsets): (&[u8], &[O]),
        max_len: usize,
        start: usize,
        (room, ends): (&mut [MaybeUninit<u8>], &mut [O]),
    ) -> Progress {
        let (pieces, turn) = (Pieces::new(offsets), Turn::default());
        let progress = Progress::default();
        let unclaimed = Mutex::new(Unclaimed {
            room,
            ends,
            progress,
        });
        let work = || {
            let (mut measured, mut lens) = (self.raw.measured()?, Vec::new());
            loop {
                let (number, piece) = pieces.take()?;
                lens.clear();
                let records = Records::new(data, piece);
                lens.extend(records.map_while(|packed| measured.push(packed, max_len)));
                turn.wait_for(number)?;
                let left = index(offsets[offsets.len() - 1]).min(data.len());
                let claim = lock(&unclaimed).claim(piece, &lens, start, left);
                turn.pass(claim.as_ref().map(|_| number + 1));
                measured.write(claim?);
            }
        };
        on_threads(worth(self.threads, offsets), &|| {
            let _: Option<()> = work();
        });
        lock(&unclaimed).progress
    }
}

impl<'a, O: Offset> Unclaimed<'a, O> {
    /// The room for the next piece, whose texts end at `lens`. `data_end` is that of the batch.
    fn claim(
        &mut self,
        piece: &[O],
        lens: &[usize],
        start: usize,
        data_end: usize,
    ) -> Option<&'a mut [MaybeUninit<u8>]> {
        let len = *lens.last().filter(|_| lens.len() + 1 == piece.len())?;
        if len > self.room.len() {
            let (first, last) = (index(piece[0]), index(piece[lens.len()]));
            let ratio = len as f64 / (last - first) as f64;
            let later = 1.1 * ratio * data_end.saturating_sub(last) as f64;
            self.progress.wanted = Some(len.saturating_add(later as usize));
            return None;
        }
        for (end, own) in self.ends.split_off_mut(..lens.len())?.iter_mut().zip(lens) {
            *end = offset(start + self.progress.len + own).ok()?;
        }
        self.progress.records += lens.len();
        self.progress.len += len;
        self.room.split_off_mut(..len)
    }
}
