//! Bytes, bits and entropy codes. Nothing here knows of any method.

pub mod adaptive;
pub mod ans;
pub mod binary_arithmetic;
pub mod bits;
pub(crate) mod logistic;
pub mod prefix;
pub mod range;
pub mod wire;
