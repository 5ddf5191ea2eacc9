//! Writes the targets' first inputs: real records, frames and sections.

use std::fs;
use std::io::Write;

use bzip2::write::BzEncoder;
use flate2::write::GzEncoder;
use lzma_rust2::{XzOptions, XzWriter};
use ruzstd::encoding::{CompressionLevel, compress_to_vec};
use syllabary::{Dictionary, Method};
use syllabary_fuzz::{FILE_NAMES, SECTION_MARK, corpus};
use syllabary_tests::rules::AWKWARD;
use syllabary_tests::{events, frames, sample};
use syllabary_trainer::Summary;
use xxhash_rust::xxh3::xxh3_64;

fn main() {
    fs::create_dir_all(corpus("")).unwrap();
    fs::write(corpus("sample.syld"), sample::dictionary().as_bytes()).unwrap();
    fs::write(corpus("events.syld"), events::dictionary().as_bytes()).unwrap();
    let prose = sample::unseen().swap_remove(0);
    let texts = [prose.as_bytes(), AWKWARD].concat();
    let texts = [&texts[..40], &texts];
    records(&texts);
    long_records(&sample::unseen().concat().as_bytes()[..4000]);
    machine_made(&events::unseen()[..6]);
    conversions(&prose);
    sections(sample::tiny_dictionary());
    sections(&events::train(&events::seen()[..12]));
    sections(sample::compact_dictionary());
    files();
    damaged(&texts);
    bindings(texts[0], events::unseen()[0].as_bytes());
}

fn seed(target: &str, parts: &[&[u8]]) {
    let (folder, bytes) = (corpus(target), parts.concat());
    fs::create_dir_all(&folder).unwrap();
    fs::write(folder.join(format!("{:016x}", xxh3_64(&bytes))), bytes).unwrap();
}

fn records(texts: &[&[u8]]) {
    for method in Method::all() {
        for flags in [0, 1] {
            let Some(codec) = syllabary_fuzz::codec(method.code(), flags) else {
                continue;
            };
            for text in texts {
                seed("round_trip", &[&[method.code(), flags], text]);
                seed("decode", &[&[method.code(), flags], &codec.compress(text)]);
            }
        }
        let options = frames::options(sample::dictionary(), Some(method));
        if let Ok(frame) = frames::write(texts, &options) {
            seed("frame", &[&frame]);
        }
    }
}

/// Long enough for `best` to learn and grow its tables, and for tokens to come in several runs.
fn long_records(text: &[u8]) {
    for method in [Method::FAST, Method::BALANCED, Method::BEST] {
        for flags in [0, 1] {
            if let Some(codec) = syllabary_fuzz::codec(method.code(), flags) {
                seed("round_trip", &[&[method.code(), flags], text]);
                seed("decode", &[&[method.code(), flags], &codec.compress(text)]);
            }
        }
    }
}

/// JSON records, alone and as lines, at both efforts.
fn machine_made(records: &[String]) {
    const THOROUGH: u8 = 3 << 1;
    let code = Method::STRUCTURED.code();
    let Some(codec) = syllabary_fuzz::codec(code, 1) else {
        return;
    };
    for text in records.iter().chain([&records.join("\n")]) {
        seed("round_trip", &[&[code, 1], text.as_bytes()]);
        seed("round_trip", &[&[code, 1 | THOROUGH], text.as_bytes()]);
        seed("decode", &[&[code, 1], &codec.compress(text)]);
    }
}

/// Texts that a frame converts: UTF-16, a code page, CRLF.
fn conversions(prose: &str) {
    const IN_A_FRAME: u8 = 6 << 1;
    let lines = format!("\u{feff}{}", prose.replace(". ", ".\r\n"));
    let utf16 = |bytes: fn(u16) -> [u8; 2]| lines.encode_utf16().flat_map(bytes).collect();
    let latin = [prose.as_bytes(), b" caf\xe9 gr\xf6\xdfer"].concat();
    let options = frames::options(sample::dictionary(), None);
    for text in [
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
        latin,
        lines.clone().into(),
    ] {
        seed("round_trip", &[&[Method::FAST.code(), IN_A_FRAME], &text]);
        seed(
            "frame",
            &[&frames::write(&[&text], &options).unwrap().repeat(2)],
        );
    }
}

