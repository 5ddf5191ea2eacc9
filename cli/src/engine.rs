//! Turns one stream into another, as frames or as a raw record.

use std::io::{self, BufRead, Read, Write};
use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use syllabary::frame::{Gap, ReadOptions, Reader, WriteOptions, Writer, salvage, summarize};
use syllabary::{Codec, Dictionary, Method, SearchPath};

use crate::arguments::{Arguments, Mode};
use crate::feed::feed;
use crate::message::too_long;

const RAW_MAX_OUTPUT: u64 = 1 << 30;
/// How much of a text's start is enough to tell its language.
const HEAD_LEN: usize = 4 << 10;
const FRAME_OVERHEAD: usize = 16;

pub struct Engine {
    /// Present with `--raw`.
    raw: Option<Codec>,
    write: WriteOptions,
    read: ReadOptions,
    flush: Option<Duration>,
    /// The files of the dictionaries that `-D` names.
    files: Vec<PathBuf>,
}

impl Engine {
    /// Fails once, before any file is touched, if the dictionaries cannot serve the call.
    pub fn new(arguments: &Arguments, path: &SearchPath) -> Result<Self> {
        let (mut dictionaries, mut files) = (Vec::new(), Vec::new());
        for name in &arguments.dictionaries {
            let found = path
                .find(name)
                .with_context(|| name.display().to_string())?;
            dictionaries.push(found.dictionary);
            files.extend(found.file);
        }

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
            let codec = dictionary
                .codec(method)
                .map_err(|error| path.explain(error))?;
            raw = Some(codec.with_effort(effort));
        } else if arguments.mode() == Mode::Compress {
            Writer::with_options(io::sink(), &write).map_err(|error| path.explain(error))?;
        }

        let mut read = ReadOptions::default();
        read.max_len = arguments.max_output;
        read.threads = write.threads;
        read.dictionaries = dictionaries;
        read.search_path = path.clone();
        Ok(Self {
            raw,
            write,
            read,
            flush: arguments.flush,
            files,
        })
    }

    pub fn read_options(&self) -> &ReadOptions {
        &self.read
    }

    pub fn dictionary_files(&self) -> &[PathBuf] {
        &self.files
    }

    /// The name and the language of a built-in dictionary that suits the text that starts with
    /// `head`, if no dictionary of that language is embedded with `method`.
    pub fn passed_over(method: Method, head: &[u8]) -> Option<(&'static str, &'static str)> {
        let head = &head[..head.len().min(HEAD_LEN)];
        // A frame, and not `Dictionary::choose`, since the text may need converting.
        let mut options = WriteOptions::default();
        (options.method, options.threads) = (Some(Method::BALANCED), 1);
        let mut writer = Writer::with_options(Vec::new(), &options).ok()?;
        let frame = writer.write_all(head).and_then(|()| writer.finish()).ok()?;
        let summary = summarize(&frame[..], &ReadOptions::default()).ok()?;
        let suited = Dictionary::builtin(summary.methods.first()?.1?.shipped_in()?).ok()?;
        let is_served = Dictionary::all_builtins()
            .any(|(_, one)| one.language() == suited.language() && one.model_id(method).is_some());
        // Any text suits some dictionary best, but only one in its language shrinks this much.
        let shrinks = 5 * frame.len().saturating_sub(FRAME_OVERHEAD) < 2 * head.len();
        (suited.name().zip(suited.language())).filter(|_| shrinks && !is_served)
    }

    /// The method of a frame, if it is named with no dictionary and some built-in one lacks it.
    pub fn unaided_method(&self) -> Option<Method> {
        let is_lacked = |&method: &Method| {
            Dictionary::all_builtins().any(|(_, one)| one.model_id(method).is_none())
        };
        let is_unaided = self.raw.is_none() && self.write.dictionaries.is_empty();
        self.write.method.filter(|_| is_unaided).filter(is_lacked)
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

    pub fn salvage(
        &self,
        input: impl Read,
        output: &mut impl Write,
        on_gap: impl FnMut(Gap),
    ) -> Result<()> {
        // A closed pipe is known by its type.
        salvage(input, output, &self.read, on_gap).map_err(|error| io::Error::from(error).into())
    }

    /// Copies what is not compressed, within the limit on the output.
    pub fn pass_through(&self, input: impl BufRead, output: &mut impl Write) -> Result<()> {
        let max_len = self.read.max_len.unwrap_or(u64::MAX);
        let mut allowed = input.take(max_len);
        pump(&mut allowed, output)?;
        ensure!(
            allowed.limit() > 0 || allowed.into_inner().fill_buf()?.is_empty(),
            too_long(max_len.try_into().unwrap_or(usize::MAX))
        );
        Ok(())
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
