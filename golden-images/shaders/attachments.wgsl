struct Outputs {
    @location(0) bgra: vec4f,
    @location(1) half: vec4f,
    @location(2) full: vec4f,
    @location(3) single: f32,
    @location(4) integer: u32,
}

@fragment
fn main(@builtin(position) position: vec4f, @location(0) color: vec4f) -> Outputs {
    return Outputs(color, color * 2.0, color.bgra, position.x, u32(position.y) << 24);
}
