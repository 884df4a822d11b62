// The depth clamp range, of VK_EXT_depth_clamp_control: the limits that depth_clamp.wgsl applies.
//
// With depth clamp on, they are the viewport's depth range or the user's own. With it off, they are [0, 1],
// or the whole range of floats for a float attachment with an unrestricted range. They are the same for a
// whole draw, so the host chooses them, in src/engine/draw/table/fragment_tests.rs.

import package::memory::draw_entry::Tests;

// Both limits are included, and are keys: see depth_format.wgsl.
struct DepthClampRange {
    min: i32,
    max: i32,
}

// The limits as floats.
fn depth_clamp_range(tests: Tests) -> DepthClampRange {
    return DepthClampRange(tests.clamp_min, tests.clamp_max);
}

// The same limits, as the codes of a unorm attachment.
fn unorm_depth_clamp_range(tests: Tests) -> DepthClampRange {
    return DepthClampRange(tests.clamp_min_code, tests.clamp_max_code);
}
