// The size of a point, which the vertex shader may write.

import package::math::exact::{EXPONENT_BITS, ONE_BITS, nearest_int};
import package::memory::primitive::SUBPIXELS;
import package::memory::texels::vertex_word;

// The top of Vulkan's pointSizeRange, which starts at 1.
const MAX_POINT_SIZE: f32 = 1024.0;

// Half the side of a point's square, in subpixels. `word` is where the size lies in the vertex, or 0 if the shader
// writes none. A NaN counts as 1.
fn half_point_size(address: u32, word: u32) -> i32 {
    let bits = vertex_word(address, word);
    let size = bitcast<f32>(select(bits, ONE_BITS, (word == 0u) | (bits > EXPONENT_BITS)));
    return nearest_int(clamp(size, 1.0, MAX_POINT_SIZE) * f32(SUBPIXELS / 2));
}
