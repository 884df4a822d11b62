// Spheres that are drawn as squares, and write their own depth.

struct Square {
    @builtin(position) position: vec4f,
    @location(0) across: vec2f,
    @location(1) @interpolate(flat) instance: u32,
}

struct Sphere {
    @location(0) color: vec4f,
    @builtin(frag_depth) depth: f32,
}

@vertex
fn vertex(@builtin(vertex_index) index: u32, @builtin(instance_index) instance: u32) -> Square {
    let across = vec2f(vec2u(index, index >> 1u) & vec2u(1u)) * 2.0 - 1.0;
    let centre = fract(f32(instance) * vec3f(0.8192, 0.671, 0.5497));
    return Square(vec4f(1.6 * centre.xy - 0.8 + vec2f(0.12, 0.16) * across, 0.3 + 0.4 * centre.z, 1.0), across, instance);
}

@fragment
fn fragment(in: Square) -> Sphere {
    let rest = 1.0 - dot(in.across, in.across);
    if rest < 0.0 {
        discard;
    }
    let color = 0.3 + 0.1 * vec3f(vec3u(in.instance) % vec3u(7u, 5u, 3u));
    return Sphere(vec4f(color * sqrt(rest), 1.0), in.position.z - 0.2 * sqrt(rest));
}
