//! How hard an encoder searches. No decoder needs to know.

/// How much time compressing may spend on a shorter record. Only `structured` has a use for it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Effort {
    /// Parses greedily: takes the step that looks best at each position of the text.
    #[default]
    Quick,
    /// Searches the whole text for the cheapest parse.
    Thorough,
}
