// The state that the two ordered passes need, loaded when a block's list moves on to another draw.

// import blend, depth_format, primitive, shader_hooks

var<private> current_draw: u32 = NO_SLOT;

fn load_draw_state(info: u32) {
    if (info & INFO_DRAW) != current_draw {
        current_draw = info & INFO_DRAW;
        tests = load_tests(current_draw);
        blend_state = load_blend(current_draw);
        load_push_constants(current_draw);
    }
}
