//! Compresses, decompresses or tests one input.
//!
//! No input or output of the call is ever overwritten, and a source is removed only once its
//! output is safe on disk.

use std::collections::HashSet;
use std::fs::{self, Metadata};
use std::io::{self, BufRead, BufReader, IsTerminal};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};

use crate::arguments::{Arguments, Mode};
use crate::engine::Engine;
use crate::inputs::{EXTENSION, Input, is_compressed};
use crate::message::{ratio, say};
use crate::platform::{self, Identity};
use crate::progress::Progress;
use crate::sink::Sink;

const BUFFER_LEN: usize = 128 << 10;

pub struct Jobs<'a> {
    arguments: &'a Arguments,
    engine: &'a Engine,
    /// Every regular file that the call reads, under whatever name.
    sources: HashSet<Identity>,
    dictionaries: HashSet<Identity>,
    /// The files that the call has written so far.
    outputs: HashSet<Identity>,
}

impl<'a> Jobs<'a> {
    pub fn new(arguments: &'a Arguments, engine: &'a Engine, inputs: &[Input]) -> Self {
        let identify = |input: &Input| match input {
            Input::Standard => platform::stream_identity(io::stdin()),
            Input::File(path) => platform::identity(path),
        };
        let named = engine.dictionary_files().iter();
        let dictionaries: HashSet<_> = named.filter_map(|path| platform::identity(path)).collect();
        let mut sources = dictionaries.clone();
        sources.extend(inputs.iter().filter_map(identify));
        Self {
            arguments,
            engine,
            sources,
            dictionaries,
            outputs: HashSet::new(),
        }
    }

    pub fn run(&mut self, input: &Input) -> Result<()> {
        let arguments = self.arguments;
        let mode = arguments.mode();
        let (stream, source) = input.open()?;
        let mut sink = self.sink(input, source.is_some())?;
        ensure!(
            mode != Mode::Compress || !sink.is_terminal(),
            "compressed bytes are not written to a terminal; use -o or a pipe, or see --help"
        );

        let typed = input.path().is_none() && io::stdin().is_terminal();
        let shown = !arguments.quiet && !typed && !sink.is_terminal();
        let progress = Progress::new(input, source.as_ref().map(Metadata::len), shown);
        let mut reader = BufReader::with_capacity(BUFFER_LEN, progress.count(stream));
        if mode == Mode::Compress
            && !arguments.quiet
            && let Some(method) = self.engine.unaided_method()
            && let Some((name, language)) = Engine::passed_over(method, reader.fill_buf()?)
        {
            say(format_args!(
                "{input}: this seems to be {language}, whose {method} is not built in; \
                 -D {name} would be smaller, with {name}.syld on the search path"
            ));
        }
        match mode {
            Mode::Compress => self.engine.compress(reader, &mut sink)?,
            _ => self.engine.decompress(reader, &mut sink)?,
        }
        let (read, written) = (progress.finish(), sink.written());

        let outcome = match mode {
            Mode::Compress => format!("{written} bytes ({}) in {sink}", ratio(written, read)),
            Mode::Decompress => format!("{written} bytes in {sink}"),
            _ => format!("{written} bytes, intact"),
        };
        // Only now is it known which dictionaries the input needs.
        let in_use = self.engine.read_options().search_path.in_use();
        let in_use = in_use
            .iter()
            .filter_map(|path| platform::identity(path))
            .collect();
        ensure!(
            !holds(&in_use, sink.path().and_then(platform::identity)),
            "{sink} is a dictionary in use, which is never overwritten"
        );
        let on_disk = sink.commit(input.path(), source.as_ref(), arguments.rm)?;
        (self.outputs).extend(on_disk.as_deref().and_then(platform::identity));
        if arguments.verbose {
            say(format_args!("{input}: {read} -> {outcome}"));
        }
        let Some(path) = input.path().filter(|_| arguments.rm && mode != Mode::Test) else {
            return Ok(());
        };
        let reason = match source {
            _ if holds(&self.dictionaries, platform::identity(path)) => {
                "it is a dictionary that -D names"
            }
            Some(source) if on_disk.is_some() => return remove(path, &source),
            _ => "--rm works only from one regular file to another",
        };
        if !arguments.quiet {
            say(format_args!("{input}: kept, as {reason}"));
        }
        Ok(())
    }

    fn sink(&self, input: &Input, private: bool) -> Result<Sink> {
        let arguments = self.arguments;
        let path = match (&arguments.output, input.path()) {
            _ if arguments.mode() == Mode::Test => return Ok(Sink::nowhere()),
            (Some(path), _) if path.as_os_str() != "-" => path.clone(),
            (None, Some(source)) if !arguments.stdout => beside(source, arguments.mode())?,
            _ => return self.standard_output(),
        };
        let name = path.display();
        ensure!(
            !holds(&self.sources, platform::identity(&path)),
            "{name} is an input, which is never overwritten"
        );
        ensure!(
            !holds(&self.outputs, platform::identity(&path)),
            "{name} was just written from another input, and is never overwritten"
        );
        if arguments.output.is_some() {
            // A rename would replace the device, or the system's link to it.
            if platform::names_standard_output(&path) {
                return self.standard_output();
            }
            if platform::is_stream(&path) {
                return Sink::stream(&path);
            }
        }
        match fs::symlink_metadata(&path) {
            Ok(old) if old.is_dir() => bail!("{name} is a folder"),
            Ok(old) if !old.is_file() && (!old.is_symlink() || path.starts_with("/dev")) => {
                bail!("{name} is not a regular file; use -c")
            }
            Ok(_) if !arguments.force => bail!("{name} already exists; use -f to overwrite it"),
            _ => Sink::file(&path, private, arguments.force),
        }
    }

    fn standard_output(&self) -> Result<Sink> {
        ensure!(
            !holds(&self.sources, platform::stream_identity(io::stdout())),
            "standard output is an input, which is never overwritten"
        );
        Ok(Sink::standard())
    }
}

fn holds(files: &HashSet<Identity>, file: Option<Identity>) -> bool {
    file.is_some_and(|file| files.contains(&file))
}

/// The output's name, made from the source's.
fn beside(source: &Path, mode: Mode) -> Result<PathBuf> {
    if mode == Mode::Compress {
        return Ok(source.with_added_extension(EXTENSION));
    }
    ensure!(
        is_compressed(source),
        "does not end in .syl; name the output with -o, or use -c"
    );
    Ok(source.with_extension(""))
}

/// Removes a source, unless it has gained text that its output lacks.
fn remove(path: &Path, before: &Metadata) -> Result<()> {
    let now = fs::metadata(path)?;
    ensure!(
        (now.len(), now.modified().ok()) == (before.len(), before.modified().ok()),
        "it changed while it was read, so it is kept"
    );
    fs::remove_file(path).context("cannot remove it")
}
