//! Sizes as users write them, for the commands and the bindings.

use crate::{Error, Result};

/// Reads a size as the commands do, and as GNU tools do: `64K` and `64KiB` are 65,536 bytes, and
/// `64kB` is 64,000. The prefixes are K, M, G and T, in either case.
///
/// # Errors
///
/// [`Error::BadOption`] if the text is no such size, or is over `u64::MAX`.
pub fn parse_size(text: &str) -> Result<u64> {
    let digits = text.trim_end_matches(|c: char| !c.is_ascii_digit());
    let unit = text[digits.len()..].trim_start().to_ascii_lowercase();
    let power = "kmgt".find(|prefix| unit.starts_with(prefix));
    let factor = match (power, &unit[usize::from(power.is_some())..]) {
        (None, "" | "b") => Some(1),
        (Some(power), "" | "ib") => Some(1024_u64.pow(power as u32 + 1)),
        (Some(power), "b") => Some(1000_u64.pow(power as u32 + 1)),
        _ => None,
    };
    let size = factor.and_then(|factor| digits.parse::<u64>().ok()?.checked_mul(factor));
    size.ok_or(Error::BadOption {
        cause: "give a whole number of bytes, or one with K, M, G or T after it",
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_take_binary_and_decimal_units() {
        let sizes = ["7", "2K", "3 MiB", "2kB", "1g"].map(|text| parse_size(text).unwrap());
        assert_eq!(sizes, [7, 2048, 3_145_728, 2000, 1_073_741_824]);
        for text in ["", "K", "1.5G", "-1", "1X", "1é", "99999999999T"] {
            assert!(parse_size(text).is_err(), "{text}");
        }
    }
}
