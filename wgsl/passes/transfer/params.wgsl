// The parameters of the passes that clear, resolve and copy. A dispatch handles one strip of rows, with a row
// of workgroups for each.

// Where the centres of a blit's destination texels fall along one axis of the source. That of texel `i` is
// (first + i * step) / denominator, less half a texel if the filter is linear.
struct BlitAxis {
    first: i32,
    step: i32,
    denominator: i32,
    // Of the source image, where reads are clamped.
    last_texel: i32,
}

struct TransferParams {
    // For `clear`: four words that repeat.
    pattern: vec4<u32>,
    // For `blit`.
    across: BlitAxis,
    down: BlitAxis,
    // Always 0: see exact.wgsl.
    zero: u32,
    // The invocations that have work in each row.
    width: u32,
    // Where the first row starts in each binding, and how far apart the rows are, in bytes.
    source_start: u32,
    source_pitch: u32,
    destination_start: u32,
    destination_pitch: u32,
    // A bit for each word of a sample, or of `pattern`, that is stored. The others keep their aspect.
    written_words: u32,
    // The length of a row: in words for `clear` and `decompress`, and in pixels for `resolve`.
    row_length: u32,
    // For `copy`: the bytes from one element to the next, and the bits of one that are read or replaced.
    source_step: u32,
    source_mask: u32,
    destination_step: u32,
    destination_mask: u32,
    // The row of the source image that the strip's first source row is.
    first_row: u32,
    // For a blit between two depths: where the second starts in its binding, and its weight.
    second_start: u32,
    slice_weight: f32,
}

@group(0) @binding(0) var<uniform> params: TransferParams;

// A workgroup goes along one row.
const TRANSFER_WORKGROUP: u32 = 64u;

// The first word of a row.
fn source_row(row: u32) -> u32 {
    return (params.source_start + row * params.source_pitch) / 4u;
}

fn destination_row(row: u32) -> u32 {
    return (params.destination_start + row * params.destination_pitch) / 4u;
}
