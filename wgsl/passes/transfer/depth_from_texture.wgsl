// Copies a depth texture, or one of floats, to the depth of an image.

import package::config::attachments::{DEPTH_BITS, DEPTH_WORDS, UNORM_DEPTH};
import package::math::exact::{SIGN_BIT, begin_exact_arithmetic};
import package::math::unorm::{clamp_to_unit, to_unorm};
import package::passes::transfer::params::{TRANSFER_WORKGROUP, destination_row, params};
import package::passes::transfer::samples::destination;

@group(0) @binding(13) var depth_texture: texture_2d<f32>;

@compute @workgroup_size(TRANSFER_WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3<u32>) {
    begin_exact_arithmetic(params.zero);
    if id.x >= params.width {
        return;
    }
    let depth = textureLoad(depth_texture, vec2(id.x, params.first_row + id.y), 0).x;
    var word = select(bitcast<u32>(depth), 0u, bitcast<u32>(depth) == SIGN_BIT);
    @if(UNORM_DEPTH) {
        word = u32(to_unorm(clamp_to_unit(depth), DEPTH_BITS));
    }
    destination[destination_row(id.y) + DEPTH_WORDS * id.x] = word;
}
