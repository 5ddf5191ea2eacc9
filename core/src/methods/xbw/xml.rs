//! The XML step: a reversible transform that replaces the names in tags with short identifiers.
//!
//! A start tag is an element's name and a sequence of *parts*. A part is everything that leads up
//! to an attribute's value, such as ` lang = '`, or else the tag's ending, such as ` />`. So
//! spacing and quoting are preserved with the names. Markup that is not well-formed is kept as
//! text, without affecting the rest: a block cut from a longer document still has its tags
//! replaced. Entities are not expanded.
//!
//! Identifiers and other *marks* are characters of Unicode's two private-use planes, so the later
//! steps can treat them as text.

use alloc::vec::Vec;

use super::units::TOO_MUCH;
use crate::hashing::Map;
use crate::text::first_char;
use crate::{Error, Result};

/// `</name>` of the innermost open element.
const END_TAG: u32 = 0xf_0000;
/// `</name` of the innermost open element, where whitespace comes before the `>`.
const END_TAG_START: u32 = 0xf_0001;
/// Ends the name that follows an identifier's first use.
const END_OF_NAME: u32 = 0xf_0002;
const FIRST_ELEMENT: u32 = 0xf_0003;
const FIRST_PART: u32 = 0x10_0000;
/// The most names of each of the two kinds.
const MAX_NAMES: usize = (FIRST_PART - FIRST_ELEMENT) as usize;
/// Text counts as XML only if it has fewer bytes than this for each tag. With sparser tags, the
/// gain is too small to be worth trying.
const BYTES_PER_TAG: usize = 2000;

/// Stretches whose content is not markup, by how they start and end.
const OPAQUE: [(&[u8], &[u8]); 3] = [(b"<!--", b"-->"), (b"<![CDATA[", b"]]>"), (b"<?", b"?>")];

/// What precedes the first mark in `text`, that mark, and what follows it.
pub(super) fn split_at_mark(text: &[u8]) -> Option<(&[u8], &[u8], &[u8])> {
    let is_mark = |at: &usize| text[*at] >= 0xf3 && code(&text[*at..]) >= END_TAG;
    let at = (0..text.len()).find(is_mark)?;
    Some((&text[..at], &text[at..at + 4], &text[at + 4..]))
}

fn code(bytes: &[u8]) -> u32 {
    first_char(bytes).map_or(0, u32::from)
}

fn put_mark(code: u32, out: &mut Vec<u8>) {
    let mark = char::from_u32(code).expect("the private planes hold only characters");
    out.extend_from_slice(mark.encode_utf8(&mut [0; 4]).as_bytes());
}

/// `text` with its names replaced, if it is XML and then takes at most `limit` bytes.
pub(super) fn replace_names(text: &[u8], limit: usize) -> Option<Vec<u8>> {
    if !text.contains(&b'<') || split_at_mark(text).is_some() {
        return None;
    }
    let (mut elements, mut parts) = (Names::new(FIRST_ELEMENT), Names::new(FIRST_PART));
    let (mut out, mut open) = (Vec::new(), Vec::<u32>::new());
    let (mut rest, mut tags) = (text, 0);
    while let Some(at) = rest.iter().position(|&byte| byte == b'<') {
        out.extend_from_slice(rest.split_off(..at)?);
        let innermost = open.last().map(|&element| elements.list[element as usize]);
        if let Some(after) = innermost.and_then(|name| after_end_tag_name(rest, name)) {
            put_mark(
                if after[0] == b'>' {
                    END_TAG
                } else {
                    END_TAG_START
                },
                &mut out,
            );
            rest = after.strip_prefix(b">").unwrap_or(after);
            open.pop();
        } else if let Some(len) = start_tag_len(rest) {
            let mut tag = &rest.split_off(..len)?[1..];
            let is_empty = tag.ends_with(b"/>");
            let element = elements.put(tag.split_off(..name_len(tag))?, &mut out)?;
            while let Some((part, value)) = next_part(&mut tag) {
                parts.put(part, &mut out)?;
                out.extend_from_slice(value);
            }
            open.extend((!is_empty).then_some(element));
            tags += 1;
        } else {
            out.extend_from_slice(rest.split_off(..text_len(rest))?);
        }
        if out.len() + rest.len() > limit {
            return None;
        }
    }
    out.extend_from_slice(rest);
    out.shrink_to_fit();
    (tags > text.len() / BYTES_PER_TAG).then_some(out)
}

/// The names of one kind, numbered as they first appear.
struct Names<'a> {
    first_mark: u32,
    list: Vec<&'a [u8]>,
    numbers: Map<&'a [u8]>,
}

impl<'a> Names<'a> {
    fn new(first_mark: u32) -> Self {
        Self {
            first_mark,
            list: Vec::new(),
            numbers: Map::default(),
        }
    }

    /// Appends the identifier of `name`, and the name too if it is new. Returns its number.
    fn put(&mut self, name: &'a [u8], out: &mut Vec<u8>) -> Option<u32> {
        let number = *self.numbers.entry(name).or_insert(self.list.len() as u32);
        if number as usize == MAX_NAMES {
            return None;
        }
        put_mark(self.first_mark + number, out);
        if number as usize == self.list.len() {
            self.list.push(name);
            out.extend_from_slice(name);
            put_mark(END_OF_NAME, out);
        }
        Some(number)
    }
}

