// Which of a batch's draws a dispatch handles.

import package::config::shape::LOOP_CAP;
import package::memory::draw_table::entry_ranges;
import package::memory::params::params;
import package::memory::scratch::scratch;

const NO_SLOT: u32 = 0xffffffffu;

// Slot ranges come from the table, because only the device knows those of an indirect draw.
fn slots_of_draws() -> vec2<u32> {
    return vec2(entry_ranges(params.first_entry).x, entry_ranges(params.last_entry).y);
}

// Those of them that lie before any cut: see cpu/cut_lists.wgsl.
fn dispatch_slots() -> vec2<u32> {
    var slots = slots_of_draws();
    @if(LOOP_CAP) {
        slots.y = min(slots.y, ~atomicLoad(&scratch.cut));
    }
    return slots;
}

// Those from the last round's cut on.
fn slots_to_bin() -> vec2<u32> {
    var slots = slots_of_draws();
    @if(LOOP_CAP) {
        let cut = atomicLoad(&scratch.cut);
        slots.x = select(slots.x, ~cut, cut != 0u);
    }
    return slots;
}

// Whether this dispatch takes a draw with these `Assembly.groups`. `byte` is VERTEX_GROUP or SETUP_GROUP.
fn is_in_group(groups: u32, byte: u32) -> bool {
    return ((groups >> (8u * byte)) & 0xffu) == params.group;
}

// The first entry whose slots, or else whose vertices, end after `item`.
fn find_entry(item: u32, by_slot: bool) -> u32 {
    var low = params.first_entry;
    var high = params.last_entry;
    while low < high {
        let middle = (low + high) / 2u;
        let ranges = entry_ranges(middle);
        if item < select(ranges.w, ranges.y, by_slot) {
            high = middle;
        } else {
            low = middle + 1u;
        }
    }
    return low;
}
