// Counts the fragments that pass the depth test, and shows the count as a bar.
@group(0) @binding(0) var<storage, read_write> counter: atomic<u32>;
@group(0) @binding(1) var<storage> total: u32;

@fragment @early_depth_test(force)
fn count(@location(0) color: vec4f) -> @location(0) vec4f {
    atomicAdd(&counter, 1);
    return color;
}

@fragment
fn show(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let pixel = vec2u(position.xy);
    if pixel.y * 32 + pixel.x >= total {
        discard;
    }
    return vec4(1.0);
}

@fragment
fn reset() -> @location(0) vec4f {
    atomicStore(&counter, 0);
    return vec4(0.0, 0.0, 0.0, 1.0);
}
