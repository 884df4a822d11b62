@group(0) @binding(0) var source: texture_2d<f32>;
@group(0) @binding(1) var result: texture_storage_2d<rgba8unorm, write>;

var<workgroup> texels: array<vec4<f32>, 128>;

@compute @workgroup_size(16, 8)
fn main(@builtin(global_invocation_id) pixel: vec3<u32>, @builtin(local_invocation_index) index: u32) {
    texels[index] = textureLoad(source, pixel.xy / vec2(4u, 8u), 0);
    workgroupBarrier();
    textureStore(result, pixel.xy, texels[index ^ 15u]);
}
