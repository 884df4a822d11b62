// Shades and writes the pixels of a mask whose tests have already passed.

// import color_output, fragment_shader

// Returns the pixels that the shader kept.
fn shade_pixels(mask: u32) -> u32 {
    var kept = mask;
    var left = mask;
    loop {
        var pixels = next_pixels(left);
        left &= ~pixels;
        loop {
            let bit = firstTrailingBit(pixels);
            shade_pixel(pixel_of(bit), 1u);
            if samples_kept() == 0u {
                kept &= ~(1u << bit);
            } else {
                write_colors(pixel_of(bit), 0u);
            }
            pixels &= pixels - 1u;
            if pixels == 0u {
                break;
            }
        }
        if left == 0u {
            break;
        }
    }
    return kept;
}
