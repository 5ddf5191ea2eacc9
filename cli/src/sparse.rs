//! Writes a new file with holes in place of its runs of zeros.

use std::fs::File;
use std::io::{self, Seek, SeekFrom, Write};

/// The unit in which file systems commonly store data.
const PAGE_LEN: usize = 4 << 10;

/// Writes `bytes` at the offset `at`, past all that `file` holds so far. Whoever calls it sets the
/// file's length at the end, since that may fall in a hole.
pub fn write(mut file: &File, at: u64, bytes: &[u8]) -> io::Result<()> {
    let to_next_page = PAGE_LEN - (at % PAGE_LEN as u64) as usize;
    let (first, rest) = bytes.split_at(to_next_page.min(bytes.len()));
    let mut put = |start: usize, end: usize| match &bytes[start..end] {
        [] => Ok(()),
        run => (file.seek(SeekFrom::Start(at + start as u64))).and_then(|_| file.write_all(run)),
    };
    // The run of pages that are still to be written.
    let (mut start, mut end) = (0, 0);
    for page in [first].into_iter().chain(rest.chunks(PAGE_LEN)) {
        if *page == [0; PAGE_LEN][..page.len()] {
            put(start, end)?;
            start = end + page.len();
        }
        end += page.len();
    }
    put(start, end)
}
