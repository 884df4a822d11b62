// The general path: takes each fragment through the shader, the tests and blending, one sample at a
// time, in submission order. Every other fragment pass must give the same bytes as this one.

// import color_output, explain, fragment_shader, occlusion_query, ordered_state, sample_tests

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(invocation: Invocation) {
    begin_shading();
    for_each_block(invocation);
    end_shading();
}

fn visit_block(slots: vec2<u32>) {
    var cursor = open_lists(in_region(block_origin));
    loop {
        let hit = next_hit(&cursor, slots);
        if !has_any(hit.mask) {
            break;
        }
        draw_primitive(hit);
    }
    report_samples_passed();
}

fn draw_primitive(hit: Hit) {
    let shape = primitive_quad(record_of(hit.slot) + RECORD_SHAPE);
    load_draw_state(shape.w);
    // For each sample, the pixels where it is covered.
    var masks: array<Mask, 4>;
    for (var sample: u32 = 0u; sample < SAMPLES; sample++) {
        let inside = inside_edges(hit.slot, shape.xyz, edge_count(shape.w), sample);
        masks[sample] = hit.mask & inside & within_viewport(sample);
    }
    var left = masks[0] | masks[1] | masks[2] | masks[3];
    if has_any(left) | EXPLAIN {
        load_fragment_inputs(hit.slot, shape);
    }
    if EXPLAIN {
        left = explain_removed(hit, shape, left);
    }
    while has_any(left) {
        var pixels = next_pixels(first_word(left));
        left &= ~mask_of(pixels);
        for (; pixels.bits != 0u; pixels.bits &= pixels.bits - 1u) {
            let bit = first_pixel(pixels);
            var samples = 0u;
            for (var sample: u32 = 0u; sample < SAMPLES; sample++) {
                samples |= u32(has_pixel(masks[sample], bit)) << sample;
            }
            if EXPLAIN {
                begin_explaining(pixel_of(bit), samples);
            }
            draw_fragment(pixel_of(bit), samples, has(shape.w, INFO_FRONT_FACING));
            if EXPLAIN {
                finish_explaining(hit.slot, pixel_of(bit));
            }
        }
    }
}

// A primitive's box holds only pixels with a sample in the viewport, which settles it for one sample.
fn within_viewport(sample: u32) -> Mask {
    if SAMPLES == 1u {
        return WHOLE_BLOCK;
    }
    let sides = vec4<i32>(draw_quad(current_draw, DRAW_VIEWPORT));
    let to_next_pixel = SUBPIXELS / 2 - 1 - sample_offset(sample);
    let first = (sides.xy + to_next_pixel) >> vec2(8u);
    let end = (sides.zw + to_next_pixel) >> vec2(8u);
    return rectangle_mask(first, end - 1);
}

fn draw_fragment(pixel: vec2<i32>, covered: u32, front: bool) {
    var samples = covered;
    if EARLY_TESTS {
        samples = test_samples(pixel, samples, front);
        if samples == 0u {
            return;
        }
    }
    if FRAGMENT_SHADER {
        shade_pixel(pixel, covered);
        samples &= samples_kept();
        if EXPLAIN {
            explain_shader(samples);
        }
    }
    if !EARLY_TESTS {
        samples = test_samples(pixel, samples, front);
    }
    for (var sample: u32 = 0u; sample < SAMPLES; sample++) {
        if has(samples, 1u << sample) {
            write_colors(pixel, sample);
        }
    }
}

// Returns the samples that pass.
fn test_samples(pixel: vec2<i32>, samples: u32, front: bool) -> u32 {
    var passed = samples;
    if DEPTH {
        for (var sample: u32 = 0u; sample < SAMPLES; sample++) {
            if has(samples, 1u << sample) {
                let depth = fragment_depth(pixel, sample);
                let outcome = test_sample(pixel, sample, depth, front);
                passed &= select(~(1u << sample), ~0u, outcome == PASSED);
                if EXPLAIN {
                    explain_tests(sample, depth, outcome);
                }
            }
        }
    }
    samples_passed += countOneBits(passed);
    return passed;
}

// A depth that the shader writes replaces the biased one. NaN counts as 0.
fn fragment_depth(pixel: vec2<i32>, sample: u32) -> f32 {
    if REPLACES_DEPTH {
        let bits = shader_out[OUT_FRAG_DEPTH];
        return bitcast<f32>(select(bits, 0u, (bits & ~SIGN_BIT) > EXPONENT_BITS));
    } else {
        return depth_at(pixel_centre(pixel) + sample_offset(sample));
    }
}
