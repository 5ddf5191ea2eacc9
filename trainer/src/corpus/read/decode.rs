//! Turns a stream in any encoding, with any line ends, into UTF-8 with `\n`.
//!
//! ASCII is the same in every code page, so the encoding is guessed only at the first other byte,
//! however far into the file that is. Invalid bytes in UTF-8 are kept: they are what the user will
//! compress.
//!
//! Records keep their code page and their line ends. Only UTF-16 is converted for them, since its
//! rows cannot be found by scanning single bytes.

use std::io::{self, Cursor, Read};

use encoding_rs::{Decoder, DecoderResult, Encoding, UTF_8};

use super::encoding::{Hints, Start};
use super::notes::AsItIs;
use super::rows::{at_line, count_lines};
use super::{LOOK_AHEAD, Notes};

/// The byte-order mark, in UTF-8.
pub(super) const MARK: &[u8] = "\u{feff}".as_bytes();

pub(super) struct Decoded<'a, R> {
    source: R,
    hints: Hints<'a>,
    encoding: Option<&'static Encoding>,
    guessed: bool,
    decoder: Option<Decoder>,
    ready: Cursor<Vec<u8>>,
    records: bool,
    at_line_start: bool,
    /// The start of a line that the next block may show to be a byte-order mark.
    undecided: Vec<u8>,
    ended: bool,
    /// Carriage returns that a line feed may yet follow.
    returns: usize,
    line: u64,
    first_stray: Option<u64>,
    changed: Changed,
}

/// What has made the text differ from the source.
#[derive(Default)]
struct Changed {
    encoding: bool,
    marks: bool,
    end_of_file: bool,
    crlf: bool,
    other_line_ends: bool,
}

impl<'a, R: Read> Decoded<'a, R> {
    pub fn new(source: R, start: Start, hints: Hints<'a>, records: bool) -> Self {
        Self {
            source,
            hints,
            encoding: (start.encoding)
                .filter(|encoding| !(records && encoding.is_ascii_compatible())),
            guessed: start.guessed && !records,
            decoder: None,
            ready: Cursor::default(),
            records,
            at_line_start: true,
            undecided: Vec::new(),
            ended: false,
            returns: 0,
            line: 1,
            first_stray: None,
            changed: Changed::default(),
        }
    }

    /// Adds the conversions to `notes`. `way` is how the user could have this input taken
    /// unchanged. A row's terminator does not count as part of the row.
    pub fn report(&self, name: &str, way: AsItIs, notes: &mut Notes) {
        let changed = &self.changed;
        let line_ends = changed.other_line_ends || (changed.crlf && way == AsItIs::Files);
        let converted = match self
            .encoding
            .is_some_and(|from| !from.is_ascii_compatible())
        {
            true => "UTF-16 was converted to UTF-8",
            false => "a code page was converted to UTF-8",
        };
        for (happened, what) in [
            (changed.encoding, converted),
            (line_ends, "line ends were converted to LF"),
            (changed.marks, "byte-order marks were dropped"),
            (changed.end_of_file, "a closing Ctrl-Z was dropped"),
        ] {
            if happened {
                notes.change(what, way);
            }
        }
        if let Some(encoding) = self.encoding.filter(|_| self.guessed) {
            let guess = encoding.name();
            notes.add(
                &format!("files guessed to be in {guess} (--encoding overrides)"),
                name,
            );
        }
        if let Some(line) = self.first_stray {
            let what = "files read as UTF-8 with their other bytes kept (--encoding overrides)";
            notes.add(what, format_args!("{name}, line {line}"));
        }
    }

    fn refill(&mut self) -> io::Result<()> {
        let mut raw = Vec::new();
        self.read_block(&mut raw)?;
        if self.encoding.is_none() && !self.records && !raw.is_ascii() {
            self.read_block(&mut raw)?;
            let guess = self.hints.guess(&raw);
            (self.encoding, self.guessed) = (Some(guess), guess != UTF_8);
        }
        let text = match self.encoding {
            Some(encoding) => self.decode(encoding, raw)?,
            None => raw,
        };
        let mut text = self.without_marks(text);
        // DOS programs end a file with Ctrl-Z. At the end of a record it may be data.
        let end: &[u8] = if self.records { b"\n\x1a" } else { b"\x1a" };
        if self.ended && text.ends_with(end) {
            self.changed.end_of_file = true;
            text.pop();
        }
        if !self.records {
            text = self.plain_line_ends(text);
        }
        self.line += count_lines(&text);
        self.ready = Cursor::new(text);
        Ok(())
    }

