// Writes a depth that rises by 1/16 a row, from -0.5.
struct Output {
    @location(0) color: vec4f,
    @builtin(frag_depth) depth: f32,
}

@fragment
fn main(@builtin(position) position: vec4f, @location(0) color: vec4f) -> Output {
    return Output(color, floor(position.y) / 16.0 - 0.5);
}
