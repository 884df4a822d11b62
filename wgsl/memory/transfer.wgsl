// What the passes that clear, resolve and copy images share. Each handles a run of rows in one slab.

struct TransferParams {
    // For `clear`: four words that repeat, and the bits of each that are left as they are.
    pattern: vec4<u32>,
    kept_bits: vec4<u32>,
    // Always 0: see exact.wgsl.
    zero: u32,
    // In pixels, or for `clear` in groups of four words.
    width: u32,
    first_row: u32,
    rows: u32,
    // In words.
    source_pitch: u32,
    destination_pitch: u32,
    padding: vec2<u32>,
}

@group(0) @binding(0) var<uniform> params: TransferParams;
@group(0) @binding(11) var<storage, read> source: array<u32>;
@group(0) @binding(12) var<storage, read_write> destination: array<u32>;

// A workgroup goes along one row.
const TRANSFER_WORKGROUP: u32 = 64u;
