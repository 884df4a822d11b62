// Keeps every other square of a checkerboard.
override SQUARE: u32 = 1;

@fragment
fn main(@builtin(position) position: vec4f, @location(0) color: vec4f) -> @location(0) vec4f {
    let square = vec2u(position.xy) / SQUARE;
    if (square.x + square.y) % 2 == 0 {
        discard;
    }
    return color;
}
