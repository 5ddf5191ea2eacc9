//! Turns a stream in any encoding, with any line ends, into UTF-8 with `\n`.
//!
//! ASCII reads alike in every code page, so the guess waits for the first other byte, however far
//! into the file that is. Stray bytes in UTF-8 are kept: they are what the user will compress.

use std::io::{self, Cursor, Read};

use encoding_rs::{Decoder, DecoderResult, Encoding, UTF_8};

use super::encoding::{Hints, Start};
use super::rows::{at_line, count_lines};
use super::{LOOK_AHEAD, Notes};

pub(super) struct Decoded<'a, R> {
    source: R,
    hints: Hints<'a>,
    encoding: Option<&'static Encoding>,
    guessed: bool,
    decoder: Option<Decoder>,
    ready: Cursor<Vec<u8>>,
    started: bool,
    ended: bool,
    /// Carriage returns that a line feed may yet follow.
    returns: usize,
    line: u64,
    first_stray: Option<u64>,
}

impl<'a, R: Read> Decoded<'a, R> {
    pub fn new(source: R, start: Start, hints: Hints<'a>) -> Self {
        Self {
            source,
            hints,
            encoding: start.encoding,
            guessed: start.guessed,
            decoder: None,
            ready: Cursor::default(),
            started: false,
            ended: false,
            returns: 0,
            line: 1,
            first_stray: None,
        }
    }

    pub fn report(&self, name: &str, notes: &mut Notes) {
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
        if self.encoding.is_none() && !raw.is_ascii() {
            self.read_block(&mut raw)?;
            let guess = self.hints.guess(&raw);
            (self.encoding, self.guessed) = (Some(guess), guess != UTF_8);
        }
        let text = match self.encoding {
            Some(encoding) => self.decode(encoding, raw)?,
            None => raw,
        };
        let mut text = &text[..];
        while !self.started
            && let Some(rest) = text.strip_prefix("\u{feff}".as_bytes())
        {
            text = rest;
        }
        self.started = true;
        if self.ended {
            // DOS programs end a file with Ctrl-Z.
            text = text.strip_suffix(b"\x1a").unwrap_or(text);
        }
        let text = self.plain_line_ends(text);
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
        let name = encoding.name();
        let cause = format_args!("not valid {name}; name the file's encoding with --encoding");
        fault.map_or(Ok(text.into_bytes()), |line| Err(at_line(line, cause)))
    }

    /// `\r\n`, a lone `\r`, and the `\r\r\n` of a file converted twice each become `\n`.
    fn plain_line_ends(&mut self, text: &[u8]) -> Vec<u8> {
        if self.returns == 0 && !text.contains(&b'\r') {
            return text.to_vec();
        }
        let mut out = Vec::with_capacity(text.len());
        for &byte in text {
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
