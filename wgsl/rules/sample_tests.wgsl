// The tests of one sample, in Vulkan's order: depth bounds, stencil, depth. This is the general path.

// import block, depth_attachment, depth_bounds, depth_clamp, outcome, stencil

// Updates the attachment, and returns PASSED or the stage that rejected the sample.
fn test_sample(pixel: vec2<i32>, sample: u32, depth: f32, front: bool) -> u32 {
    let address = depth_address(pixel, sample);
    let stored = key_of_word(depth_attachment[address]);
    // Stencil is never reached, so not even its fail op runs.
    if !depth_bounds_test(stored) {
        return REJECTED_BY_DEPTH_BOUNDS;
    }
    let incoming = to_depth_format(depth_clamp(depth));
    let depth_passes = depth_test(incoming, stored);
    if STENCIL {
        if has(tests.flags, STENCIL_TEST) {
            let face = stencil_face(front);
            let stencil = depth_attachment[address + 1u] & 0xffu;
            let stencil_passes = stencil_test(face, stencil);
            let which = select(FAIL_OP, select(DEPTH_FAIL_OP, PASS_OP, depth_passes), stencil_passes);
            depth_attachment[address + 1u] = stencil_update(face, which, stencil);
            if !stencil_passes {
                return REJECTED_BY_STENCIL_TEST;
            }
        }
    }
    if depth_passes & has(tests.flags, DEPTH_WRITE) {
        depth_attachment[address] = word_of_key(incoming);
    }
    return select(REJECTED_BY_DEPTH_TEST, PASSED, depth_passes);
}
