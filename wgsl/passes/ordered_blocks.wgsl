// Tests a block at a time, then shades and blends what passed, in submission order. It serves shaders
// whose runs leave no trace on a pixel that fails.

// import block_tests, occlusion_query, ordered_state, shade_pixels

// Of the block's stored depths.
var<private> depth_range: vec2<i32>;

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(invocation: Invocation) {
    begin_shading();
    for_each_block(invocation);
    end_shading();
}

fn visit_block(slots: vec2<u32>) {
    var cursor = open_lists(in_region(block_origin));
    if all(cursor == Cursor(NO_NODE)) {
        return;
    }
    load_block_depths();
    depth_range = stored_depth_range();
    loop {
        let hit = next_hit(&cursor, slots);
        if !has_any(hit.mask) {
            break;
        }
        let shape = primitive_quad(record_of(hit.slot) + RECORD_SHAPE);
        load_draw_state(shape.w);
        var mask = hit.mask & within_depth_bounds();
        if has_any(mask) {
            mask &= coverage(hit, shape, 0u);
        }
        if has_any(mask) {
            draw_pixels(hit.slot, shape, mask & passing_pixels(load_depth_plane(hit.slot, hit.box)));
        }
    }
    store_block_depths();
    report_samples_passed();
}

fn passing_pixels(plane: DepthPlane) -> Mask {
    let verdict = test_depth_range(plane, depth_range);
    var passed = select(Mask(), WHOLE_BLOCK, verdict.all_pass);
    // A write needs each pixel's depth in any case.
    if !verdict.all_fail & (!verdict.all_pass | has(tests.flags, DEPTH_WRITE)) {
        passed = test_block_depths(plane);
    }
    return passed;
}

fn draw_pixels(slot: u32, shape: vec4<u32>, passed: Mask) {
    if !has_any(passed) {
        return;
    }
    var counted = passed;
    if FRAGMENT_SHADER {
        load_fragment_inputs(slot, shape);
        var kept = passed;
        for (var left: Mask = passed; has_any(left);) {
            kept &= ~shade_four(&left);
        }
        // With early fragment tests, a discard comes too late to undo them.
        counted = select(kept, passed, EARLY_TESTS);
    }
    samples_passed += count_pixels(counted);
    if has(tests.flags, DEPTH_WRITE) {
        write_block_depths(counted);
        depth_range = stored_depth_range();
    }
}
