// Sorts one part into buckets, with an invocation for each primitive: see buckets.wgsl.
//
// Each bucket has a bitmap of the part's primitives. A primitive's rank in a bucket is the number of bits below its
// own, so the order is that of the input, whoever sets a bit first. One kernel both counts and fills, because two
// might not round a test of the edges alike.

import package::gpu::binning::buckets::{
    Buckets, MOST_BUCKETS, PART_ITEMS, bin_grid, bucket_count, cell_grid, load_head, parts_of_run,
};
import package::math::bits::has;
import package::memory::params::params;
import package::memory::primitive::{RECORD_BOX, RECORD_SHAPE, is_empty, layer_of, record_of};
import package::memory::scratch::scratch;
import package::memory::texels::primitive_texel;
import package::raster::cell_edges::{CellEdges, FEW_CELLS, cell_edges, furthest_inside};
import package::schedule::dispatch::{NO_SLOT, dispatch_slots};
import package::schedule::items::{Invocation, workgroup_number};
import package::schedule::loop_cap::check_loop_cap;
import package::schedule::region::{box_in_region, row_offset};

const BITMAP_WORDS: u32 = 8u;

// Word by word, so that neighbouring buckets lie in different banks.
var<workgroup> bitmaps: array<atomic<u32>, BITMAP_WORDS * MOST_BUCKETS>;
// For each bucket: a byte for each word of its bitmap with the bits in the words before, and then the address
// at which this part's piece of its list begins.
var<workgroup> bucket_starts: array<vec3<u32>, MOST_BUCKETS>;

struct Part {
    // It has none if the workgroup is past the last part.
    buckets: Buckets,
    // The address of its counts.
    counts: u32,
    // This invocation's, or NO_SLOT.
    slot: u32,
}

// The buckets that a primitive may touch: a box of them, which may be empty, and its edges.
struct Footprint {
    first: vec2<u32>,
    last: vec2<u32>,
    edges: CellEdges,
}

@compute @workgroup_size(PART_ITEMS)
fn main(invocation: Invocation) {
    let lane = invocation.local.x;
    let part = open_part(workgroup_number(invocation), lane);
    let footprint = footprint_of(part.slot, part.buckets);
    let own_word = lane / 32u;
    let own_bit = 1u << (lane % 32u);
    for (var word: u32 = 0u; word < BITMAP_WORDS; word++) {
        atomicStore(&bitmaps[word * MOST_BUCKETS + lane], 0u);
    }
    workgroupBarrier();

    for (var at: vec2<u32> = footprint.first; at.y <= footprint.last.y; at = next_bucket(footprint, at)) {
        if all(furthest_inside(footprint.edges, at) >= vec4(0.0)) {
            atomicOr(&bitmaps[own_word * MOST_BUCKETS + at.y * part.buckets.size.x + at.x], own_bit);
        }
    }
    workgroupBarrier();

    if lane < bucket_count(part.buckets) {
        count_bucket(part, lane);
    }
    workgroupBarrier();

    if params.fills_lists != 0u {
        for (var at: vec2<u32> = footprint.first; at.y <= footprint.last.y; at = next_bucket(footprint, at)) {
            let bucket = at.y * part.buckets.size.x + at.x;
            let bits = atomicLoad(&bitmaps[own_word * MOST_BUCKETS + bucket]);
            if has(bits, own_bit) {
                let start = bucket_starts[bucket];
                let in_earlier_words = (select(start.x, start.y, own_word >= 4u) >> (8u * (own_word % 4u))) & 0xffu;
                scratch.words[start.z + in_earlier_words + countOneBits(bits & (own_bit - 1u))] = part.slot;
            }
        }
    }
    check_loop_cap();
}

fn open_part(number: u32, lane: u32) -> Part {
    let bins = bin_grid();
    var part = Part(Buckets(), 0u, NO_SLOT);
    if params.sorts_cells == 0u {
        let slots = dispatch_slots();
        let slot = slots.x + number * PART_ITEMS + lane;
        if number < parts_of_run() {
            part = Part(bins, params.bin_counts + number * MOST_BUCKETS, select(NO_SLOT, slot, slot < slots.y));
        }
    } else if number < atomicLoad(&scratch.bin_parts) {
        let listed = scratch.words[params.part_table + number];
        let bin = listed % MOST_BUCKETS;
        let in_bin = listed / MOST_BUCKETS;
        let list = load_head(bin);
        part = Part(cell_grid(bins, bin), list.y + in_bin * MOST_BUCKETS, NO_SLOT);
        let address = list.x + in_bin * PART_ITEMS + lane;
        if address < list.y {
            part.slot = scratch.words[address];
        }
    }
    return part;
}

fn footprint_of(slot: u32, buckets: Buckets) -> Footprint {
    var footprint = Footprint(vec2(1u), vec2(0u), CellEdges());
    if slot != NO_SLOT {
        let box = primitive_texel(record_of(slot) + RECORD_BOX);
        let reach = box_in_region(box);
        if !is_empty(reach) {
            footprint.first = (max(vec2<u32>(reach.first), buckets.origin) - buckets.origin) >> vec2(buckets.shift);
            footprint.last = min((vec2<u32>(reach.last) - buckets.origin) >> vec2(buckets.shift), buckets.size - 1u);
            let size = footprint.last - footprint.first + 1u;
            if size.x * size.y > FEW_CELLS {
                let shape = primitive_texel(record_of(slot) + RECORD_SHAPE);
                let origin = vec2<i32>(buckets.origin) - vec2(0, row_offset(layer_of(box)));
                footprint.edges = cell_edges(slot, shape, box, origin, vec2(buckets.shift));
            }
        }
    }
    return footprint;
}

fn next_bucket(footprint: Footprint, at: vec2<u32>) -> vec2<u32> {
    return select(at + vec2(1u, 0u), vec2(footprint.first.x, at.y + 1u), at.x == footprint.last.x);
}

fn count_bucket(part: Part, bucket: u32) {
    var before_words = vec2(0u);
    var count = 0u;
    for (var word: u32 = 0u; word < BITMAP_WORDS; word++) {
        before_words |= select(vec2(count, 0u), vec2(0u, count), word >= 4u) << vec2(8u * (word % 4u));
        count += countOneBits(atomicLoad(&bitmaps[word * MOST_BUCKETS + bucket]));
    }
    if params.fills_lists == 0u {
        scratch.words[part.counts + bucket] = count;
    } else {
        let first = load_head(part.buckets.first_list + bucket).x + scratch.words[part.counts + bucket];
        bucket_starts[bucket] = vec3(before_words, first);
    }
}
