// Writes one colour to attachments of four kinds.

struct Outputs {
    @location(0) packed: vec4f,
    @location(1) small_floats: vec4f,
    @location(2) signed: vec2i,
    @location(3) one_channel: f32,
}

@fragment
fn main(@location(0) color: vec4f) -> Outputs {
    return Outputs(color, color * 16.0, vec2i(color.rg * 8.0) - 4, color.g);
}
