// The GPU path gives each cell of the region one contiguous list of slots, in submission order.
//
// Binning is a stable radix sort with two digits, in which a primitive goes into every bucket that it touches. The
// first digit is the bin, which is 16x16 cells, and the second is the cell within that. Each digit takes three steps:
//
//   sort.wgsl            cuts its input into parts of 256 primitives, and counts what each part adds to each bucket
//   place_*.wgsl         gives each bucket a list in the pool, and each part its place in that list
//   sort.wgsl again      writes each primitive to that place, plus its rank within its part
//
// Atomics decide only where in the pool a list lies, and never the order within it.
//
// A cell is one tile, unless the lists would then overflow the pool. measure.wgsl finds that out beforehand, and
// cells are doubled each way until the lists fit. At worst the region is one cell, whose list has each slot once.
// Lists get so long only where primitives are large, and so cost far more to draw than a tile spends on skipping
// its neighbours' primitives.

import package::config::shape::TILE_SHIFT_X;
import package::memory::params::params;
import package::memory::scratch::{MOST_COARSENING, scratch};
import package::schedule::dispatch::dispatch_slots;

const PART_ITEMS: u32 = 256u;
// log2 of a bin's side in cells. A bin has as many cells as a part has invocations, and a region at most as many bins.
const BIN_SHIFT: u32 = 4u;
const MOST_BUCKETS: u32 = 256u;

// A grid of buckets, row by row: the region's bins, or one bin's cells.
struct Buckets {
    // Its first pixel in the region, and log2 of a bucket's side in pixels.
    origin: vec2<u32>,
    shift: u32,
    size: vec2<u32>,
    // The number of the first bucket's list.
    first_list: u32,
}

fn parts_of(items: u32) -> u32 {
    return (items + PART_ITEMS - 1u) / PART_ITEMS;
}

fn parts_of_run() -> u32 {
    let slots = dispatch_slots();
    return parts_of(slots.y - slots.x);
}

// At most how many parts the lists would fill, if their buckets were tiles that are doubled so often.
fn parts_at(coarsening: u32) -> u32 {
    let extra = atomicLoad(&scratch.extra_parts[min(coarsening, MOST_COARSENING - 1u)]);
    return parts_of_run() + select(0u, extra, coarsening < MOST_COARSENING);
}

fn bin_grid() -> Buckets {
    var coarsening = 0u;
    // A bin's list is followed by as many words of counts.
    while (coarsening < MOST_COARSENING) & (parts_at(coarsening) + 2u * parts_at(coarsening + BIN_SHIFT) > params.pool_parts) {
        coarsening++;
    }
    let shift = TILE_SHIFT_X + coarsening + BIN_SHIFT;
    return Buckets(vec2(0u), shift, ((vec2(params.width, params.rows) - 1u) >> vec2(shift)) + 1u, 0u);
}

fn cell_grid(bins: Buckets, bin: u32) -> Buckets {
    let origin = vec2(bin % bins.size.x, bin / bins.size.x) << vec2(bins.shift);
    return Buckets(origin, bins.shift - BIN_SHIFT, vec2(1u << BIN_SHIFT), first_list_of_bin(bin));
}

// The bins' own lists come first.
fn first_list_of_bin(bin: u32) -> u32 {
    return MOST_BUCKETS * (bin + 1u);
}

fn bucket_count(buckets: Buckets) -> u32 {
    return buckets.size.x * buckets.size.y;
}

fn bucket_at(buckets: Buckets, at: vec2<u32>) -> u32 {
    return dot((at - buckets.origin) >> vec2(buckets.shift), vec2(1u, buckets.size.x));
}

// A list's head is the address of its first word, and of the word after its last. The heads begin `scratch.words`.
fn load_head(list: u32) -> vec2<u32> {
    return vec2(scratch.words[2u * list], scratch.words[2u * list + 1u]);
}

// Takes room from the pool for a list and `spare` more words after it.
fn place_list(list: u32, length: u32, spare: u32) {
    var first = params.pool;
    if length != 0u {
        first += atomicAdd(&scratch.pool_words, length + spare);
    }
    scratch.words[2u * list] = first;
    scratch.words[2u * list + 1u] = first + length;
}

// The counts of one bucket lie MOST_BUCKETS apart, from `first` on. This replaces those of some parts with their
// running sum, which starts at `before`, and returns what it comes to.
fn counts_to_places(first: u32, parts: vec2<u32>, before: u32) -> u32 {
    var sum = before;
    for (var part: u32 = parts.x; part < parts.y; part++) {
        let address = first + part * MOST_BUCKETS;
        let count = scratch.words[address];
        scratch.words[address] = sum;
        sum += count;
    }
    return sum;
}
