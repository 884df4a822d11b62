// Shades and writes the pixels of a mask whose tests have already passed.

// import color_output, fragment_shader

// The bits that are left once none, one, two and three of the lowest are taken.
fn four_rests(bits: u32) -> vec4<u32> {
    let second = bits & (bits - 1u);
    let third = second & (second - 1u);
    return vec4(bits, second, third, third & (third - 1u));
}

// Shades the next quad of `left`, or else its next four pixels, and takes them from it. Returns those
// that the shader discarded.
fn shade_four(left: ptr<function, Mask>) -> Mask {
    let pixels = next_pixels(first_word(*left));
    let rests = four_rests(pixels.bits);
    let taken = pixels.bits & ~(rests.w & (rests.w - 1u));
    *left &= ~mask_of(Pixels(taken, pixels.base));

    // The first pixel stands in for those that are missing.
    let bits = pixels.base + firstTrailingBit(select(rests, rests.xxxx, rests == vec4(0u)));
    let centre = pixel_centre(block_origin);
    let x = centre.x + SUBPIXELS * vec4<i32>(bits % BLOCK_WIDTH);
    var four: array<Barycentrics, 4>;
    // The branch also keeps a CPU's compiler from moving each chain to its use, and so running them in turn.
    if needs_weights {
        four = four_barycentrics(x, centre.y + SUBPIXELS * vec4<i32>(bits / BLOCK_WIDTH));
    }
    if SHADES_TOGETHER {
        shade_together(bits, four);
        return Mask();
    } else {
        return mask_of(shade_in_turn(Pixels(taken, pixels.base), four));
    }
}

// Returns the pixels that the shader discarded.
fn shade_in_turn(pixels: Pixels, barycentrics: array<Barycentrics, 4>) -> Pixels {
    var four = barycentrics;
    var dropped = 0u;
    var rest = pixels.bits;
    loop {
        let pixel = pixel_of(first_pixel(Pixels(rest, pixels.base)));
        shade_with(pixel, 1u, four[0], four[0]);
        if samples_kept() == 0u {
            dropped |= rest & ~(rest - 1u);
        } else {
            write_colors(pixel, 0u);
        }
        four = array(four[1], four[2], four[3], four[3]);
        rest &= rest - 1u;
        if rest == 0u {
            break;
        }
    }
    return Pixels(dropped, pixels.base);
}

// With no loop, for a short shader with one output. All loads come before any store, so a pixel that is
// there twice is stored twice, but blended once.
fn shade_together(bits: vec4<u32>, four: array<Barycentrics, 4>) {
    if SHADES_TOGETHER {
        const output: ColorOutput = OUTPUTS[0];
        var addresses: vec4<u32>;
        var words: array<vec4<u32>, 4>;
        for (var index: u32 = 0u; index < QUAD_PIXELS; index++) {
            addresses[index] = color_address(output, pixel_of(bits[index]), 0u);
            words[index] = load_destination(output, addresses[index]);
        }
        for (var index: u32 = 0u; index < QUAD_PIXELS; index++) {
            shade_with(pixel_of(bits[index]), 1u, four[index], four[index]);
            words[index] = output_words(output, words[index]);
        }
        for (var index: u32 = 0u; index < QUAD_PIXELS; index++) {
            store_sample(output, addresses[index], words[index]);
        }
    }
}
