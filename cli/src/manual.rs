//! The man page. Its flags come from the command line's own definition.

use std::io;

use clap::CommandFactory;
use clap_mangen::Man;
use clap_mangen::roff::{Roff, bold, roman};

use crate::arguments::{Arguments, EXAMPLES, EXIT_STATUS, METHODS, SEARCH_PATH};

const DESCRIPTION: [&str; 5] = [
    "syl compresses each FILE to FILE.syl, and keeps FILE. With no FILE it works from standard \
     input to standard output. It takes any bytes, and gives back exactly those.",
    "For each block it picks a dictionary and a method, and records the choice. So -d needs no \
     other flag, unless the dictionary was a file that is not on the search path: then name it \
     again with -D.",
    "A record from --raw names neither its dictionary nor its method, so give -d the same -D and \
     -m. With no -m, both use structured if the dictionary has it, and else balanced.",
    "An output appears whole or not at all, with its source's mode and times. Nothing is \
     overwritten without -f, and an input never is.",
    "A damaged file is refused at its first bad block. --salvage writes every block that verifies, \
     lists the gaps, and ends with status 1 if there are any.",
];

pub fn page() -> io::Result<Vec<u8>> {
    let (man, mut page) = (Man::new(Arguments::command()), Vec::new());
    man.render_title(&mut page)?;
    man.render_name_section(&mut page)?;
    section("SYNOPSIS", &["syl [OPTIONS] [FILE]..."]).to_writer(&mut page)?;
    section("DESCRIPTION", &DESCRIPTION).to_writer(&mut page)?;
    examples().to_writer(&mut page)?;
    man.render_options_section(&mut page)?;
    section("METHODS", &[METHODS]).to_writer(&mut page)?;
    section("SEARCH PATH", &[SEARCH_PATH]).to_writer(&mut page)?;
    section("EXIT STATUS", &[EXIT_STATUS]).to_writer(&mut page)?;
    section("SEE ALSO", &["syl-train --help, gzip(1), zstd(1)"]).to_writer(&mut page)?;
    Ok(page)
}

fn section(heading: &str, paragraphs: &[&str]) -> Roff {
    let mut roff = Roff::new();
    roff.control("SH", [heading]);
    for (index, &paragraph) in paragraphs.iter().enumerate() {
        if index > 0 {
            roff.control("PP", []);
        }
        roff.text([roman(paragraph)]);
    }
    roff
}

fn examples() -> Roff {
    let mut roff = section("EXAMPLES", &[]);
    for (command, effect) in EXAMPLES {
        (roff.control("TP", []).text([bold(command)])).text([roman(effect)]);
    }
    roff
}
