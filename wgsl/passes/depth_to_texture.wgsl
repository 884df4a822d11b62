// Copies depth to a texture of floats. WebGPU cannot copy from a buffer to a depth texture.

// import exact, transfer

@group(0) @binding(13) var depth_texture: texture_storage_2d<r32float, write>;

@compute @workgroup_size(TRANSFER_WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3<u32>) {
    if id.x >= params.width {
        return;
    }
    let word = source[id.y * params.source_pitch + DEPTH_WORDS * id.x];
    var depth = bitcast<f32>(word);
    if UNORM_DEPTH {
        depth = divide(f32(word), f32((1u << DEPTH_BITS) - 1u));
    }
    textureStore(depth_texture, vec2(id.x, params.first_row + id.y), vec4(depth));
}
