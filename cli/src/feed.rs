//! Feeds a frame writer from an input that may stall.
//!
//! The input is read on a thread of its own, so that blocks are written, and ended for `--flush`,
//! while a read waits.

use std::io::{self, Read, Write};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use syllabary::frame::Writer;

const PIECE_LEN: usize = 128 << 10;
/// How often to look for a finished block while the input is silent.
const POLL: Duration = Duration::from_millis(2);

/// Writes all of `input`. A block ends when it is full, or `max_age` after its first byte.
pub fn feed(
    input: impl Read + Send + 'static,
    writer: &mut Writer<impl Write>,
    max_age: Option<Duration>,
) -> io::Result<()> {
    let pieces = read_on_thread(input)?;
    // When the block that is being filled got its first byte.
    let mut begun = Instant::now();
    loop {
        let mut timeout = match max_age {
            Some(max_age) if writer.buffered_len() > 0 => max_age.saturating_sub(begun.elapsed()),
            _ => Duration::MAX,
        };
        if timeout.is_zero() {
            writer.flush()?;
            continue;
        }
        if writer.write_finished_blocks()? {
            timeout = timeout.min(POLL);
        }
        match pieces.recv_timeout(timeout) {
            Ok(Ok(piece)) if piece.is_empty() => return Ok(()),
            Ok(Ok(piece)) => {
                writer.write_all(&piece)?;
                if writer.buffered_len() <= piece.len() {
                    begun = Instant::now();
                }
            }
            Ok(Err(error)) => {
                while writer.write_finished_blocks()? {
                    thread::sleep(POLL);
                }
                return Err(error);
            }
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => {
                return Err(io::Error::other("reading the input panicked"));
            }
        }
    }
}

/// The result of each read, up to an empty one or an error.
fn read_on_thread(
    mut input: impl Read + Send + 'static,
) -> io::Result<Receiver<io::Result<Vec<u8>>>> {
    let (sender, pieces) = mpsc::sync_channel(2);
    thread::Builder::new().spawn(move || {
        let mut buffer = vec![0; PIECE_LEN];
        loop {
            let piece = match input.read(&mut buffer) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                result => result.map(|len| buffer[..len].to_vec()),
            };
            let ended = !piece.as_ref().is_ok_and(|piece| !piece.is_empty());
            if sender.send(piece).is_err() || ended {
                break;
            }
        }
    })?;
    Ok(pieces)
}
