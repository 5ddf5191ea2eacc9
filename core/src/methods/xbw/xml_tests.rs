use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;

fn restored(marked: &[u8], limit: usize) -> Result<Vec<u8>> {
    let mut text = Vec::new();
    restore_names(marked, limit, &mut text).map(|()| text)
}

/// What the step makes of `text`, with its marks in brackets, after a checked round trip.
fn shown(text: &str) -> Option<String> {
    let marked = replace_names(text.as_bytes(), usize::MAX)?;
    assert_eq!(restored(&marked, text.len()).unwrap(), text.as_bytes());
    let show = |c: char| match u32::from(c) {
        END_TAG => "[/]".into(),
        END_TAG_START => "[/ ]".into(),
        END_OF_NAME => "|".into(),
        mark @ FIRST_ELEMENT..FIRST_PART => format!("[E{}]", mark - FIRST_ELEMENT),
        mark @ FIRST_PART.. => format!("[P{}]", mark - FIRST_PART),
        _ => c.to_string(),
    };
    Some(str::from_utf8(&marked).unwrap().chars().map(show).collect())
}

#[test]
fn the_papers_notes_spell_each_name_once() {
    let notes = r#"<note importance="high">money</note><note importance="low">your money</note>"#;
    assert_eq!(
        shown(notes).unwrap(),
        r#"[E0]note|[P0] importance="|high[P1]>|money[/][E0][P0]low[P1]your money[/]"#
    );
}

#[test]
fn spacing_and_quoting_belong_to_the_parts() {
    assert_eq!(
        shown("<a\n b = '\">'><č /></a >").unwrap(),
        "[E0]a|[P0]\n b = '|\">[P1]>|[E1]č|[P2] />|[/ ] >"
    );
}

#[test]
fn declarations_comments_cdata_and_entities_stay_as_they_are() {
    let prolog = r#"<?xml v="<b>"?><!DOCTYPE a [<!ENTITY e SYSTEM "e.txt">]>"#;
    let content = "&e;&#60;<!-- <b> --><![CDATA[</a>]]>";
    assert_eq!(
        shown(&format!("{prolog}<a>{content}</a>")).unwrap(),
        format!("{prolog}[E0]a|[P0]>|{content}[/]")
    );
}

#[test]
fn what_is_not_well_formed_is_text() {
    let broken = [
        "1 < 2",
        "<a b>",
        "<a b=c>",
        "<a b='<'>",
        "<a b=''c=''>",
        "</b>",
        "<a",
        "<!--",
    ];
    for text in broken {
        assert_eq!(shown(text), None, "{text}");
        assert_eq!(
            shown(&format!("<r>{text}")).unwrap(),
            format!("[E0]r|[P0]>|{text}")
        );
    }
}

#[test]
fn text_that_holds_a_mark_or_too_many_names_is_left_alone() {
    assert_eq!(shown("<a>\u{f0000}</a>"), None);
    let names = |count| (0..count).map(|n| format!("<a{n}/>")).collect::<String>();
    assert!(shown(&names(MAX_NAMES)).is_some());
    assert_eq!(shown(&names(MAX_NAMES + 1)), None);
}

#[test]
fn any_jumble_of_markup_comes_back() {
    let pieces: Vec<_> = (b"<a>|</a>|<ab|</ab|<a|<|>|>|/>|/| |\x0c| b=\"| c='|\"|'|=|x|<!--|-->|<?|?>|\xf3\xb0|\xf4")
        .split(|&byte| byte == b'|')
        .collect();
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    for _ in 0..20_000 {
        let mut text = b"<a>".to_vec();
        (0..12).for_each(|_| text.extend(pieces[rng.random_range(0..pieces.len())]));
        let marked = replace_names(&text, usize::MAX).unwrap();
        assert_eq!(restored(&marked, text.len()).unwrap(), text);
        assert!(restored(&marked, text.len() - 1).is_err());
    }
}

#[test]
fn a_mark_out_of_place_is_refused() {
    let (end_of_nothing, stray_end_of_name) = ("\u{f0000}", "\u{f0002}");
    let (unknown_element, endless_name) = ("\u{f0004}a\u{f0002}", "\u{f0003}a");
    for marked in [
        end_of_nothing,
        stray_end_of_name,
        unknown_element,
        endless_name,
    ] {
        assert!(restored(marked.as_bytes(), 99).is_err(), "{marked:?}");
    }
}
