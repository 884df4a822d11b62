// Holes where a texture is transparent, and another colour on the inside.

struct Surface {
    @builtin(position) position: vec4f,
    @location(0) uv: vec2f,
}

@group(0) @binding(0) var<uniform> camera: mat4x4f;
@group(0) @binding(1) var pattern: texture_2d<f32>;
@group(0) @binding(2) var filtering: sampler;

@vertex
fn vertex(@location(0) position: vec3f, @location(2) uv: vec2f) -> Surface {
    return Surface(camera * vec4f(position, 1.0), uv);
}

@fragment
fn fragment(in: Surface, @builtin(front_facing) front: bool) -> @location(0) vec4f {
    let color = textureSample(pattern, filtering, in.uv);
    if color.a < 0.5 {
        discard;
    }
    return vec4f(color.rgb * select(0.4, 1.0, front), 1.0);
}
