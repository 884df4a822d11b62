// Depth clamp: on each fragment, after bias and the shader, and never on vertices.

// import depth_format

// With clamp on, the limits are the viewport's range or the user's. In any case they lie within [0, 1],
// unless the format is float and the range unrestricted. Returns a float's key.
fn depth_clamp(depth: f32) -> i32 {
    return min(max(float_key(depth), tests.clamp_min), tests.clamp_max);
}
