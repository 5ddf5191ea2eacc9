//! A short frame builds no tables. This is a program of its own, so that no other test has built
//! those of the built-in dictionary.

use std::io::{Write, read_to_string};

use syllabary::frame::{Reader, WriteOptions, Writer};
use syllabary::{Dictionary, Method};

#[test]
fn a_sentence_in_a_frame_builds_no_tables_and_asking_for_the_codec_does() {
    const TABLES: u64 = 1 << 20;
    let text = "The train leaves at half past seven, and we should be there well before then.";
    let frame = allocation_counter::measure(|| {
        let mut options = WriteOptions::default();
        options.method = Some(Method::BALANCED);
        let mut writer = Writer::with_options(Vec::new(), &options).unwrap();
        writer.write_all(text.as_bytes()).unwrap();
        let frame = writer.finish().unwrap();
        assert!(frame.len() < text.len() / 2);
        assert_eq!(read_to_string(Reader::new(&frame[..])).unwrap(), text);
    });
    assert!(frame.bytes_max < TABLES, "{}", frame.bytes_max);

    let english = Dictionary::builtin("en").unwrap();
    let codec = allocation_counter::measure(|| drop(english.codec(Method::BALANCED).unwrap()));
    assert!(codec.bytes_max > TABLES, "{}", codec.bytes_max);
}
