//! Decompresses an input as it streams: gzip, zstd, xz, bzip2 or `.syl`, known by its first bytes.
//!
//! A file may have several members, as `cat` and parallel compressors write, and may be padded with
//! zeros, as tapes and block devices leave it. Anything else after a member is an error.

use std::io::{self, BufRead, BufReader, Read};

use bzip2::bufread::BzDecoder;
use flate2::bufread::GzDecoder;
use lzma_rust2::XzReader;
use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};
use syllabary::frame;

use super::{blame, look_ahead};

/// What these compressors add to a file's name.
pub(super) const SUFFIXES: [&str; 6] = [".gz", ".zst", ".zstd", ".xz", ".bz2", ".syl"];

/// The largest window that a header may ask for. No level of `zstd` or `xz` takes more.
const MAX_WINDOW: u32 = 128 << 20;

type Source<'a> = Box<dyn BufRead + 'a>;

#[derive(Clone, Copy, PartialEq)]
enum Packing {
    Gzip,
    Zstd,
    Xz,
    Bzip2,
    Syl,
}

impl Packing {
    fn of(start: &[u8]) -> Option<Self> {
        Some(match start {
            [0x1f, 0x8b, ..] => Self::Gzip,
            // The second is a frame to skip, which pzstd starts with.
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => Self::Zstd,
            [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => Self::Xz,
            // Text may start with "BZh9" too, so the mark of a block or of the end must follow.
            [b'B', b'Z', b'h', b'1'..=b'9', mark @ ..]
                if mark == b"1AY&SY" || mark == b"\x17\x72\x45\x38\x50\x90" =>
            {
                Self::Bzip2
            }
            [0xf5, b'S', b'Y', 1..=0x1f, ..] => Self::Syl,
            _ => return None,
        })
    }

    fn explain(self, error: io::Error) -> io::Error {
        let name = match self {
            Self::Gzip => "gzip",
            Self::Zstd => "zstd",
            Self::Xz => "xz",
            Self::Bzip2 => "bzip2",
            Self::Syl => ".syl",
        };
        let cause = error.get_ref();
        let needs = match (
            cause.and_then(|cause| cause.downcast_ref()),
            cause.and_then(|cause| cause.downcast_ref()),
        ) {
            (Some(syllabary::Error::UnknownModel { .. }), _)
            | (_, Some(FrameDecoderError::DictNotProvided { .. })) => "its own dictionary",
            (_, Some(FrameDecoderError::WindowSizeTooBig { .. })) => "a window of over 128 MiB",
            _ if error.kind() == io::ErrorKind::OutOfMemory => "too much memory",
            _ => {
                let cause =
                    format!("its {name} data is cut, damaged or followed by something else");
                return blame(cause, error);
            }
        };
        io::Error::other(format!("its {name} data needs {needs}; unpack it first"))
    }
}

/// The member that is being read.
enum Member<'a> {
    Plain(Source<'a>),
    Gzip(Box<GzDecoder<Source<'a>>>),
    Zstd(Box<ZstdFrame<'a>>),
    Xz(Box<XzReader<Source<'a>>>),
    Bzip2(BzDecoder<Source<'a>>),
    /// It goes on through all its frames by itself.
    Syl(Box<frame::Reader<Source<'a>>>),
}

/// The content of an input, compressed or not.
pub(super) struct Unpacked<'a> {
    packing: Option<Packing>,
    /// `None` at the end.
    member: Option<Member<'a>>,
    frames: frame::ReadOptions,
}

impl<'a> Unpacked<'a> {
    pub fn new(source: impl Read + 'a, frames: &frame::ReadOptions) -> io::Result<Self> {
        let (start, source) = look_ahead(source, 10)?;
        let source = Box::new(BufReader::new(source));
        let mut unpacked = Self {
            packing: Packing::of(&start),
            member: None,
            frames: frames.clone(),
        };
        unpacked.member = match unpacked.packing {
            Some(packing) => (unpacked.open(packing, source)).map_err(|e| packing.explain(e))?,
            None => Some(Member::Plain(source)),
        };
        Ok(unpacked)
    }

    pub fn is_packed(&self) -> bool {
        self.packing.is_some()
    }

    /// The next member, if anything but zeros is left.
    fn open(&self, packing: Packing, mut source: Source<'a>) -> io::Result<Option<Member<'a>>> {
        if !skip_zeros(&mut source)? {
            return Ok(None);
        }
        Ok(Some(match packing {
            Packing::Zstd => Member::Zstd(Box::new(ZstdFrame::new(source)?)),
            Packing::Gzip => Member::Gzip(Box::new(GzDecoder::new(source))),
            Packing::Bzip2 => Member::Bzip2(BzDecoder::new(source)),
            Packing::Xz => {
                // The limit covers the decoder's own tables as well.
                let kilobytes = (MAX_WINDOW >> 10) + 1024;
                Member::Xz(Box::new(XzReader::new_mem_limit(source, false, kilobytes)))
            }
            Packing::Syl => {
                Member::Syl(Box::new(frame::Reader::with_options(source, &self.frames)))
            }
        }))
    }

    fn read_members(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let len = match &mut self.member {
                None => return Ok(0),
                Some(Member::Plain(source)) => return source.read(buffer),
                Some(Member::Syl(frames)) => return frames.read(buffer),
                Some(Member::Gzip(member)) => member.read(buffer)?,
                Some(Member::Zstd(member)) => member.read(buffer)?,
                Some(Member::Xz(member)) => member.read(buffer)?,
                Some(Member::Bzip2(member)) => member.read(buffer)?,
            };
            if len > 0 || buffer.is_empty() {
                return Ok(len);
            }
            self.member = match self.member.take() {
                Some(Member::Gzip(member)) => self.open(Packing::Gzip, member.into_inner())?,
                Some(Member::Zstd(member)) => self.open(Packing::Zstd, member.source)?,
                Some(Member::Xz(member)) => self.open(Packing::Xz, member.into_inner())?,
                Some(Member::Bzip2(member)) => self.open(Packing::Bzip2, member.into_inner())?,
                _ => None,
            };
        }
    }
}

impl Read for Unpacked<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let packing = self.packing;
        self.read_members(buffer).map_err(|error| match packing {
            Some(packing) => packing.explain(error),
            None => error,
        })
    }
}

/// Returns whether anything follows them.
fn skip_zeros(source: &mut Source) -> io::Result<bool> {
    loop {
        let bytes = source.fill_buf()?;
        match bytes.iter().take_while(|&&byte| byte == 0).count() {
            0 => return Ok(!bytes.is_empty()),
            zeros => source.consume(zeros),
        }
    }
}

/// One zstd frame. `ruzstd` leaves frames to skip, and the checksum, to its caller.
struct ZstdFrame<'a> {
    source: Source<'a>,
    /// `None` for a frame that was skipped.
    decoder: Option<FrameDecoder>,
}

impl<'a> ZstdFrame<'a> {
    fn new(mut source: Source<'a>) -> io::Result<Self> {
        let mut decoder = FrameDecoder::new();
        decoder.set_max_window_size(MAX_WINDOW.into());
        let decoder = match decoder.init(&mut source) {
            Ok(()) => Some(decoder),
            Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame {
                length,
                ..
            })) => {
                let skipped = io::copy(&mut (&mut source).take(length.into()), &mut io::sink())?;
                if skipped < length.into() {
                    return Err(io::ErrorKind::UnexpectedEof.into());
                }
                None
            }
            Err(error) => return Err(io::Error::other(error)),
        };
        Ok(Self { source, decoder })
    }
}

impl Read for ZstdFrame<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let Some(decoder) = &mut self.decoder else {
            return Ok(0);
        };
        while decoder.can_collect() == 0 && !decoder.is_finished() {
            let one = BlockDecodingStrategy::UptoBlocks(1);
            (decoder.decode_blocks(&mut self.source, one)).map_err(io::Error::other)?;
        }
        if decoder.can_collect() > 0 {
            return decoder.read(buffer);
        }
        match decoder.get_checksum_from_data() {
            Some(stored) if Some(stored) != decoder.get_calculated_checksum() => {
                Err(io::Error::other("the checksum does not match"))
            }
            _ => Ok(0),
        }
    }
}
