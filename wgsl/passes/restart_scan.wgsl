// Builds the restart table of an index buffer, in three dispatches.

import package::config::geometry::{CORNERS, PHASE};
import package::config::shape::WORKGROUP_SIZE;
import package::geometry::index_fetch::{IndexRange, fetch_index, restart_index};
import package::geometry::restart_table::{
    RESTART_GROUP, RestartEntry, after_last_restart, restart_entries, whole_primitives,
};
import package::memory::params::params;
import package::schedule::items::{Invocation, number_of};

@group(0) @binding(5) var<storage, read_write> restart_table: array<RestartEntry>;

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(invocation: Invocation) {
    let item = number_of(invocation);
    let entries = restart_entries(params.index_count);
    let groups = (entries + RESTART_GROUP - 1u) / RESTART_GROUP;
    if (PHASE == 0u) & (item < entries) {
        mark_restarts(item);
    } else if (PHASE == 1u) & (item < groups) {
        scan_group(item, entries);
    } else if (PHASE == 2u) & (item == 0u) {
        scan_groups(entries, groups);
    }
}

fn mark_restarts(entry: u32) {
    let range = IndexRange(params.index_offset, params.index_count);
    var restarts = 0u;
    for (var bit: u32 = 0u; bit < 32u; bit++) {
        restarts |= u32(fetch_index(range, 32u * entry + bit) == restart_index()) << bit;
    }
    restart_table[entry].restarts = restarts;
}

// Leaves the group's totals in its own entry.
fn scan_group(group: u32, entries: u32) {
    var total = RestartEntry();
    // The last entry only lends its restarts to the one before.
    for (var entry: u32 = group * RESTART_GROUP; entry < min((group + 1u) * RESTART_GROUP, entries - 1u); entry++) {
        let restarts = restart_table[entry].restarts;
        restart_table[entry].strip_start = total.strip_start;
        restart_table[entry].primitives = total.primitives;
        total.strip_start = max(total.strip_start, after_last_restart(restarts, 32u * entry));
        total.primitives += countOneBits(whole_primitives(restarts, restart_table[entry + 1u].restarts, CORNERS));
    }
    restart_table[entries + group] = total;
}

// Turns each group's totals into those of all groups before it.
fn scan_groups(entries: u32, groups: u32) {
    var total = RestartEntry();
    for (var group: u32 = 0u; group < groups; group++) {
        let own = restart_table[entries + group];
        restart_table[entries + group] = total;
        total = RestartEntry(0u, max(total.strip_start, own.strip_start), total.primitives + own.primitives);
    }
}
