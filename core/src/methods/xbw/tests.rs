use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;

fn encode(coder: &dyn Coder, text: &[u8]) -> Vec<u8> {
    let mut packed = Vec::new();
    coder.encode(text, &mut packed);
    packed
}

fn decode(packed: &[u8], max_len: usize) -> Result<Vec<u8>> {
    let (decoder, mut text) = (Xbw::new(Division::Grams(1)), Vec::new());
    decoder.decode(packed, max_len, &mut text).map(|()| text)
}

fn uses_xml(packed: &[u8]) -> bool {
    let mut reader = BitReader::new(packed);
    reader.delta0().unwrap();
    reader.bit().unwrap()
}

/// Elements whose end tags only the XML step can predict.
fn catalogue(items: usize) -> Vec<u8> {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let item = |_| {
        let name = ["title", "author", "year", "shelf"][rng.random_range(0..4)];
        format!("<{name}>{}</{name}>\n", rng.random::<u32>())
    };
    (0..items).map(item).collect::<String>().into()
}

#[test]
fn each_method_divides_the_text_its_own_way() {
    let divide = |division: Division| {
        let (units, stream) = division.number("consists of čaj".as_bytes(), false);
        let units = stream
            .iter()
            .map(|&unit| str::from_utf8(units.get(unit)).unwrap());
        units.collect::<Vec<_>>().join("|")
    };
    let expected = [
        "c|o|n|s|i|s|t|s| |o|f| |č|a|j",
        "con|sists| |of| |čaj",
        "consists| |of| |čaj",
        "con|sis|ts |of |čaj",
        "consi|sts o|f čaj",
    ];
    assert_eq!(divisions().map(divide), expected);
}

#[test]
fn any_bytes_come_back_though_blocks_cut_characters_and_tags() {
    let pieces: Vec<_> = "the|Příliš|ŽLUŤ|mIxEd| | |, |1984|語|e\u{301}|😀|\0|<b a='|'>|</b>"
        .split('|')
        .collect();
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    for division in divisions() {
        let xbw = Xbw {
            block_len: 3001,
            ..Xbw::new(division)
        };
        for count in (1..30).chain([3000]) {
            let mut text = Vec::new();
            for _ in 0..count {
                match pieces.get(rng.random_range(0..=pieces.len())) {
                    Some(piece) => text.extend(piece.bytes()),
                    None => text.push(rng.random()),
                }
            }
            let packed = encode(&xbw, &text);
            assert_eq!(decode(&packed, text.len()).unwrap(), text);
            assert!(matches!(
                decode(&packed, text.len() - 1),
                Err(Error::TooLong { .. })
            ));
        }
    }
}

#[test]
fn the_xml_step_is_used_only_where_it_gains() {
    for (division, plain) in divisions().into_iter().zip(all(false)) {
        let (xbw, text) = (Xbw::new(division), catalogue(500));
        let packed = encode(&xbw, &text);
        assert!(uses_xml(&packed) && packed.len() < encode(&*plain, &text).len());
        assert_eq!(decode(&packed, text.len()).unwrap(), text);
    }
    let text = b"<title>A name that comes but once gains nothing</title>";
    assert!(xml::replace_names(text, XML_GROWTH * text.len()).is_some());
    assert!(!uses_xml(&encode(&Xbw::new(Division::Grams(1)), text)));
}

#[test]
fn a_trie_a_million_deep_does_not_overflow_the_stack() {
    let [_, _, words, ..] = divisions();
    let text = vec![b'a'; 1_000_000];
    let packed = encode(&Xbw::new(words), &text);
    assert!(decode(&packed, text.len()).unwrap() == text);
}

#[test]
fn xml_a_million_deep_does_not_overflow_the_stack() {
    let text = ["<a>", "</a>"]
        .map(|tag| tag.repeat(1_000_000))
        .concat()
        .into_bytes();
    let marked = xml::replace_names(&text, XML_GROWTH * text.len()).unwrap();
    let mut packed = Vec::new();
    Xbw::new(Division::Grams(1)).encode_block(&marked, text.len(), true, &mut packed);
    assert!(decode(&packed, text.len()).unwrap() == text);
}

#[test]
fn a_cut_record_is_refused_and_an_altered_one_keeps_within_the_limit() {
    let text = catalogue(40);
    for division in divisions() {
        let packed = encode(&Xbw::new(division), &text);
        assert!((1..packed.len()).all(|len| decode(&packed[..len], text.len()).is_err()));
        for bit in 0..8 * packed.len() {
            let mut altered = packed.clone();
            altered[bit / 8] ^= 1 << (bit % 8);
            assert!(decode(&altered, text.len()).map_or(0, |other| other.len()) <= text.len());
        }
    }
}

#[test]
fn a_profiles_vowels_guide_the_encoder_but_the_decoder_needs_none() {
    let text = "բանակ քաղաք անապատ".as_bytes();
    let [guided, unguided] = [Profile::with_vowels(['ա']), Profile::default()]
        .map(|profile| encode(&*syllables(profile), text));
    assert_ne!(guided, unguided);
    assert_eq!(decode(&guided, text.len()).unwrap(), text);
}
