//! Compresses, decompresses or tests one input.
//!
//! No input or output of the call is ever overwritten, and a source is removed only once its
//! output is safe on disk.

use std::collections::HashSet;
use std::fs::{self, File, Metadata};
use std::io::{self, BufRead, BufReader, IsTerminal};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use syllabary::save;

use crate::arguments::{Arguments, Mode};
use crate::engine::Engine;
use crate::head::Head;
use crate::inputs::Input;
use crate::message::{self, ratio, say};
use crate::platform::{self, Descriptor, Identity};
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

    /// Tells whether all of the input was done. Only `--salvage` succeeds with less.
    pub fn run(&mut self, input: &Input) -> Result<bool> {
        let arguments = self.arguments;
        let mode = arguments.mode();
        let (mut stream, source) = input.open()?;
        let mut head = Head::Frame;
        if mode != Mode::Compress && !arguments.raw {
            let (found, whole) = Head::of(stream)?;
            (head, stream) = (found, Box::new(whole));
        }
        let sink = self.sink(input, source.is_some());
        let copies =
            arguments.force && !arguments.salvage && sink.as_ref().is_ok_and(Sink::is_standard);
        // What is salvaged may have anything before its frames.
        if !copies && !arguments.salvage {
            head.refuse_known()?;
        }
        let mut sink = sink?;
        ensure!(
            mode != Mode::Compress || !sink.is_terminal(),
            "compressed bytes are not written to a terminal; use -o or a pipe, or see --help"
        );

        let typed = input.path().is_none() && io::stdin().is_terminal();
        let shown = !arguments.quiet && !arguments.no_progress && !typed && !sink.is_terminal();
        let progress = Progress::new(input, source.as_ref().map(Metadata::len), shown);
        let mut reader = BufReader::with_capacity(BUFFER_LEN, progress.count(stream));
        let mut gaps = 0;
        if mode == Mode::Compress {
            self.advise(input, &mut reader)?;
            self.engine.compress(reader, &mut sink)?;
        } else if arguments.salvage {
            self.engine.salvage(reader, &mut sink, |gap| {
                gaps += 1;
                progress.pause(|| message::list_gap(input, &gap, arguments));
            })?;
        } else if copies && !matches!(head, Head::Frame) {
            self.engine.pass_through(reader, &mut sink)?;
        } else {
            self.engine.decompress(reader, &mut sink)?;
        }
        let (read, written) = (progress.finish(), sink.written());
        if gaps > 0 && written == 0 {
            head.refuse_known()?;
            bail!("nothing could be recovered");
        }

        let outcome = match mode {
            Mode::Compress => format!("{written} bytes ({}) in {sink}", ratio(written, read)),
            Mode::Decompress => format!("{written} bytes in {sink}"),
            _ if gaps > 0 => format!("{written} bytes, and wrote none"),
            _ => format!("{written} bytes, intact"),
        };
        let on_disk = self.commit(sink, input, source.as_ref())?;
        if gaps > 0 {
            let kept = if arguments.rm {
                "; the source is kept"
            } else {
                ""
            };
            say(format_args!("{input}: recovered {outcome}{kept}"));
            return Ok(false);
        }
        if arguments.verbose {
            say(format_args!("{input}: {read} -> {outcome}"));
        }
        if let Some(path) = input.path().filter(|_| arguments.rm && mode != Mode::Test) {
            self.remove(path, source.zip(on_disk))?;
        }
        Ok(true)
    }

    /// Says so if a dictionary that is not embedded would suit the input better.
    fn advise(&self, input: &Input, reader: &mut impl BufRead) -> io::Result<()> {
        if !self.arguments.quiet
            && let Some(method) = self.engine.unaided_method()
            && let Some((name, language)) = Engine::passed_over(method, reader.fill_buf()?)
        {
            say(format_args!(
                "{input}: this seems to be {language}, whose {method} is not built in; \
                 -D {name} would be smaller, with {name}.syld on the search path"
            ));
        }
        Ok(())
    }

    /// Puts the output in place, and gives its path if it is a file.
    fn commit(
        &mut self,
        sink: Sink,
        input: &Input,
        source: Option<&Metadata>,
    ) -> Result<Option<PathBuf>> {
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
        let on_disk = sink.commit(input.path(), source)?;
        (self.outputs).extend(on_disk.as_deref().and_then(platform::identity));
        Ok(on_disk)
    }

    /// Removes a source for `--rm`. `files` has how it was and its output, if both are regular files.
    fn remove(&self, path: &Path, files: Option<(Metadata, PathBuf)>) -> Result<()> {
        let reason = match files {
            _ if holds(&self.dictionaries, platform::identity(path)) => {
                "it is a dictionary that -D names"
            }
            Some((before, output)) => {
                return remove_for(path, &before, &output).with_context(|| {
                    format!("{} was written, but the source is kept", output.display())
                });
            }
            None => "--rm works only from one regular file to another",
        };
        if !self.arguments.quiet {
            say(format_args!("{}: kept, as {reason}", path.display()));
        }
        Ok(())
    }

    fn sink(&self, input: &Input, private: bool) -> Result<Sink> {
        let arguments = self.arguments;
        let path = match (&arguments.output, input.path()) {
            _ if arguments.mode() == Mode::Test => return Ok(Sink::nowhere()),
            (Some(path), _) if path.as_os_str() != "-" => path.clone(),
            (None, Some(source)) if !arguments.stdout => beside(source, arguments)?,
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
            match platform::descriptor(&path) {
                Some(Descriptor::StandardOutput) => return self.standard_output(),
                Some(Descriptor::Own(file)) => return Sink::stream(&path, file),
                None if !platform::is_stream(&path) => {}
                _ => return Sink::stream(&path, File::options().append(true).open(&path)),
            }
        }
        match fs::symlink_metadata(&path) {
            Ok(old) if old.is_dir() => bail!("{name} is a folder"),
            Ok(old) if !old.is_file() && (!old.is_symlink() || path.starts_with("/dev")) => {
                bail!("{name} is not a regular file; use -c")
            }
            Ok(_) if !arguments.force => bail!("{name} already exists; use -f to overwrite it"),
            _ => Sink::file(&path, private, arguments),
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
fn beside(source: &Path, arguments: &Arguments) -> Result<PathBuf> {
    let suffix = &arguments.suffix;
    if arguments.mode() == Mode::Compress {
        return Ok(suffix.add_to(source));
    }
    suffix.remove_from(source).with_context(|| {
        format!(
            "does not end in {}; name the output with -o, or use -c",
            suffix.as_str()
        )
    })
}

/// Removes a source once `output` would survive a crash, unless it has gained text that that lacks.
fn remove_for(path: &Path, before: &Metadata, output: &Path) -> Result<()> {
    save::sync_folder_of(output).context("the output's folder cannot be synced to disk")?;
    let now = fs::metadata(path)?;
    ensure!(
        (now.len(), now.modified().ok()) == (before.len(), before.modified().ok()),
        "it changed while it was read"
    );
    fs::remove_file(path).context("cannot remove it")
}