fn sections(dictionary: &Dictionary) {
    let marked = |tag: [u8; 4]| Some([SECTION_MARK, &tag, dictionary.section(tag)?].concat());
    for (tag, _) in dictionary.sections() {
        seed("dictionary", &[&marked(tag).unwrap()]);
    }
    for method in sample::single_methods() {
        let sections: Vec<_> = method.sections().filter_map(marked).collect();
        seed("dictionary", &[&sections.concat()]);
    }
    seed("dictionary", &[b"ONE \x03abcTWO \x00"]);
}

/// Frames with a bad byte, or cut short, before other frames.
fn damaged(texts: &[&[u8]]) {
    for name in ["fast", "balanced", "deflate", "bwt", "star"] {
        let options = frames::options(sample::dictionary(), name.parse().ok());
        let frame = frames::write(&[texts[0]; 4], &options).unwrap();
        for at in [1, 5, 7, 12, frame.len() / 2] {
            seed("salvage", &[&frame[..at], &[!frame[at]], &frame[at + 1..]]);
            seed("salvage", &[&frame[..at], &frame]);
        }
        seed("c_calls", &[&[1, 0, 9, 9], &frame]);
    }
}

fn bindings(text: &[u8], event: &[u8]) {
    let ours = [
        Method::FAST,
        Method::BALANCED,
        Method::BEST,
        Method::STRUCTURED,
    ];
    for (index, method) in (0..).zip(ours) {
        let (Some(codec), code) = (syllabary_fuzz::codec(method.code(), 0), method.code()) else {
            continue;
        };
        let record = codec.compress(text);
        for (call, data) in [(0, &b"en"[..]), (2, text), (3, text), (4, &record)] {
            seed("c_calls", &[&[call, code, 4, 2], data]);
        }
        for (call, data) in [(5, text), (6, &record), (7, &record)] {
            let len = data.len() as u8;
            seed(
                "c_calls",
                &[&[call, code, 4, 20, 0], &[len; 20], &data.repeat(20)],
            );
        }
        let record = match method {
            Method::STRUCTURED => events::dictionary().codec(method).unwrap().compress(event),
            _ => record,
        };
        seed("sqlite_values", &[&[2 * index], &record]);
    }
    seed("sqlite_values", &[&[8], text]);
}

/// In each compressed format, as two members.
fn packed(content: &[u8]) -> [Vec<u8>; 5] {
    let mut gzip = GzEncoder::new(Vec::new(), Default::default());
    let mut bzip2 = BzEncoder::new(Vec::new(), bzip2::Compression::fast());
    let mut xz = XzWriter::new(Vec::new(), XzOptions::with_preset(0)).unwrap();
    let mut syl = syllabary::frame::Writer::new(Vec::new());
    for writer in [&mut gzip as &mut dyn Write, &mut bzip2, &mut xz, &mut syl] {
        writer.write_all(content).unwrap();
    }
    [
        gzip.finish().unwrap(),
        bzip2.finish().unwrap(),
        xz.finish().unwrap(),
        syl.finish().unwrap(),
        compress_to_vec(content, CompressionLevel::Fastest),
    ]
    .map(|member| member.repeat(2))
}

fn files() {
    let contents = [
        "One line.\r\nPříliš žluťoučký.\r\n\r\nA second paragraph.\n",
        "{\"text\": \"a \\\"b\\\" \\ud83d\\ude00\", \"a\": {\"b\": [1, null]}}\n{\"body\": \"c\"}\n",
        "id;text;body\r\n1;\"a \"\"b\"\"\nc\";d\r\n2;café;\r\n",
        "id\ttext\n1\t\"open\n2\tshut\n",
        "[{\"text\": \"one\"},\n {\"text\": \"two\", \"body\": 2.5e3}]",
    ];
    for (kind, content) in (0..).zip(contents) {
        let utf16 = [0xfeff].into_iter().chain(content.encode_utf16());
        let latin = content.chars().map(|letter| letter as u8);
        let joined = format!("\u{feff}{content}").repeat(2).into();
        let forms = [
            content.into(),
            joined,
            utf16.flat_map(u16::to_le_bytes).collect(),
            latin.collect(),
        ];
        for bytes in forms.into_iter().chain(packed(content.as_bytes())) {
            // As text, as records, and as bytes.
            for way in 0..3 {
                seed("readers", &[&[way << 3 | kind, 0], &bytes]);
            }
        }
    }
    let summary = Summary::from_iter(contents.iter().chain(&contents[..2])).to_bytes();
    let (body, _checksum) = summary.split_last_chunk::<8>().unwrap();
    seed("readers", &[&[FILE_NAMES.len() as u8, 0], body]);
}
