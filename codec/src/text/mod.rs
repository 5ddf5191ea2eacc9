//! Letters, syllables and words. Nothing here knows of any method.
