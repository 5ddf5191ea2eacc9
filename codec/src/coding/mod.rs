//! Bytes, bits and entropy codes. Nothing here knows of any method.

pub mod adaptive;
pub mod ans;
pub mod bits;
pub mod interval;
pub(crate) mod logistic;
pub mod prefix;
pub mod range;
pub mod wire;
