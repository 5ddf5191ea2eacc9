//! The `.syl` format, for files and streams.
