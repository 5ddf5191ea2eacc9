//! Turns one stream into another, as frames or as a raw record.

use std::io::{self, BufRead, Read, Write};
use std::path::Path;
use std::time::Duration;

use anyhow::{Context, Result, anyhow, bail};
use syllabary::frame::{ReadOptions, Reader, WriteOptions, Writer};
use syllabary::{Codec, Dictionary, Error, Method};

use crate::arguments::{Arguments, Mode};
use crate::feed::feed;
use crate::message::too_long;

const RAW_MAX_OUTPUT: u64 = 1 << 30;

pub struct Engine {
    /// Present with `--raw`.
    raw: Option<Codec>,
    write: WriteOptions,
    read: ReadOptions,
    flush: Option<Duration>,
}

impl Engine {
    /// Fails once, before any file is touched, if the dictionaries cannot serve the call.
    pub fn new(arguments: &Arguments) -> Result<Self> {
        let named = arguments.dictionaries.iter();
        let dictionaries: Vec<_> = named.map(|name| dictionary(name)).collect::<Result<_>>()?;

        let mut write = WriteOptions::default();
        write.method = arguments.method();
        write.level = arguments.level.0.unwrap_or(write.level);
        write.effort = arguments.effort;
        write.threads = arguments.threads.into();
        write.dictionaries.clone_from(&dictionaries);

        let mut raw = None;
        if arguments.raw {
            // A raw record names neither its dictionary nor its method, so these defaults must
            // never change.
            let given = dictionaries.first().cloned();
            let dictionary = given.map_or_else(|| Dictionary::builtin("en-1"), Ok)?;
            let structured = (dictionary.methods()).find(|&method| method == Method::STRUCTURED);
            let method = write.method.or(structured).unwrap_or(Method::BALANCED);
            let effort = write.effort.unwrap_or_default();
            raw = Some(dictionary.codec(method)?.with_effort(effort));
        } else if arguments.mode() == Mode::Compress {
            Writer::with_options(io::sink(), &write)?;
        }

        let mut read = ReadOptions::default();
        read.max_len = arguments.max_output;
        read.threads = write.threads;
        read.dictionaries = dictionaries;
        Ok(Self {
            raw,
            write,
            read,
            flush: arguments.flush,
        })
    }

    pub fn dictionaries(&self) -> &[Dictionary] {
        &self.read.dictionaries
    }

    pub fn compress(
        &self,
        mut input: impl BufRead + Send + 'static,
        output: &mut impl Write,
    ) -> Result<()> {
        if let Some(codec) = &self.raw {
            let mut text = Vec::new();
            input.read_to_end(&mut text)?;
            output.write_all(&codec.compress(text))?;
        } else {
            let mut writer = Writer::with_options(&mut *output, &self.write)?;
            if self.write.threads == 1 && self.flush.is_none() {
                // No block can finish or need flushing during a read, so no input thread is needed.
                pump(&mut input, &mut writer)?;
            } else {
                feed(input, &mut writer, self.flush)?;
            }
            writer.finish()?;
        }
        Ok(output.flush()?)
    }

    pub fn decompress(
        &self,
        input: impl BufRead + Send + 'static,
        output: &mut impl Write,
    ) -> Result<()> {
        if let Some(codec) = &self.raw {
            let max_len = self.read.max_len.unwrap_or(RAW_MAX_OUTPUT);
            let max_len = max_len.try_into().unwrap_or(usize::MAX);
            // A longer record cannot decode within the limit, so even an endless input is cut off
            // here.
            let longest = codec.max_compressed_len(max_len) as u64;
            let mut packed = Vec::new();
            (input.take(longest.saturating_add(1))).read_to_end(&mut packed)?;
            if packed.len() as u64 > longest {
                bail!(too_long(max_len));
            }
            output.write_all(&codec.decompress(&packed, max_len)?)?;
        } else {
            pump(&mut Reader::with_input_thread(input, &self.read)?, output)?;
        }
        Ok(output.flush()?)
    }
}

/// Like `io::copy`, but in pieces as large as the input holds.
fn pump(input: &mut impl BufRead, output: &mut impl Write) -> io::Result<()> {
    loop {
        let len = match input.fill_buf() {
            Ok([]) => return Ok(()),
            Ok(bytes) => output.write_all(bytes).map(|()| bytes.len())?,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => 0,
            Err(error) => return Err(error),
        };
        input.consume(len);
    }
}

/// A built-in name wins over a file of that name, which `./en` still reaches.
fn dictionary(name: &Path) -> Result<Dictionary> {
    if let Some(Ok(builtin)) = name.to_str().map(Dictionary::builtin) {
        return Ok(builtin);
    }
    match Dictionary::open(name) {
        Err(Error::Io(error)) if error.kind() == io::ErrorKind::NotFound => {
            let names: Vec<_> = Dictionary::builtins().map(|(name, _)| name).collect();
            let names = names.join(", ");
            Err(anyhow!(
                "no such file, and the built-in dictionaries are {names}"
            ))
        }
        other => other.map_err(anyhow::Error::from),
    }
    .with_context(|| name.display().to_string())
}
