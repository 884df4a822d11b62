// Where the restarts of an index buffer lie, so that a primitive finds its strip without a search.

// An entry for each 32 indices, and one more. An entry for each group of those follows.
struct RestartEntry {
    // A bit for each index that restarts.
    restarts: u32,
    // One past the last restart before this entry, or 0 if there is none.
    strip_start: u32,
    // The whole primitives that begin before this entry.
    primitives: u32,
}

// An entry's `strip_start` and `primitives` look back only to the start of its group.
const RESTART_GROUP: u32 = 1024u;

fn restart_entries(index_count: u32) -> u32 {
    return index_count / 32u + 2u;
}

// A bit for each index at which a primitive begins that no restart breaks.
fn whole_primitives(restarts: u32, next_restarts: u32, corners: u32) -> u32 {
    let second = (restarts >> 1u) | (next_restarts << 31u);
    let third = (restarts >> 2u) | (next_restarts << 30u);
    return ~(restarts | select(0u, second, corners >= 2u) | select(0u, third, corners == 3u));
}

// One past the last of `restarts`, in the entry that begins at index `base`; 0 if there is none.
fn after_last_restart(restarts: u32, base: u32) -> u32 {
    return select(base + firstLeadingBit(restarts) + 1u, 0u, restarts == 0u);
}
