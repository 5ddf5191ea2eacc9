//! Joins Vietnamese vowels to their tone marks, and parts them again.
//!
//! Windows-1258 has no room for most vowels with a tone, and writes the mark as a character of its
//! own. Models are trained on the joined form. The table is part of the frame format.

/// Grave, acute, tilde, hook above and dot below.
const TONES: [char; 5] = ['\u{300}', '\u{301}', '\u{303}', '\u{309}', '\u{323}'];

/// Each vowel, and then its form with each tone.
static VOWELS: [[char; 6]; 24] = [
    ['A', 'À', 'Á', 'Ã', 'Ả', 'Ạ'],
    ['E', 'È', 'É', 'Ẽ', 'Ẻ', 'Ẹ'],
    ['I', 'Ì', 'Í', 'Ĩ', 'Ỉ', 'Ị'],
    ['O', 'Ò', 'Ó', 'Õ', 'Ỏ', 'Ọ'],
    ['U', 'Ù', 'Ú', 'Ũ', 'Ủ', 'Ụ'],
    ['Y', 'Ỳ', 'Ý', 'Ỹ', 'Ỷ', 'Ỵ'],
    ['a', 'à', 'á', 'ã', 'ả', 'ạ'],
    ['e', 'è', 'é', 'ẽ', 'ẻ', 'ẹ'],
    ['i', 'ì', 'í', 'ĩ', 'ỉ', 'ị'],
    ['o', 'ò', 'ó', 'õ', 'ỏ', 'ọ'],
    ['u', 'ù', 'ú', 'ũ', 'ủ', 'ụ'],
    ['y', 'ỳ', 'ý', 'ỹ', 'ỷ', 'ỵ'],
    ['Â', 'Ầ', 'Ấ', 'Ẫ', 'Ẩ', 'Ậ'],
    ['Ê', 'Ề', 'Ế', 'Ễ', 'Ể', 'Ệ'],
    ['Ô', 'Ồ', 'Ố', 'Ỗ', 'Ổ', 'Ộ'],
    ['â', 'ầ', 'ấ', 'ẫ', 'ẩ', 'ậ'],
    ['ê', 'ề', 'ế', 'ễ', 'ể', 'ệ'],
    ['ô', 'ồ', 'ố', 'ỗ', 'ổ', 'ộ'],
    ['Ă', 'Ằ', 'Ắ', 'Ẵ', 'Ẳ', 'Ặ'],
    ['ă', 'ằ', 'ắ', 'ẵ', 'ẳ', 'ặ'],
    ['Ơ', 'Ờ', 'Ớ', 'Ỡ', 'Ở', 'Ợ'],
    ['ơ', 'ờ', 'ớ', 'ỡ', 'ở', 'ợ'],
    ['Ư', 'Ừ', 'Ứ', 'Ữ', 'Ử', 'Ự'],
    ['ư', 'ừ', 'ứ', 'ữ', 'ử', 'ự'],
];

/// The one character for a vowel and the tone mark after it.
pub(super) fn join(vowel: char, mark: char) -> Option<char> {
    let tone = TONES.iter().position(|&tone| tone == mark)?;
    Some(VOWELS.iter().find(|forms| forms[0] == vowel)?[tone + 1])
}

/// Every character that [`join`] gives, with its vowel and its tone mark.
pub(super) fn joined() -> impl Iterator<Item = (char, [char; 2])> {
    let forms = |&[vowel, ref toned @ ..]: &'static [char; 6]| {
        (toned.iter().zip(TONES)).map(move |(&joined, tone)| (joined, [vowel, tone]))
    };
    VOWELS.iter().flat_map(forms)
}
