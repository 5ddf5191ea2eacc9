//! What is built when, and what is not copied.

use std::sync::{Arc, Barrier};
use std::thread;

use allocation_counter::measure;
use syllabary::{Dictionary, Error, Method};
use syllabary_tests::sample;

use crate::method;

/// The sample's dictionary, with nothing prepared yet.
fn fresh() -> Dictionary {
    Dictionary::from_static(sample::dictionary().as_bytes()).unwrap()
}

#[test]
fn decoding_leaves_the_encoders_tables_to_the_first_call_that_compresses() {
    let text = sample::unseen().swap_remove(0);
    // `best` predicts alike on both sides, so its encoder has no table of its own.
    let methods = sample::single_methods().filter(|&m| m.needs_training() && m != Method::BEST);
    for method in methods.chain([method("xbw-syllables")]) {
        // This also gives the thread its working buffers, so that what follows counts tables alone.
        let packed = sample::dictionary().codec(method).unwrap().compress(&text);
        let codec = fresh().codec(method).unwrap();
        assert!(codec.decompress(&packed, text.len()).unwrap() == text.as_bytes());

        let kept = || measure(|| assert!(codec.compress(&text) == packed)).bytes_current;
        let (first, second) = (kept(), kept());
        assert!(
            first >= 2048 && second < 1024,
            "{method}: {first}, {second}"
        );
    }
}

#[test]
fn threads_that_compress_first_at_once_all_get_the_same_record() {
    let text = sample::unseen().swap_remove(0);
    for method in sample::single_methods().filter(|method| method.needs_training()) {
        let expected = sample::dictionary().codec(method).unwrap().compress(&text);
        let (codec, start) = (fresh().codec(method).unwrap(), Barrier::new(4));
        thread::scope(|scope| {
            for _ in 0..4 {
                scope.spawn(|| {
                    start.wait();
                    assert!(codec.compress(&text) == expected, "{method}");
                });
            }
        });
    }
}

#[test]
fn a_borrowed_dictionary_is_checked_and_not_copied() {
    let bytes = Dictionary::builtins()
        .next()
        .unwrap()
        .1
        .as_bytes()
        .to_vec()
        .leak();
    let mut damaged = bytes.to_vec();
    let borrowed = Dictionary::from_static(bytes).unwrap();
    let most = measure(|| drop(Dictionary::from_static(bytes))).bytes_max;
    assert!(std::ptr::eq(borrowed.as_bytes(), bytes) && most < 16 << 10);

    *damaged.last_mut().unwrap() ^= 1;
    for result in [
        Dictionary::from_owner(damaged.clone().into_boxed_slice()),
        Dictionary::from_static(damaged.leak()),
    ] {
        assert!(matches!(result, Err(Error::DamagedDictionary { .. })));
    }
}

#[test]
fn an_owner_goes_with_its_dictionary_and_the_codecs_stay() {
    let owner: Arc<[u8]> = sample::dictionary().as_bytes().into();
    let dictionary = Dictionary::from_owner(owner.clone()).unwrap();
    assert!(std::ptr::eq(dictionary.as_bytes(), &*owner));
    let codec = dictionary.codec(Method::BALANCED).unwrap();
    drop(dictionary);
    assert_eq!(Arc::strong_count(&owner), 1);
    assert_eq!(
        codec.decompress(&codec.compress("later"), 5).unwrap(),
        b"later"
    );
}

#[test]
fn the_slice_calls_of_our_methods_allocate_nothing_once_a_thread_has_its_buffers() {
    let text = sample::unseen().swap_remove(0);
    for method in [
        Method::FAST,
        Method::BALANCED,
        Method::BEST,
        Method::STRUCTURED,
    ] {
        let codec = sample::dictionary().codec(method).unwrap();
        let (mut record, mut restored) = (vec![0; text.len() + 2], vec![0; text.len()]);
        let mut round_trip = || {
            let len = codec.compress_to_slice(&text, &mut record).unwrap();
            (codec.decompress_to_slice(&record[..len], text.len(), &mut restored)).unwrap();
        };
        round_trip();
        round_trip();
        assert_eq!(measure(round_trip).count_total, 0, "{method}");
    }
}
