//! Decodes every golden file, and compresses the raw ones' texts again.

use std::io::Read;

use syllabary::Dictionary;
use syllabary::frame::{ReadOptions, Reader};

/// The number of files. It traps at the first that fails.
#[unsafe(no_mangle)]
extern "C" fn check() -> usize {
    for file in golden::FILES {
        let (dictionary, text) = (Dictionary::from_static(file.dictionary).unwrap(), file.text);
        if file.is_raw {
            let codec = dictionary.codec(file.method.parse().unwrap()).unwrap();
            for record in [file.stored, &codec.compress(text)] {
                assert!(codec.decompress(record, text.len()).unwrap() == text);
            }
        } else {
            let (mut options, mut restored) = (ReadOptions::default(), Vec::new());
            options.dictionaries.push(dictionary);
            (Reader::with_options(file.stored, &options).read_to_end(&mut restored)).unwrap();
            assert!(restored == text);
        }
    }
    golden::FILES.len()
}
