//! FNV-1a, which unlike the standard library's hasher is the same in every release.

/// The digest of no values.
pub const EMPTY_DIGEST: u64 = 0xcbf2_9ce4_8422_2325;

/// Takes a whole byte or word at each step.
pub fn extend_digest<T: Copy + Into<u64>>(digest: u64, values: &[T]) -> u64 {
    let step = |digest: u64, value: u64| (digest ^ value).wrapping_mul(0x100_0000_01b3);
    values.iter().copied().map(T::into).fold(digest, step)
}

pub fn digest<T: Copy + Into<u64>>(values: &[T]) -> u64 {
    extend_digest(EMPTY_DIGEST, values)
}
