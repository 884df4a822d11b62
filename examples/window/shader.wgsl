// Marks the pixels that pass the depth bounds test.
@fragment
fn tint() -> @location(0) vec4<f32> {
    return vec4(0.25, 0.0, 0.2, 0.0);
}

// Bands of equal stored depth, which stop where depth is clamped.
@group(0) @binding(0) var depths: texture_depth_2d;

@fragment
fn contours(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    let band = fract(textureLoad(depths, vec2<i32>(position.xy), 0) * 16.0 + 0.25);
    return vec4(vec3(0.12 * step(0.5, band)), 0.0);
}
