// Shaded vertices and primitives lie in two storage textures, addressed as arrays of texels: four words
// each. They are read many times, and lavapipe loads a texel in under half the time that four words of a
// buffer take, with no branch for each lane. A kernel either reads a texture or writes it.

@group(0) @binding(14) var vertices_in: texture_storage_2d<rgba32uint, read>;
@group(0) @binding(15) var vertices_out: texture_storage_2d<rgba32uint, write>;
// A record for each slot, and then planes for each slot.
@group(0) @binding(16) var primitives_in: texture_storage_2d<rgba32uint, read>;
@group(0) @binding(17) var primitives_out: texture_storage_2d<rgba32uint, write>;

const TEXELS_PER_ROW: u32 = 2048u;

fn texel_at(address: u32) -> vec2<u32> {
    return vec2(address % TEXELS_PER_ROW, address / TEXELS_PER_ROW);
}

fn vertex_texel(address: u32) -> vec4<u32> {
    return textureLoad(vertices_in, texel_at(address));
}

fn vertex_word(address: u32, word: u32) -> u32 {
    return vertex_texel(address + word / 4u)[word % 4u];
}

fn store_vertex_texel(address: u32, texel: vec4<u32>) {
    textureStore(vertices_out, texel_at(address), texel);
}

fn primitive_texel(address: u32) -> vec4<u32> {
    return textureLoad(primitives_in, texel_at(address));
}

fn store_primitive_texel(address: u32, texel: vec4<u32>) {
    textureStore(primitives_out, texel_at(address), texel);
}
