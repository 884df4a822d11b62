// Facing and culling.

// import viewport

// The record's flags for a triangle of this winding in the image.
fn facing_info(clockwise: bool) -> u32 {
    let front = clockwise == has(rasterization.flags, FRONT_CLOCKWISE);
    let culled = has(rasterization.flags, select(CULL_BACK, CULL_FRONT, front));
    return select(0u, INFO_FRONT_FACING, front) | select(0u, INFO_CULLED, culled);
}

fn is_dropped(info: u32) -> bool {
    return has(info, INFO_CULLED) & !EXPLAIN;
}
