// Shades and writes the pixels of a mask whose tests have already passed.

// import color_output, fragment_shader

// `pixels` come from `next_pixels`. Returns those that the shader kept.
fn shade_pixels(pixels: Pixels) -> Mask {
    var kept = pixels;
    var left = pixels;
    loop {
        let pixel = pixel_of(first_pixel(left));
        let rest = left.bits & (left.bits - 1u);
        shade_pixel(pixel, 1u);
        if samples_kept() == 0u {
            kept.bits ^= left.bits ^ rest;
        } else {
            write_colors(pixel, 0u);
        }
        left.bits = rest;
        if rest == 0u {
            break;
        }
    }
    return mask_of(kept);
}
