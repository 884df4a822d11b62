// Derivatives over 2x2 quads, with no subgroup operation and no barrier.
//
// One invocation owns the whole quad. It first replays the shader on all four pixels as helpers, only
// to record each derivative's operand; the compiler drops the rest of those runs. An operand may
// depend on an earlier derivative, so the replay repeats until no operand changes.

// import shader_hooks

// For each slot, its operand at the quad's four pixels.
var<private> quad_operands: array<mat4x4<f32>, DERIVATIVE_SLOTS>;
var<private> site_visits: array<u32, DERIVATIVE_SITES>;
// x + 2 * y, within the quad.
var<private> quad_pixel: u32;
var<private> operands_changed: bool;

fn enter_quad_pixel(pixel: u32) {
    quad_pixel = pixel;
    site_visits = array<u32, DERIVATIVE_SITES>();
}

fn quad_derivatives(site: u32, first_slot: u32, slot_count: u32, fine: bool, value: vec4<f32>) -> mat2x4<f32> {
    var slot = first_slot;
    if slot_count > 1u {
        slot += min(site_visits[site], slot_count - 1u);
        if (site_visits[site] >= slot_count) & !helper {
            raise_fault(TOO_MANY_DERIVATIVES);
        }
        site_visits[site]++;
    }
    var quad = quad_operands[slot];
    if helper {
        for (var pixel: u32 = 0u; pixel < QUAD_PIXELS; pixel++) {
            let operand = select(quad[pixel], value, pixel == quad_pixel);
            operands_changed |= any(bitcast<vec4<u32>>(quad[pixel]) != bitcast<vec4<u32>>(operand));
            quad[pixel] = operand;
        }
        quad_operands[slot] = quad;
    }
    return mat2x4(
        select(quad[1] - quad[0], quad[3] - quad[2], fine & (quad_pixel >= 2u)),
        select(quad[2] - quad[0], quad[3] - quad[1], fine & (quad_pixel % 2u == 1u)),
    );
}