/// The length of the name that `text` starts with, or 0.
fn name_len(text: &[u8]) -> usize {
    let starts = |byte: u8| byte.is_ascii_alphabetic() || matches!(byte, b'_' | b':' | 0x80..);
    let goes_on = |byte: u8| starts(byte) || matches!(byte, b'0'..=b'9' | b'-' | b'.');
    match text.first() {
        Some(&first) if starts(first) => text.iter().take_while(|&&byte| goes_on(byte)).count(),
        _ => 0,
    }
}

/// What follows `</name`, if `text` starts with an end tag of that name.
fn after_end_tag_name<'a>(text: &'a [u8], name: &[u8]) -> Option<&'a [u8]> {
    let after = text.strip_prefix(b"</")?.strip_prefix(name)?;
    after.trim_ascii_start().starts_with(b">").then_some(after)
}

/// The length of the start tag at the `<` that `text` starts with, if it is well-formed. This
/// never looks past the next `<`, so that failing at every one still takes linear time.
fn start_tag_len(text: &[u8]) -> Option<usize> {
    let name_len = Some(name_len(&text[1..])).filter(|&len| len > 0)?;
    let mut rest = &text[1 + name_len..];
    while !next_part(&mut rest)?.0.ends_with(b">") {}
    Some(text.len() - rest.len())
}

/// Takes a part off `tag`, with the value and the closing quote that follow it, if any.
fn next_part<'a>(tag: &mut &'a [u8]) -> Option<(&'a [u8], &'a [u8])> {
    let name = tag.trim_ascii_start();
    if let Some(after) = name.strip_prefix(b">").or_else(|| name.strip_prefix(b"/>")) {
        return Some((tag.split_off(..tag.len() - after.len())?, &[]));
    }
    let name_len = Some(name_len(name)).filter(|&len| len > 0 && name.len() < tag.len())?;
    let after_equals = name[name_len..].trim_ascii_start().strip_prefix(b"=")?;
    let [quote @ (b'"' | b'\''), value @ ..] = after_equals.trim_ascii_start() else {
        return None;
    };
    let end = value
        .iter()
        .position(|byte| byte == quote || *byte == b'<')?;
    let part = &tag[..tag.len() - value.len()];
    *tag = value[end..].strip_prefix(&[*quote])?;
    Some((part, &value[..end]))
}

/// How much of `text`, which starts with a `<` but not with a tag, is sure to hold no tag.
fn text_len(text: &[u8]) -> usize {
    let opaque = OPAQUE.iter().find(|(start, _)| text.starts_with(start));
    opaque.map_or(1, |(_, end)| {
        (text.windows(end.len()).position(|window| window == *end)).unwrap_or(text.len())
    })
}

/// Appends the text that `marked` stands for: at most `limit` bytes.
pub(super) fn restore_names(marked: &[u8], limit: usize, out: &mut Vec<u8>) -> Result<()> {
    const BAD_MARK: Error = Error::damaged("an XML identifier is out of place");
    let end = out.len() + limit;
    let mut put = |pieces: &[&[u8]]| {
        pieces.iter().try_for_each(|piece| {
            let fits = piece.len() <= end - out.len();
            fits.then(|| out.extend_from_slice(piece)).ok_or(TOO_MUCH)
        })
    };
    let (mut elements, mut parts, mut open) = (Vec::new(), Vec::new(), Vec::new());
    let (mut rest, mut quote): (_, &[u8]) = (marked, &[]);
    while let Some((before, mark, after)) = split_at_mark(rest) {
        put(&[before, core::mem::take(&mut quote)])?;
        rest = after;
        match code(mark) {
            mark @ (END_TAG | END_TAG_START) => {
                let name = elements[open.pop().ok_or(BAD_MARK)? as usize];
                put(&[b"</", name, if mark == END_TAG { b">" } else { b"" }])?;
            }
            mark @ FIRST_ELEMENT..FIRST_PART => {
                let number = mark - FIRST_ELEMENT;
                put(&[
                    b"<",
                    name(&mut elements, number, &mut rest).ok_or(BAD_MARK)?,
                ])?;
                open.push(number);
            }
            mark @ FIRST_PART.. => {
                let part = name(&mut parts, mark - FIRST_PART, &mut rest).ok_or(BAD_MARK)?;
                put(&[part])?;
                match part {
                    [.., b'/', b'>'] => _ = open.pop().ok_or(BAD_MARK)?,
                    [.., b'"' | b'\''] => quote = &part[part.len() - 1..],
                    _ => {}
                }
            }
            _ => return Err(BAD_MARK),
        }
    }
    put(&[rest])
}

/// The name with this number. If that is the next new one, the name is taken off `rest`.
fn name<'a>(names: &mut Vec<&'a [u8]>, number: u32, rest: &mut &'a [u8]) -> Option<&'a [u8]> {
    if number as usize == names.len() {
        let (name, _, after) =
            split_at_mark(rest).filter(|(_, mark, _)| code(mark) == END_OF_NAME)?;
        names.push(name);
        *rest = after;
    }
    names.get(number as usize).copied()
}

#[cfg(test)]
#[path = "xml_tests.rs"]
mod tests;
