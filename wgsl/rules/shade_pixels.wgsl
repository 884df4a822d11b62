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

    let bits = pixels.base + firstTrailingBit(rests);
    let centre = pixel_centre(block_origin);
    let x = centre.x + SUBPIXELS * vec4<i32>(bits % BLOCK_WIDTH);
    var four = four_barycentrics(x, centre.y + SUBPIXELS * vec4<i32>(bits / BLOCK_WIDTH));
    var dropped = 0u;
    var rest = taken;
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
    return mask_of(Pixels(dropped, pixels.base));
}
