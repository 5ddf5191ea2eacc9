//! `syl-train` trains dictionaries and measures them.

fn main() {}
