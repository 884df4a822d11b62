// Blinn-Phong, from one light.

struct Scene {
    camera: mat4x4f,
    to_light: vec4f,
}

struct Surface {
    @builtin(position) position: vec4f,
    @location(0) world: vec3f,
    @location(1) normal: vec3f,
}

@group(0) @binding(0) var<uniform> scene: Scene;

@vertex
fn vertex(@location(0) position: vec3f, @location(1) normal: vec3f) -> Surface {
    return Surface(scene.camera * vec4f(position, 1.0), position, normal);
}

@fragment
fn fragment(in: Surface) -> @location(0) vec4f {
    let normal = normalize(in.normal);
    let halfway = normalize(scene.to_light.xyz + normalize(vec3f(0.0, 2.0, 3.0) - in.world));
    let diffuse = max(dot(normal, scene.to_light.xyz), 0.0);
    return vec4f(vec3f(0.9, 0.4, 0.2) * (0.2 + 0.8 * diffuse) + pow(max(dot(normal, halfway), 1e-3), 32.0), 1.0);
}
