//! Dictionaries: built in, read, copied or borrowed.

use std::ffi::{CString, c_char, c_void};
use std::mem::MaybeUninit;
use std::ptr;

use syllabary::Dictionary;

use crate::arguments::{Array, Text, given, place};
use crate::status::{Failure, c_string, call, free, syl_status};

/// The models trained on one language or one kind of record. It never changes, and any number of
/// threads may use it at once.
pub struct syl_dictionary {
    pub(crate) inner: Dictionary,
    /// Its bytes are the caller's.
    pub(crate) is_borrowed: bool,
    name: Option<CString>,
}

impl syl_dictionary {
    pub(crate) fn new(inner: Dictionary) -> Box<Self> {
        Box::new(Self {
            name: inner.name().map(c_string),
            is_borrowed: false,
            inner,
        })
    }
}

/// Gets a built-in dictionary, such as "en", "es" or "cs-2". A name means the same models in every
/// release. All have "balanced"; most have the other methods only in their .syld file.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn syl_dictionary_builtin(
    name: *const c_char,
    dictionary: Option<&mut MaybeUninit<Option<Box<syl_dictionary>>>>,
) -> syl_status {
    call(|| {
        let dictionary = place(dictionary, "dictionary")?;
        // SAFETY: the header's rule for strings.
        let name = unsafe { Text::new(name, "name") }?.utf8()?;
        *dictionary = Some(syl_dictionary::new(Dictionary::builtin(name)?));
        Ok(())
    })
}

/// Gets the built-in dictionary that suits a text best. A record does not name its dictionary, so
/// store what syl_dictionary_name gives beside it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn syl_dictionary_choose(
    text: *const c_void,
    text_len: usize,
    dictionary: Option<&mut MaybeUninit<Option<Box<syl_dictionary>>>>,
) -> syl_status {
    call(|| {
        let dictionary = place(dictionary, "dictionary")?;
        // SAFETY: the header's rule for buffers.
        let text = unsafe { Array::new(text.cast::<u8>(), text_len, "text")?.input() };
        *dictionary = Some(syl_dictionary::new(Dictionary::choose(text, &[])?));
        Ok(())
    })
}

/// Reads a .syld file, and verifies its checksum. On Windows the path is in UTF-8.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn syl_dictionary_open(
    path: *const c_char,
    dictionary: Option<&mut MaybeUninit<Option<Box<syl_dictionary>>>>,
) -> syl_status {
    call(|| {
        let dictionary = place(dictionary, "dictionary")?;
        // SAFETY: the header's rule for strings.
        let path = unsafe { Text::new(path, "path") }?.path()?;
        let at_path = |error| Failure::from(error).about(format_args!("cannot open {path:?}"));
        let opened = Dictionary::open(path).map_err(at_path)?;
        *dictionary = Some(syl_dictionary::new(opened));
        Ok(())
    })
}

/// Copies the bytes of a .syld file, and verifies their checksum.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn syl_dictionary_from_bytes(
    data: *const c_void,
    len: usize,
    dictionary: Option<&mut MaybeUninit<Option<Box<syl_dictionary>>>>,
) -> syl_status {
    call(|| {
        let dictionary = place(dictionary, "dictionary")?;
        // SAFETY: the header's rule for buffers.
        let data = unsafe { Array::new(data.cast::<u8>(), len, "data")?.input() };
        *dictionary = Some(syl_dictionary::new(Dictionary::from_bytes(data)?));
        Ok(())
    })
}

/// As syl_dictionary_from_bytes, but without the copy: for bytes that are embedded or mapped. They
/// must stay as they are until the dictionary is freed, and so is each encoder and decoder that it
/// was added to. A codec does not need them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn syl_dictionary_borrow(
    data: *const c_void,
    len: usize,
    dictionary: Option<&mut MaybeUninit<Option<Box<syl_dictionary>>>>,
) -> syl_status {
    call(|| {
        let dictionary = place(dictionary, "dictionary")?;
        // SAFETY: the caller keeps the bytes for as long as a handle holds the dictionary. Nothing
        // else holds it: an encoder's threads, which may outlive their handle, get a copy.
        let data = unsafe { Array::new(data.cast::<u8>(), len, "data")?.input() };
        let borrowed = syl_dictionary::new(Dictionary::from_static(data)?);
        dictionary.insert(borrowed).is_borrowed = true;
        Ok(())
    })
}

/// Gives the full name of a built-in dictionary, such as "es-1", and NULL for any other. The string
/// is valid until the dictionary is freed.
#[unsafe(no_mangle)]
pub extern "C" fn syl_dictionary_name(
    dictionary: Option<&syl_dictionary>,
    name: Option<&mut MaybeUninit<*const c_char>>,
) -> syl_status {
    call(|| {
        let name = place(name, "name")?;
        let known = given(dictionary, "dictionary")?.name.as_deref();
        *name = known.map_or(ptr::null(), |known| known.as_ptr());
        Ok(())
    })
}

/// Gives the bytes of the dictionary's .syld file. They are valid until the dictionary is freed.
#[unsafe(no_mangle)]
pub extern "C" fn syl_dictionary_bytes(
    dictionary: Option<&syl_dictionary>,
    data: Option<&mut MaybeUninit<*const c_void>>,
    len: Option<&mut MaybeUninit<usize>>,
) -> syl_status {
    call(|| {
        let (data, len) = (place(data, "data"), place(len, "len"));
        let (data, len) = (data?, len?);
        let bytes = given(dictionary, "dictionary")?.inner.as_bytes();
        (*data, *len) = (bytes.as_ptr().cast(), bytes.len());
        Ok(())
    })
}

/// Writes the dictionary's .syld file, whole or not at all. An earlier file keeps its permissions.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn syl_dictionary_save(
    dictionary: Option<&syl_dictionary>,
    path: *const c_char,
) -> syl_status {
    call(|| {
        let dictionary = given(dictionary, "dictionary")?;
        // SAFETY: the header's rule for strings.
        let path = unsafe { Text::new(path, "path") }?.path()?;
        let at_path = |error| Failure::from(error).about(format_args!("cannot save {path:?}"));
        dictionary.inner.save(path).map_err(at_path)
    })
}

/// Frees a dictionary. Its codecs, encoders and decoders keep working.
#[unsafe(no_mangle)]
pub extern "C" fn syl_dictionary_free(dictionary: Option<Box<syl_dictionary>>) {
    free(dictionary);
}
