//! Summaries against a plain list of their documents, and against stored bytes.

use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};

use super::*;
use crate::evolve::Rng;

#[test]
fn any_order_and_any_sharding_keep_the_longest_start_that_fits() {
    const ROOM: usize = 3000;
    for seed in 0..50 {
        let rng = &mut Rng::seed_from_u64(seed);
        let mut document = |_| vec![rng.random_range(0..3u8); rng.random_range(1..400u32) as _];
        let mut documents: Vec<Document> = (0..200).map(&mut document).collect();

        let mut expected = documents.clone();
        expected.sort_by_key(|text| xxh3_128(text));
        expected.dedup();
        while expected.iter().map(|t| t.len() + OVERHEAD).sum::<usize>() > ROOM {
            expected.pop();
        }

        let mut whole = Summary::with_capacity(ROOM);
        whole.extend(&documents);
        assert!(whole.sample().eq(&expected));
        for (text, count) in whole.counted() {
            assert_eq!(
                documents.iter().filter(|d| *d == text).count() as u64,
                count
            );
        }

        documents.shuffle(rng);
        let mut merged = Summary::with_capacity(ROOM);
        for shard in documents.chunks(1 + seed as usize * 2) {
            let mut part = Summary::with_capacity(ROOM);
            part.extend(shard);
            merged.merge(Summary::from_bytes(&part.to_bytes()).unwrap());
        }
        assert_eq!(merged.to_bytes(), whole.to_bytes());
        assert_eq!(merged.documents(), 200);
    }
}

#[test]
fn a_summary_of_version_1_opens() {
    let stored = [
        &b"SYLS\x01"[..],
        &[0xff; 16],
        b"\x03\x09\x00\x02\x03one\x03two",
        b"\xf0\xb6\x57\xa0\xc8\x3a\x1d\xb3",
    ];
    let summary = Summary::from_bytes(&stored.concat()).unwrap();
    assert_eq!(summary, ["one", "two", "one"].into_iter().collect());

    // It does not say which document was repeated, so each counts once.
    let mut merged = Summary::from_iter(["two", "two"]);
    merged.merge(summary);
    assert!(merged.counted().eq([(&b"one"[..], 1), (b"two", 3)]));
}

#[test]
fn a_summary_of_version_2_holds_a_count_before_each_document() {
    let stored = |counts: &[u8]| {
        let body = [&b"SYLS\x02"[..], &[0xff; 16], b"\x03\x09\x00\x02", counts].concat();
        [&body[..], &xxhash_rust::xxh3::xxh3_64(&body).to_le_bytes()].concat()
    };
    let bytes = stored(b"\x02\x03one\x01\x03two");
    assert_eq!(Summary::from_iter(["one", "two", "one"]).to_bytes(), bytes);
    let summary = Summary::from_bytes(&bytes).unwrap();
    assert!(summary.counted().eq([(&b"one"[..], 2), (b"two", 1)]));
    assert!(Summary::from_bytes(&stored(b"\x03\x03one\x00\x03two")).is_err());
}

#[test]
fn the_share_of_repeats_covers_a_common_document_that_the_sample_missed() {
    let mut summary = Summary::with_capacity(60_000);
    summary.extend((0..20_000).map(|number| number.to_string()));
    assert!(!summary.is_whole() && summary.share_of_repeats() < 0.1);
    let mut lines = (0..).map(|number| format!("common {number}"));
    let missed = lines.find(|line| xxh3_128(line.as_bytes()) >= summary.ceiling);
    summary.add_times(missed.unwrap().as_bytes(), 60_000);
    assert!((0.72..0.78).contains(&summary.share_of_repeats()));
    assert_eq!(summary.share_of_repeats_in_sample(), 0.0);
}

#[test]
fn a_cut_or_altered_summary_is_refused() {
    let summary: Summary = ["one", "two", "", "one"].into_iter().collect();
    let bytes = summary.to_bytes();
    assert_eq!(Summary::from_bytes(&bytes).unwrap(), summary);
    assert_eq!((summary.documents(), summary.bytes()), (3, 9));
    for at in 0..bytes.len() {
        assert!(Summary::from_bytes(&bytes[..at]).is_err());
        let mut altered = bytes.clone();
        altered[at] ^= 4;
        assert!(Summary::from_bytes(&altered).is_err());
    }
}

#[test]
fn an_overlong_document_stays_one_document_of_whole_characters() {
    let summary: Summary = ["€".repeat(2 << 20)].into_iter().collect();
    let lengths: Vec<_> = summary.sample().map(<[u8]>::len).collect();
    assert_eq!(lengths, [MAX_DOCUMENT / 3 * 3]);
    assert_eq!(summary.shortened(), 1);
}
