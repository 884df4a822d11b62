// A gun sight: a cross of two bars, at a depth that the world must not reach.
@vertex
fn sight(@builtin(vertex_index) index: u32, @builtin(instance_index) bar: u32) -> @builtin(position) vec4<f32> {
    let corner = vec2(f32(index % 2u), f32(index / 2u)) * 2.0 - 1.0;
    return vec4(corner * select(vec2(0.45, 0.02), vec2(0.015, 0.6), bar == 1u), 0.95, 1.0);
}

@fragment
fn white() -> @location(0) vec4<f32> {
    return vec4(1.0);
}
