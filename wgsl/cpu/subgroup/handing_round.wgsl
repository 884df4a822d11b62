// Hands a primitive's inputs, and a pixel's, from one lane of a subgroup to the others.

import package::config::fragment::VARYING_COUNT;
import package::config::shader::{DERIVATIVES, SHADER_IN_WORDS};
import package::cpu::subgroup::stamps::STAMP_WIDTH;
import package::depth::fragment_tests::TestedPrimitive;
import package::math::bits::has;
import package::memory::primitive::INFO_FRONT_FACING;
import package::raster::depth_plane::DepthPlane;
import package::raster::interpolation::Weights;
import package::shading::interpolants::{Interpolants, PrimitiveInputs};
import package::shading::shader_hooks::ShaderInputs;

// Those that the lane `owner` loaded. `own` is what this lane loaded, and `info` is the owner's info word.
fn primitive_inputs_of(own: PrimitiveInputs, info: u32, owner: u32) -> PrimitiveInputs {
    let plane = DepthPlane(
        subgroupShuffle(own.tested.plane.whole, owner),
        subgroupShuffle(own.tested.plane.fraction, owner),
        subgroupShuffle(own.tested.plane.unit, owner),
        subgroupShuffle(own.tested.plane.bias, owner),
        subgroupShuffle(own.tested.plane.top, owner),
    );
    return PrimitiveInputs(TestedPrimitive(plane, has(info, INFO_FRONT_FACING)), interpolants_of(own.interpolants, info, owner));
}

fn interpolants_of(own: Interpolants, info: u32, owner: u32) -> Interpolants {
    let weights = Weights(
        subgroupShuffle(own.weights.origin, owner),
        subgroupShuffle(own.weights.along_x, owner),
        subgroupShuffle(own.weights.along_y, owner),
        subgroupShuffle(own.weights.at_origin, owner),
        subgroupShuffle(own.weights.w, owner),
        subgroupShuffle(own.weights.inverse_w_scale, owner),
        subgroupShuffle(own.weights.base, owner),
    );
    var varyings = own.varyings;
    @unroll for (var index: u32 = 0u; index < VARYING_COUNT; index++) {
        varyings[index] = subgroupShuffle(own.varyings[index], owner);
    }
    return Interpolants(
        weights,
        varyings,
        subgroupShuffle(u32(own.needs_weights), owner) != 0u,
        subgroupShuffle(own.centre, owner),
        subgroupShuffle(own.inverse_point_size, owner),
        subgroupShuffle(own.index, owner),
        info,
    );
}

// The inputs of the four pixels of a lane's quad. Each of their lanes must be there with its `own`.
fn inputs_of_quad(lane: u32, own: ShaderInputs) -> array<ShaderInputs, 4> {
    var four: array<ShaderInputs, 4>;
    @unroll for (var pixel: u32 = 0u; pixel < 4u; pixel++) {
        let owner = (lane & 2u) + pixel % 2u + pixel / 2u * STAMP_WIDTH;
        @unroll for (var word: u32 = 0u; word < SHADER_IN_WORDS; word++) {
            four[pixel][word] = subgroupShuffle(own[word], owner);
        }
    }
    return four;
}

// Of a bit for each stamp, those that are set in any lane of this lane's quad, if the quad must go together.
fn of_whole_quad(lane: u32, stamps: u32) -> u32 {
    @if(DERIVATIVES) {
        let in_row = stamps | subgroupShuffle(stamps, lane ^ 1u);
        return in_row | subgroupShuffle(in_row, lane ^ STAMP_WIDTH);
    } @else {
        return stamps;
    }
}
