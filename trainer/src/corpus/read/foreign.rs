//! Recognises formats that hold text but are not supported, such as Parquet. The message names the
//! format, and a way to extract its text.
//!
//! They are recognised by their signatures, since many consist mostly of text and would be mistaken
//! for plain text.

use std::io;

use super::{Notes, format};

pub(super) struct Foreign {
    /// Such as "a Parquet file".
    one: &'static str,
    several: &'static str,
    advice: &'static str,
}

const PARQUET: Foreign = Foreign {
    one: "a Parquet file",
    several: "Parquet files",
    advice: "export the rows, as with duckdb -c \"COPY (FROM 'FILE') TO 'rows.jsonl'\", \
             or give a column to syllabary.train in Python",
};
const SQLITE: Foreign = Foreign {
    one: "an SQLite database",
    several: "SQLite databases",
    advice: "export the rows, as with sqlite3 -json FILE 'SELECT * FROM name' > rows.json",
};
const SPREADSHEET: Foreign = Foreign {
    one: "a spreadsheet (xlsx, xls or ods)",
    several: "spreadsheets (xlsx, xls or ods)",
    advice: "save the sheet as CSV, as with soffice --convert-to csv FILE",
};
const DOCUMENT: Foreign = Foreign {
    one: "an office document",
    several: "office documents",
    advice: "save it as plain text or CSV",
};
const ARROW: Foreign = Foreign {
    one: "an Arrow file",
    several: "Arrow files",
    advice: "export the rows as JSON Lines, or give a column to syllabary.train in Python",
};
const AVRO: Foreign = Foreign {
    one: "an Avro file",
    several: "Avro files",
    advice: "export the rows, as with avro-tools tojson FILE > rows.jsonl",
};
const PDF: Foreign = Foreign {
    one: "a PDF file",
    several: "PDF files",
    advice: "extract the text, as with pdftotext FILE",
};
const LZ4: Foreign = Foreign {
    one: "an LZ4 file",
    several: "LZ4 files",
    advice: "unpack it with lz4 -d",
};
const TAR: Foreign = archive("a tar archive", "tar archives");
const ZIP: Foreign = archive("a zip archive", "zip archives");
const SEVEN_ZIP: Foreign = archive("a 7z archive", "7z archives");

const fn archive(one: &'static str, several: &'static str) -> Foreign {
    let advice = "unpack it, and name the folder";
    Foreign {
        one,
        several,
        advice,
    }
}

pub(super) fn recognise(name: &str, head: &[u8]) -> Option<Foreign> {
    let holds = |part: &[u8]| head.windows(part.len()).any(|window| window == part);
    let is_sheet = || {
        matches!(
            format::extension(name).as_deref(),
            Some("xlsx" | "xlsm" | "xls" | "ods")
        ) || holds(b"xl/workbook")
            || holds(b"xl/worksheets/")
            || holds(b"opendocument.spreadsheet")
    };
    let starts = |signature: &[u8]| head.starts_with(signature);
    let (zip, compound) = (
        starts(b"PK\x03\x04"),
        starts(b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"),
    );
    let is_document = || holds(b"word/document") || holds(b"opendocument");
    let is_tar = head.get(257..262) == Some(b"ustar") && head[..257].contains(&0);
    let kinds = [
        // Text may start with these four letters too.
        (
            starts(b"PAR1\x15") || (starts(b"PAR1") && head.contains(&0)),
            PARQUET,
        ),
        (starts(b"SQLite format 3\0"), SQLITE),
        ((zip || compound) && is_sheet(), SPREADSHEET),
        (compound || (zip && is_document()), DOCUMENT),
        (zip, ZIP),
        (starts(b"ARROW1\0\0"), ARROW),
        (starts(b"Obj\x01"), AVRO),
        (starts(b"%PDF-"), PDF),
        (starts(b"\x04\x22\x4d\x18"), LZ4),
        (starts(b"7z\xbc\xaf\x27\x1c"), SEVEN_ZIP),
        (is_tar, TAR),
    ];
    (kinds.into_iter()).find_map(|(found, kind)| found.then_some(kind))
}

impl Foreign {
    /// Skips a file of a folder, and refuses one that the user has named.
    pub fn turn_away(self, name: &str, in_folder: bool, notes: &mut Notes) -> io::Result<()> {
        if !in_folder {
            let (one, advice) = (self.one, self.advice);
            return Err(io::Error::other(format!("this is {one}; {advice}")));
        }
        let what = format!("{} skipped", self.several);
        notes.add_with_advice(&what, name, Some(self.advice));
        Ok(())
    }
}