    fn read_block(&mut self, raw: &mut Vec<u8>) -> io::Result<()> {
        let len = (&mut self.source)
            .take(LOOK_AHEAD as u64)
            .read_to_end(raw)?;
        self.ended = len < LOOK_AHEAD;
        Ok(())
    }

    fn decode(&mut self, encoding: &'static Encoding, raw: Vec<u8>) -> io::Result<Vec<u8>> {
        if self.first_stray.is_some() {
            return Ok(raw);
        }
        let decoder =
            (self.decoder).get_or_insert_with(|| encoding.new_decoder_without_bom_handling());
        let room = decoder.max_utf8_buffer_length_without_replacement(raw.len());
        let mut text = String::with_capacity(room.expect("a block is far smaller than memory"));
        let (result, _) = decoder.decode_to_string_without_replacement(&raw, &mut text, self.ended);
        let fault =
            (result != DecoderResult::InputEmpty).then(|| self.line + count_lines(text.as_bytes()));
        if encoding == UTF_8 {
            self.first_stray = fault;
            return Ok(raw);
        }
        self.changed.encoding |= text.as_bytes() != raw;
        let name = encoding.name();
        let advice = match self.records {
            true => "",
            false => "name the file's encoding with --encoding, or ",
        };
        let cause = format_args!("not valid {name}; {advice}take it as it is with --format bytes");
        fault.map_or(Ok(text.into_bytes()), |line| Err(at_line(line, cause)))
    }

    /// Drops a byte-order mark at the start of any line, where joining files leaves one.
    fn without_marks(&mut self, mut text: Vec<u8>) -> Vec<u8> {
        let is_line_end = |byte: &u8| matches!(byte, b'\n' | b'\r');
        text.splice(..0, self.undecided.drain(..));
        if !text.contains(&MARK[0]) {
            self.at_line_start = text.last().map_or(self.at_line_start, is_line_end);
            return text;
        }
        let mut out = Vec::with_capacity(text.len());
        for mut line in text.split_inclusive(is_line_end) {
            while self.at_line_start && line.starts_with(MARK) {
                (line, self.changed.marks) = (&line[MARK.len()..], true);
            }
            if self.at_line_start && !self.ended && MARK.starts_with(line) {
                self.undecided = line.to_vec();
                break;
            }
            out.extend(line);
            self.at_line_start = line.last().is_some_and(is_line_end);
        }
        out
    }

    /// `\r\n`, a lone `\r`, and the `\r\r\n` of a file converted twice each become `\n`.
    fn plain_line_ends(&mut self, text: Vec<u8>) -> Vec<u8> {
        if self.returns == 0 && !text.contains(&b'\r') {
            return text;
        }
        let mut out = Vec::with_capacity(text.len());
        for byte in text {
            let changed = &mut self.changed;
            changed.crlf |= byte == b'\r';
            changed.other_line_ends |= self.returns > usize::from(byte == b'\n');
            match byte {
                b'\r' if self.returns < 2 => self.returns += 1,
                b'\n' => {
                    self.returns = 0;
                    out.push(b'\n');
                }
                b'\r' => out.push(b'\n'),
                _ => {
                    out.resize(out.len() + std::mem::take(&mut self.returns), b'\n');
                    out.push(byte);
                }
            }
        }
        if self.ended {
            out.resize(out.len() + self.returns, b'\n');
        }
        out
    }
}

impl<R: Read> Read for Decoded<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            match self.ready.read(buffer)? {
                0 if !self.ended && !buffer.is_empty() => self.refill()?,
                len => return Ok(len),
            }
        }
    }
}
