// A curve that winds round a torus, and fades with distance.

struct Point {
    @builtin(position) position: vec4f,
    @location(0) along: f32,
}

@group(0) @binding(0) var<uniform> camera: mat4x4f;

@vertex
fn vertex(@builtin(vertex_index) index: u32) -> Point {
    let along = f32(index) / 400.0;
    let angles = 6.2831853 * along * vec2f(2.0, 15.0);
    let radius = 1.0 + 0.4 * cos(angles.y);
    return Point(camera * vec4f(radius * cos(angles.x), 0.4 * sin(angles.y), radius * sin(angles.x), 1.0), along);
}

@fragment
fn fragment(in: Point) -> @location(0) vec4f {
    return vec4f(mix(vec3f(1.0, 0.8, 0.1), vec3f(0.1, 0.7, 1.0), in.along) * 3.0 * in.position.w, 1.0);
}
