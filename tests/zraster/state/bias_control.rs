//! The unit of the depth bias, as `VK_EXT_depth_bias_control` chooses it.

use zraster::DepthBiasRepresentation::{
    Float, LeastRepresentableValueForceUnorm, LeastRepresentableValueFormat,
};
use zraster::{DepthBias, Format};

use super::draw_both_ways;
use crate::common::*;

#[test]
fn the_unit_follows_the_representation_and_the_format() {
    let power = |exponent| 2_f64.powi(exponent);
    // The depth is 1/8.
    let cases = [
        (Format::D16Unorm, LeastRepresentableValueFormat, false, 1.0 / 65_535.0),
        (Format::D16Unorm, LeastRepresentableValueFormat, true, power(-16)),
        (Format::D16Unorm, LeastRepresentableValueForceUnorm, true, power(-16)),
        (Format::D16Unorm, Float, false, 1.0),
        (Format::X8D24Unorm, LeastRepresentableValueForceUnorm, true, power(-24)),
        (Format::D32Sfloat, LeastRepresentableValueFormat, true, power(-26)),
        (Format::D32Sfloat, LeastRepresentableValueForceUnorm, true, power(-24)),
        (Format::D32Sfloat, Float, true, 1.0),
    ];
    for (format, representation, exact, unit) in cases {
        // An offset of 3/4 is large enough to tell 2^-16 from 1 / 65,535.
        let bias = DepthBias { constant_factor: (0.75 / unit) as f32, ..DepthBias::default() };
        let target = Target::with_depth(format);
        draw_both_ways(
            &target,
            State { bias: Some(bias), ..ALWAYS },
            |info| info.depth_bias_representation(representation, exact),
            |cmd| cmd.set_depth_bias2(bias, representation, exact),
            &colored(&flat(0.125), RED),
        )
        .assert_columns([0.875; 8]);
    }
}

#[test]
fn set_depth_bias_goes_back_to_the_unit_of_the_format() {
    let bias = DepthBias { constant_factor: 4.0, ..DepthBias::default() };
    let target = Target::small();
    target.render(|cmd| {
        cmd.set_depth_bias_enable(true);
        cmd.set_depth_bias2(bias, Float, false).unwrap();
        cmd.set_depth_bias(bias).unwrap();
        draw(cmd, &flat(0.5), RED);
    });
    target.assert_columns([f32::from_bits(0x3f00_0004); 8]);
}
