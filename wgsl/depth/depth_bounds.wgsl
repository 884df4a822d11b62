// The depth bounds test. It looks at the depth in the attachment, and never at the fragment's.

// All three are keys in the attachment's format, and both bounds are included. When the test is off, the
// host supplies bounds that every key lies within.
fn depth_bounds_test(stored: i32, min_bound: i32, max_bound: i32) -> bool {
    return (min_bound <= stored) & (stored <= max_bound);
}

// False if no key from `stored.x` to `stored.y` passes.
fn may_be_in_depth_bounds(stored: vec2<i32>, min_bound: i32, max_bound: i32) -> bool {
    return depth_bounds_test(clamp(min_bound, stored.x, stored.y), min_bound, max_bound);
}
