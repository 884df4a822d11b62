// The depth bounds test: on the depth in the attachment, never the fragment's, and inclusive.

// import depth_format

fn depth_bounds_test(stored: i32) -> bool {
    return (tests.bounds_min <= stored) & (stored <= tests.bounds_max);
}
