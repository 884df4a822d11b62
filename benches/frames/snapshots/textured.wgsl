// A mipmapped texture under one light.

struct Scene {
    camera: mat4x4f,
    to_light: vec4f,
}

struct Surface {
    @builtin(position) position: vec4f,
    @location(0) normal: vec3f,
    @location(1) uv: vec2f,
}

@group(0) @binding(0) var<uniform> scene: Scene;
@group(0) @binding(1) var pattern: texture_2d<f32>;
@group(0) @binding(2) var filtering: sampler;

@vertex
fn vertex(@location(0) position: vec3f, @location(1) normal: vec3f, @location(2) uv: vec2f) -> Surface {
    return Surface(scene.camera * vec4f(position, 1.0), normal, uv);
}

@fragment
fn fragment(in: Surface) -> @location(0) vec4f {
    let diffuse = max(dot(normalize(in.normal), scene.to_light.xyz), 0.0);
    return vec4f(textureSample(pattern, filtering, in.uv).rgb * (0.2 + 0.8 * diffuse), 1.0);
}
