//! Sizes as users write them, for the commands and the bindings.

/// Reads sizes as GNU tools do: K and KiB are 1,024 bytes, and kB is 1,000.
pub fn parse(text: &str) -> Result<u64, &'static str> {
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
    size.ok_or("give a whole number of bytes, or one with K, M, G or T after it")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_take_binary_and_decimal_units() {
        let sizes = ["7", "2K", "3 MiB", "2kB", "1g"].map(|text| parse(text).unwrap());
        assert_eq!(sizes, [7, 2048, 3_145_728, 2000, 1_073_741_824]);
        for text in ["", "K", "1.5G", "-1", "1X", "1é", "99999999999T"] {
            assert!(parse(text).is_err(), "{text}");
        }
    }
}
