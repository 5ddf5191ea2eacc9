//! Randomly seeded hashing, so that no input can be crafted to collide. No output depends on a
//! seed.

use core::hash::BuildHasher;

/// Numbers by key. Its order is random, so nothing may iterate over one.
pub(crate) type Map<K> = hashbrown::HashMap<K, u32, foldhash::fast::RandomState>;

/// A seed from the operating system or, without the standard library, from memory addresses.
pub(crate) fn random_seed() -> u64 {
    #[cfg(feature = "std")]
    let random = std::hash::RandomState::new();
    #[cfg(not(feature = "std"))]
    let random = foldhash::quality::RandomState::default();
    random.hash_one(0)
}
