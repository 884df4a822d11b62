// Copies a texture of floats into the caller's depth attachment, for its own render passes to test
// against. WebGPU has no other way to write depth, so this one copy is a render pipeline.

@group(0) @binding(0) var depths: texture_2d<f32>;

@vertex
fn cover_target(@builtin(vertex_index) index: u32) -> @builtin(position) vec4<f32> {
    return vec4(f32(index % 2u) * 4.0 - 1.0, f32(index / 2u) * 4.0 - 1.0, 0.0, 1.0);
}

@fragment
fn copy_depth(@builtin(position) position: vec4<f32>) -> @builtin(frag_depth) f32 {
    return textureLoad(depths, vec2<u32>(position.xy), 0).x;
}
