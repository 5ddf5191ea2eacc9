//! The dictionary's loaders, past the checksum, and then everything that uses what they loaded.
#![no_main]

use libfuzzer_sys::fuzz_target;
use syllabary::Dictionary;
use syllabary_tests::rules;
use xxhash_rust::xxh3::xxh3_64;

fuzz_target!(|input: &[u8]| {
    let sections = syllabary_fuzz::sections(input);
    let dictionary = match sections.is_empty() {
        false => Dictionary::from_sections(&sections),
        true => {
            Dictionary::from_bytes([b"SYLD\x01", &xxh3_64(input).to_le_bytes()[..], input].concat())
        }
    };
    let Ok(dictionary) = dictionary else {
        return;
    };
    let mut trained = dictionary
        .methods()
        .filter(|method| method.needs_training());
    if trained.all(|method| method.is_joined() || syllabary_fuzz::is_wanted(method)) {
        rules::use_dictionary(&dictionary);
    }
});
