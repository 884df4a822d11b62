// Normals as colours, with a rim light.

struct Surface {
    @builtin(position) position: vec4f,
    @location(0) normal: vec3f,
}

@group(0) @binding(0) var<uniform> camera: mat4x4f;

@vertex
fn vertex(@location(0) position: vec3f, @location(1) normal: vec3f) -> Surface {
    return Surface(camera * vec4f(position + 0.05 * normal, 1.0), normal);
}

@fragment
fn fragment(in: Surface) -> @location(0) vec4f {
    let normal = normalize(in.normal);
    let rim = 1.0 - abs(dot(normal, vec3f(0.0, 0.55, 0.83)));
    return vec4f(0.4 * normal + 0.4 + 0.5 * rim * rim, 1.0);
}
