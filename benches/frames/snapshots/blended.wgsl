// Soft discs on a spiral, one for each instance.

struct Disc {
    @builtin(position) position: vec4f,
    @location(0) across: vec2f,
    @location(1) color: vec3f,
}

@vertex
fn vertex(@builtin(vertex_index) index: u32, @builtin(instance_index) instance: u32) -> Disc {
    let across = vec2f(vec2u(index, index >> 1u) & vec2u(1u)) * 2.0 - 1.0;
    let angle = f32(instance) * 2.4;
    let centre = 0.055 * sqrt(f32(instance)) * vec2f(cos(angle), sin(angle));
    return Disc(vec4f(centre + 0.12 * across, 0.5, 1.0), across, 0.5 + 0.5 * cos(angle * 0.1 + vec3f(0.0, 2.0, 4.0)));
}

@fragment
fn fragment(in: Disc) -> @location(0) vec4f {
    return vec4f(in.color, 0.7 * (1.0 - smoothstep(0.6, 1.0, length(in.across))));
}
