// Depth clamp. It applies to each fragment, after the bias and the shader, and never to vertices.

import package::depth::depth_clamp_range::DepthClampRange;
import package::depth::depth_format::float_key;

// `depth` is a key, in the same format as the range.
fn depth_clamp_key(depth: i32, range: DepthClampRange) -> i32 {
    return min(max(depth, range.min), range.max);
}

// Returns the key of a float.
fn depth_clamp(depth: f32, range: DepthClampRange) -> i32 {
    return depth_clamp_key(float_key(depth), range);
}
