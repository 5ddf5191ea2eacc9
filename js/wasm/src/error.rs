//! Words an error for JavaScript's users, whose way out is neither a flag nor a cargo feature.

use syllabary::Error;

/// Writes three lines to `output`, and returns -1: the error's code as `js/src/errors.ts` lists it,
/// the shipped dictionary that has the missing model if one does, and the message.
#[cold]
pub fn report(error: &Error, output: &mut Vec<u8>) -> f64 {
    let code = match error {
        Error::UnknownMethod { .. } => "UNKNOWN_NAME",
        Error::NotADictionary | Error::DamagedDictionary { .. } => "BAD_DICTIONARY",
        Error::NotAFrame | Error::Damaged { .. } => "DAMAGED",
        Error::NewerVersion { .. } | Error::UnknownCode { .. } => "NEWER_VERSION",
        Error::MissingModel { .. } | Error::UnknownModel { .. } => "MISSING_MODEL",
        Error::TooLong { .. } => "TOO_LONG",
        Error::BadOption { .. } => "BAD_OPTION",
        // Nothing here reads or writes, so `Error::Io` is a refusal of memory.
        _ => "ABORTED",
    };
    let mut shipped = "";
    let message = match error {
        Error::UnknownModel {
            id,
            file: Some(file),
            ..
        } => {
            shipped = file.name();
            format!(
                "the data needs model {id} of {shipped}, which this package has only `balanced` \
                 of; load the whole file dictionaries/{shipped}/{shipped}.syld of Syllabary's \
                 source, and pass it in `dictionaries`"
            )
        }
        Error::UnknownModel { .. } => format!("{error}; pass its dictionary in `dictionaries`"),
        Error::MissingModel { method, .. } if !method.is_for_records() => format!(
            "the dictionary has no model for {method}; train one with syl-train train -m {method}"
        ),
        Error::TooLong { .. } => format!("{error}; if you trust the data, raise `maxLength`"),
        _ => error.to_string(),
    };
    *output = format!("{code}\n{shipped}\n{message}").into();
    -1.0
}
