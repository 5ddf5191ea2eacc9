//! Entropy coders, and the reading and writing of bits and bytes. Nothing here depends on a method.

pub mod adaptive;
pub mod ans;
pub mod binary_arithmetic;
pub mod bits;
pub(crate) mod logistic;
pub mod prefix;
pub mod range;
pub mod wire;
