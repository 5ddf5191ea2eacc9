//! Fixtures that the cross-crate tests share.
