// The tables for sRGB. Each invocation reads its own place in them, which a GPU does one lane at a time in a uniform
// buffer. So they lie in one row of a texture, which also leaves every storage buffer to the user's shader.

@group(0) @binding(8) var srgb_tables: texture_storage_2d<r32float, read>;

// Where each table begins. For each code, the first has its linear value, and the second the least linear value
// that is stored as it.
const SRGB_VALUES: u32 = 0u;
const SRGB_THRESHOLDS: u32 = 256u;
// A bucket is the floats that agree in their exponent and the next eight bits, from 2^-13 up to 1. Each entry
// is the exact value of the code that is nearest to its bucket.
const SRGB_BUCKETS: u32 = 512u;
const FIRST_SRGB_BUCKET: u32 = (127u - 13u) << 8u;
const LAST_SRGB_BUCKET: u32 = 127u << 8u;

fn srgb_entry(index: u32) -> f32 {
    return textureLoad(srgb_tables, vec2(index, 0u)).x;
}
