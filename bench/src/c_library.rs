//! A call for each record through the shared C library, beside the Rust library's fastest single
//! calls: those that append to a vector.

#![allow(unsafe_code)]

use std::ffi::{CString, c_char, c_int, c_void};
use std::path::{Path, PathBuf};
use std::ptr;

use anyhow::{Context, Result, ensure};
use libloading::Library;
use syllabary::{Dictionary, Method};

use crate::contestant::{Batches, Compressor, Contestant};
use crate::records::sets::{self, Set};
use crate::subject::{self, Subject};
use crate::table::{Table, figure};
use crate::{corpus, race};

/// Each side has tables of its own, and where they land in memory moves its speed by a tenth. So a
/// row is the race with the median ratio, out of this many.
const RACES: usize = 9;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    subject: Subject,
    /// The libsyllabary.so that capi/install has installed
    #[arg(long, value_name = "FILE")]
    library: PathBuf,
    /// A size class of dev/
    #[arg(long, value_name = "CLASS", default_value = "100b-1kb")]
    class: String,
    /// Also measure structured, on these sets of records or the sets in these folders
    #[arg(long, value_name = "FOLDER", num_args = 1..)]
    records: Vec<PathBuf>,
    /// Turns that each contestant gets in each race
    #[arg(long, value_name = "N", default_value_t = 15)]
    rounds: usize,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let path = &arguments.library;
    let api = Api::load(path).with_context(|| path.display().to_string())?;
    let mut table = Table::new(&[
        "Method",
        "Text",
        "Compress, Rust",
        "C",
        "C as % of Rust",
        "Decompress, Rust",
        "C",
        "C as % of Rust",
    ]);
    let mut measure = |dictionary: &Dictionary, method: Method, name: &str, texts: &[Vec<u8>]| {
        let race = |_| race_once(api, dictionary, method, texts, arguments.rounds);
        let races = (0..RACES).map(race).collect::<Result<Vec<_>>>()?;
        let cells = |direction: usize| {
            let mut pairs = Vec::from_iter(races.iter().map(|race| race[direction]));
            pairs.sort_by(|one, other| (one.1 / one.0).total_cmp(&(other.1 / other.0)));
            let (rust, c) = pairs[RACES / 2];
            [figure(rust), figure(c), format!("{:.0}%", 100.0 * c / rust)]
        };
        let names = [method.to_string(), name.into()];
        table.row(names.into_iter().chain((0..2).flat_map(cells)));
        anyhow::Ok(())
    };

    let (dictionary, methods) = arguments.subject.load("fast,balanced,best")?;
    let texts = corpus::dev(&arguments.subject.language, &arguments.class, None)?;
    for method in methods {
        measure(&dictionary, method, &arguments.class, &texts)?;
    }
    for folder in sets::folders(&arguments.records)? {
        let set = Set::read(&folder, false)?;
        let mut options = subject::options(None, &[Method::STRUCTURED]);
        options.records = true;
        let dictionary = subject::train_with(set.train, &options)?;
        measure(&dictionary, Method::STRUCTURED, &set.name, &set.measured)?;
    }
    println!("{table}");
    Ok(())
}

/// Rust's speed and that of C, compressing and then decompressing, with newly prepared models.
fn race_once(
    api: Api,
    dictionary: &Dictionary,
    method: Method,
    texts: &[Vec<u8>],
    rounds: usize,
) -> Result<[(f64, f64); 2]> {
    let dictionary = Dictionary::from_bytes(dictionary.as_bytes())?;
    let mut rust = Contestant::method(&dictionary, method)?;
    rust.batches = Batches::Absent;
    let c = Contestant::plain("C", move || api.codec(&dictionary, method));
    let contestants = [rust, c];
    let scores = race::run(&contestants, texts, 1, rounds)?;
    ensure!(scores[0].compressed == scores[1].compressed, "sizes differ");
    let (rust, c) = (scores[0].single, scores[1].single);
    Ok([(rust.compress, c.compress), (rust.decompress, c.decompress)])
}

type Handle = *mut c_void;
type Convert = unsafe extern "C" fn(Handle, *const u8, usize, *mut u8, usize, *mut usize) -> c_int;

/// The functions of a library that stays loaded.
#[derive(Clone, Copy)]
struct Api {
    from_bytes: unsafe extern "C" fn(*const u8, usize, *mut Handle) -> c_int,
    codec_new: unsafe extern "C" fn(Handle, *const c_char, *mut Handle) -> c_int,
    compress: Convert,
    decompress: Convert,
}

impl Api {
    fn load(path: &Path) -> Result<Self> {
        // SAFETY: the user vouches that this is our library, whose header gives these types.
        unsafe {
            let library = Box::leak(Box::new(Library::new(path)?));
            Ok(Self {
                from_bytes: *library.get("syl_dictionary_from_bytes")?,
                codec_new: *library.get("syl_codec_new")?,
                compress: *library.get("syl_compress")?,
                decompress: *library.get("syl_decompress")?,
            })
        }
    }

    /// The handles last until the benchmark ends.
    fn codec(self, dictionary: &Dictionary, method: Method) -> Result<Codec> {
        let (bytes, name) = (dictionary.as_bytes(), CString::new(method.to_string())?);
        let (mut dictionary, mut handle) = (ptr::null_mut(), ptr::null_mut());
        // SAFETY: each pointer is valid for its length.
        unsafe {
            check((self.from_bytes)(
                bytes.as_ptr(),
                bytes.len(),
                &mut dictionary,
            ))?;
            check((self.codec_new)(dictionary, name.as_ptr(), &mut handle))?;
        }
        Ok(Codec { api: self, handle })
    }
}

#[inline]
fn check(status: c_int) -> Result<()> {
    ensure!(status == 0, "the C library gives the status {status}");
    Ok(())
}

struct Codec {
    api: Api,
    handle: Handle,
}

// SAFETY: the header lets any thread use a codec.
unsafe impl Send for Codec {}

impl Codec {
    /// Has `convert` write to the spare room of `out`, as a C program would fill one large buffer.
    #[inline]
    fn append(&self, convert: Convert, input: &[u8], out: &mut Vec<u8>) -> Result<()> {
        let (room, mut written) = (out.spare_capacity_mut(), 0);
        let (start, capacity) = (room.as_mut_ptr().cast(), room.len());
        // SAFETY: each pointer is valid for its length, and the call initialises `written` bytes.
        unsafe {
            let (from, len) = (input.as_ptr(), input.len());
            check(convert(
                self.handle,
                from,
                len,
                start,
                capacity,
                &mut written,
            ))?;
            out.set_len(out.len() + written);
        }
        Ok(())
    }
}

impl Compressor for Codec {
    fn compress(&mut self, text: &[u8], out: &mut Vec<u8>) -> Result<()> {
        out.reserve(text.len() + 2);
        self.append(self.api.compress, text, out)
    }

    fn decompress(&mut self, packed: &[u8], out: &mut Vec<u8>) -> Result<()> {
        self.append(self.api.decompress, packed, out)
    }
}
