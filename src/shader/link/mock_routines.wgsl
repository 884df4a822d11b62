// The signatures of the routines in wgsl/sampling/.

fn sample_at_lod(position: vec3f, layer: i32, offset: vec3i, reference: f32, lod: f32) -> vec4u { return vec4u(); }
fn sample_with_gradients(position: vec3f, layer: i32, offset: vec3i, reference: f32, ddx: vec3f, ddy: vec3f, bias: f32) -> vec4u {
    return vec4u();
}
fn gather_texels(position: vec3f, layer: i32, offset: vec3i, reference: f32, channel: u32) -> vec4u { return vec4u(); }
fn clamp_to_base_level(position: vec3f) -> vec3f { return position; }
fn fetch_texel(texel: vec3i, level: i32, index: i32) -> vec4u { return vec4u(); }
fn store_texel(texel: vec3i, bits: vec4u) {}

fn query_lod(position: vec3f, ddx: vec3f, ddy: vec3f) -> vec2f { return vec2f(); }
fn query_size(level: i32) -> vec3u { return vec3u(); }
fn query_levels() -> u32 { return 1u; }
fn query_layers() -> u32 { return 1u; }
fn query_samples() -> u32 { return 1u; }

fn image_contains(texel: vec3i) -> bool { return true; }
fn word_of_texel(texel: vec3i) -> u32 { return 0u; }
fn texel_compare_exchange(word: u32, value: u32, comparator: u32) -> u32 { return value; }
fn texel_add(word: u32, value: u32) -> u32 { return value; }
fn texel_subtract(word: u32, value: u32) -> u32 { return value; }
fn texel_and(word: u32, value: u32) -> u32 { return value; }
fn texel_or(word: u32, value: u32) -> u32 { return value; }
fn texel_xor(word: u32, value: u32) -> u32 { return value; }
fn texel_signed_min(word: u32, value: u32) -> u32 { return value; }
fn texel_signed_max(word: u32, value: u32) -> u32 { return value; }
fn texel_unsigned_min(word: u32, value: u32) -> u32 { return value; }
fn texel_unsigned_max(word: u32, value: u32) -> u32 { return value; }
fn texel_exchange(word: u32, value: u32) -> u32 { return value; }
