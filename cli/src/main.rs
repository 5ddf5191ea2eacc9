//! `syl` compresses and decompresses files.

fn main() {}
