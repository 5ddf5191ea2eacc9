//! Reading, sampling and splitting the training text.

/// One text that would be compressed alone.
pub type Document = Vec<u8>;
