//! Plain text, in which each file, paragraph or line is one document.

use std::collections::BTreeSet;
use std::io::{self, BufRead, Read};

use super::Unit;
use super::notes::AsItIs;
use super::rows::{Rows, count_lines, is_blank};
use crate::corpus::{MAX_DOCUMENT, head};

/// Text that runs on for longer without an empty line is cut at a line end, or else at a space.
const MAX_PARAGRAPH: usize = 16 << 10;
/// Text with fewer paragraphs than this is divided into lines.
const FEWEST_PARAGRAPHS: usize = 10;

/// Returns whether the file was left in one piece.
pub(super) fn read(mut source: impl BufRead, rows: &mut Rows) -> io::Result<bool> {
    if rows.settings.unit == Unit::Line {
        return rows.each_line(source, Rows::text).map(|()| false);
    }
    let mut text = Vec::new();
    let mut refill = |text: &mut Vec<u8>| {
        let wanted = MAX_DOCUMENT + 1;
        let len = (&mut source).take(wanted as u64).read_to_end(text);
        len.map(|len| len == wanted)
    };
    let mut more = refill(&mut text)?;
    let by_line = more && rows.settings.unit == Unit::File && !has_paragraphs([&text[..]]);
    match (rows.settings.unit, more) {
        (_, false) if is_blank(&text) => {
            rows.note("empty files skipped", None);
            return Ok(true);
        }
        (Unit::File, false) => return rows.text(1, &text).map(|()| true),
        (Unit::File, true) if by_line => {
            rows.note("files over 4 MiB, cut into a document a line", None);
        }
        (Unit::File, true) => rows.note("files over 4 MiB, cut into a document a paragraph", None),
        _ => {}
    }
    let mut line = 1;
    loop {
        // Before the end of the input, take a paragraph only if the buffer is sure to hold all of
        // it.
        let (mut rest, margin) = (&text[..], if more { MAX_PARAGRAPH } else { 0 });
        while rest.len() > margin {
            let paragraph = take_paragraph(&mut rest);
            match rows.settings.unit {
                Unit::Paragraph => {
                    let tidied = tidy(paragraph);
                    if tidied != paragraph {
                        rows.change(
                            "paragraphs were made to end in one empty line",
                            AsItIs::Files,
                        );
                    }
                    rows.text(line, &tidied)?
                }
                _ if by_line => lines(paragraph).try_for_each(|text| rows.text(line, text))?,
                _ => rows.text(line, paragraph)?,
            }
            line += count_lines(paragraph);
        }
        if !more {
            return Ok(false);
        }
        text.drain(..text.len() - rest.len());
        more = refill(&mut text)?;
    }
}

/// Whether there are enough distinct paragraphs. One that is cut for its length counts once.
pub(super) fn has_paragraphs<'a>(texts: impl IntoIterator<Item = &'a [u8]>) -> bool {
    let mut distinct = BTreeSet::new();
    for mut text in texts {
        while !is_blank(text) && distinct.len() < FEWEST_PARAGRAPHS {
            let (paragraph, rest) = text.split_at(paragraph_end(text).unwrap_or(text.len()));
            distinct.insert(tidy(paragraph));
            text = rest;
        }
    }
    distinct.len() == FEWEST_PARAGRAPHS
}

pub(super) fn paragraphs(text: &[u8]) -> impl Iterator<Item = Vec<u8>> {
    pieces(text).map(tidy)
}

pub(super) fn lines(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split(|&byte| byte == b'\n').flat_map(pieces)
}

fn pieces(mut text: &[u8]) -> impl Iterator<Item = &[u8]> {
    let pieces = std::iter::from_fn(move || (!text.is_empty()).then(|| take_paragraph(&mut text)));
    pieces.filter(|piece| !is_blank(piece))
}

/// The paragraph with one empty line after it, so that equal paragraphs are equal however they were
/// spaced.
fn tidy(paragraph: &[u8]) -> Vec<u8> {
    let lines = paragraph.split(|&byte| byte == b'\n');
    let filled: Vec<_> = lines.filter(|line| !is_blank(line)).collect();
    [&filled.join(&b'\n')[..], b"\n\n"].concat()
}

/// Takes the first paragraph, with the empty lines that follow it.
fn take_paragraph<'a>(text: &mut &'a [u8]) -> &'a [u8] {
    let window = head(text, MAX_PARAGRAPH);
    let after_last = |end: u8| Some(window.iter().rposition(|&byte| byte == end)? + 1);
    let len = paragraph_end(window)
        .or((window.len() == text.len()).then_some(window.len()))
        .or_else(|| after_last(b'\n'))
        .or_else(|| after_last(b' '))
        .unwrap_or(window.len());
    let (paragraph, rest) = text.split_at(len);
    *text = rest;
    paragraph
}

/// Where the second paragraph starts.
fn paragraph_end(text: &[u8]) -> Option<usize> {
    let (mut len, mut started, mut ended) = (0, false, false);
    for line in text.split_inclusive(|&byte| byte == b'\n') {
        match is_blank(line) {
            true => ended = started,
            false if ended => return Some(len),
            false => started = true,
        }
        len += line.len();
    }
    None
}
