// Shades and writes the pixels of a mask whose tests have already passed.

// import color_output, fragment_shader

// `pixels` come from `next_pixels`. Returns those that the shader kept.
fn shade_pixels(pixels: u32) -> u32 {
    var kept = pixels;
    var left = pixels;
    loop {
        let bit = firstTrailingBit(left);
        shade_pixel(pixel_of(bit), 1u);
        if samples_kept() == 0u {
            kept &= ~(1u << bit);
        } else {
            write_colors(pixel_of(bit), 0u);
        }
        continuing {
            left &= left - 1u;
            break if left == 0u;
        }
    }
    return kept;
}
