//! Cuts SQL into tokens, as SQLite does, as far as names, strings and comments go.

use std::borrow::Cow;
use std::iter;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// A keyword, a number, a parameter, or a name without quotes.
    Word,
    /// A name in double quotes, backticks or square brackets.
    Quoted,
    /// SQLite takes a string for a name where only a name makes sense.
    String,
    Comment,
    /// Any other character.
    Symbol,
}

#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    /// Its offset in the SQL.
    pub start: usize,
    /// The number of parentheses around it. A parenthesis is outside itself.
    pub depth: usize,
}

impl<'a> Token<'a> {
    pub fn end(&self) -> usize {
        self.start + self.text.len()
    }

    /// Whether it is this keyword or symbol. Quotes are part of the text, so no name matches.
    pub fn is(&self, text: &str) -> bool {
        self.text.eq_ignore_ascii_case(text)
    }

    /// The name that it stands for, if it can stand for one.
    pub fn name(&self) -> Option<Cow<'a, str>> {
        match self.kind {
            Kind::Word => Some(self.text.into()),
            Kind::Quoted | Kind::String => {
                let (quote, rest) = self.text.split_at(1);
                Some(match quote {
                    "[" => rest.strip_suffix(']')?.into(),
                    _ => (rest.strip_suffix(quote)?.replace(&quote.repeat(2), quote)).into(),
                })
            }
            Kind::Comment | Kind::Symbol => None,
        }
    }

    pub fn names(&self, name: &str) -> bool {
        self.name().is_some_and(|own| super::same(&own, name))
    }
}

pub fn tokens(sql: &str) -> impl Iterator<Item = Token<'_>> {
    tokens_and_comments(sql).filter(|token| token.kind != Kind::Comment)
}

pub fn tokens_and_comments(sql: &str) -> impl Iterator<Item = Token<'_>> {
    let (mut end, mut depth) = (0, 0_usize);
    iter::from_fn(move || {
        let rest =
            sql[end..].trim_start_matches([' ', '\t', '\n', '\r', '\x0b', '\x0c', '\u{feff}']);
        let (kind, len) = first(rest)?;
        let (text, start) = (&rest[..len], sql.len() - rest.len());
        end = start + len;
        depth = depth.saturating_sub((text == ")").into());
        let token = Token {
            kind,
            text,
            start,
            depth,
        };
        depth += usize::from(text == "(");
        Some(token)
    })
}

/// The kind and the length of the token that `sql` starts with. An unclosed one takes the rest.
fn first(sql: &str) -> Option<(Kind, usize)> {
    let through = |from: usize, close: &str| {
        (sql[from..].find(close)).map_or(sql.len(), |at| from + at + close.len())
    };
    let quoted = || {
        let mut len = 0;
        while sql[len..].starts_with(&sql[..1]) {
            len = through(len + 1, &sql[..1]);
        }
        len
    };
    let word = || {
        let is_part =
            |byte: &u8| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'$' | 128..);
        1 + sql.as_bytes()[1..]
            .iter()
            .take_while(|byte| is_part(byte))
            .count()
    };
    Some(match sql.as_bytes() {
        [] => return None,
        [b'-', b'-', ..] => (Kind::Comment, through(2, "\n")),
        [b'/', b'*', ..] => (Kind::Comment, through(2, "*/")),
        [b'\'', ..] => (Kind::String, quoted()),
        [b'"' | b'`', ..] => (Kind::Quoted, quoted()),
        [b'[', ..] => (Kind::Quoted, through(1, "]")),
        [b'_' | b'$' | b':' | b'@' | b'#' | 128.., ..] => (Kind::Word, word()),
        [byte, ..] if byte.is_ascii_alphanumeric() => (Kind::Word, word()),
        _ => (Kind::Symbol, 1),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quotes_and_comments_hide_what_they_hold() {
        let sql = "a'b''--'/* ' */\"c\"\"(\" -- d\n[e`](`f``)`, žá$1)";
        let names = Vec::from_iter(tokens(sql).filter_map(|t| Some((t.name()?, t.depth))));
        let expected = [
            ("a", 0),
            ("b'--", 0),
            ("c\"(", 0),
            ("e`", 0),
            ("f`)", 1),
            ("žá$1", 1),
        ];
        assert_eq!(names, expected.map(|(name, depth)| (name.into(), depth)));
    }

    #[test]
    fn an_unclosed_token_takes_the_rest() {
        for sql in ["'é", "\"", "[é", "/*/", "--é", "`a``"] {
            let all = Vec::from_iter(tokens_and_comments(sql));
            assert_eq!((all.len(), all[0].text), (1, sql));
        }
    }
}
