//! Tells from an input's first bytes whether it is a frame, and names it if it is something else.

use std::io::{self, ErrorKind, Read};

/// What a frame of any version starts with.
const MAGIC: &[u8] = b"\xf5SY";
/// No signature is longer.
const LEN: usize = 10;

pub enum Head {
    Frame,
    /// What it is, and what opens it.
    Known(&'static str),
    Other,
}

impl Head {
    /// Looks at the start of `input`, and gives all of the input back. It waits for no more bytes
    /// than it takes to rule out a frame.
    pub fn of<R: Read>(mut input: R) -> io::Result<(Self, impl Read + use<R>)> {
        let (mut bytes, mut len) = ([0; LEN], 0);
        let mut goes_on = true;
        while goes_on && len < MAGIC.len() && MAGIC.starts_with(&bytes[..len]) {
            match input.read(&mut bytes[len..]) {
                Ok(read) => (len, goes_on) = (len + read, read > 0),
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        let head = Self::named(&bytes[..len]);
        Ok((head, io::Cursor::new(bytes).take(len as u64).chain(input)))
    }

    fn named(start: &[u8]) -> Self {
        Self::Known(match start {
            _ if start.starts_with(MAGIC) => return Self::Frame,
            [0x1f, 0x8b, ..] => "a gzip file; use gzip -d",
            [0x1f, 0x9d, ..] => "a file from compress; use gzip -d",
            // The second is a frame to skip, which pzstd starts with.
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => {
                "a zstd file; use zstd -d"
            }
            [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => "an xz file; use xz -d",
            [b'B', b'Z', b'h', b'1'..=b'9', b'1' | 0x17, ..] => "a bzip2 file; use bzip2 -d",
            [0x04, 0x22, 0x4d, 0x18, ..] => "an LZ4 file; use lz4 -d",
            [b'L', b'Z', b'I', b'P', 1, ..] => "an lzip file; use lzip -d",
            [b'P', b'K', 3, 4, ..] => "a zip archive; use unzip",
            [b'7', b'z', 0xbc, 0xaf, 0x27, 0x1c, ..] => "a 7z archive; use 7z x",
            [b'S', b'Y', b'L', b'D', 1, ..] => "a dictionary; name it with -D",
            _ => return Self::Other,
        })
    }

    /// Fails for a format that has a name.
    pub fn refuse_known(&self) -> anyhow::Result<()> {
        match self {
            Self::Known(what) => anyhow::bail!("not a Syllabary frame, but {what}"),
            _ => Ok(()),
        }
    }
}
