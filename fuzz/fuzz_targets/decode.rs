//! Every raw decoder and query, on any bytes: a method's code, flags, then the record.
#![no_main]

use libfuzzer_sys::fuzz_target;
use syllabary_tests::rules;

fuzz_target!(|input: &[u8]| {
    let [code, flags, packed @ ..] = input else {
        return;
    };
    let Some(codec) = syllabary_fuzz::codec(*code, *flags) else {
        return;
    };
    let max_len = 4096 >> (flags >> 1 & 7);
    match usize::from(flags >> 4) {
        0 => drop(rules::decode(&codec, packed, max_len)),
        parts => {
            let records: Vec<_> = packed.chunks(1 + packed.len() / parts).collect();
            rules::decode_batch(&codec, &records, max_len);
            // A needle that has a chance: a piece of the first record's text.
            let first = records
                .first()
                .and_then(|record| codec.decompress(record, max_len).ok());
            if let Some(text) = first.filter(|_| parts % 2 == 0) {
                let rest = &text[(parts % 3).min(text.len())..];
                rules::query(
                    &codec,
                    &records,
                    &rest[..rest.len().min(2 * parts)],
                    max_len,
                );
            }
        }
    }
});
