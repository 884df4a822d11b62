//! Dual-source blending.

use zraster::BlendFactor::*;
use zraster::{BlendOp, ColorBlendEquation, RenderingInfo};

use crate::common::*;

programs! {
    /// The second colour is the first one backwards.
    fn two_colors = with_fragment(
        "enable dual_source_blending;
        struct Output { @location(0) @blend_src(0) first: vec4f, @location(0) @blend_src(1) second: vec4f }
        @fragment fn main(@location(0) color: vec4f) -> Output { return Output(color, color.abgr); }",
    );
}

// Sixteenths, so that every product and sum is exact.
const SOURCE: [f32; 4] = [0.25, 0.875, 0.0625, 0.6875];
const STORED: [f32; 4] = [0.75, 0.125, 0.5625, 0.4375];

#[test]
fn each_factor_reads_its_own_source_color() {
    let factors = [SrcColor, SrcAlpha, Src1Color, OneMinusSrc1Color, Src1Alpha, OneMinusSrc1Alpha];
    let weight = |factor, channel: usize| match factor {
        SrcColor => SOURCE[channel],
        SrcAlpha => SOURCE[3],
        Src1Color => SOURCE[3 - channel],
        OneMinusSrc1Color => 1.0 - SOURCE[3 - channel],
        Src1Alpha => SOURCE[0],
        _ => 1.0 - SOURCE[0],
    };
    let target = Target::float(1, 1);
    for (first, second) in combinations!(first in factors, second in factors) {
        // Alpha has the two factors the other way round.
        let equation = ColorBlendEquation {
            src_alpha_blend_factor: second,
            dst_alpha_blend_factor: first,
            ..ColorBlendEquation::new(first, second, BlendOp::Add)
        };
        target.render_to(&RenderingInfo::new().clear_color(&target.color, STORED), |cmd| {
            let state = State { shaders: two_colors, blend: Some(equation), ..ALWAYS };
            target.draw_layers(cmd, Via::StaticPipeline, &[(state, &flat(0.5), SOURCE)]);
        });
        let expected = [0, 1, 2, 3].map(|channel| {
            let (src, dst) = if channel < 3 { (first, second) } else { (second, first) };
            SOURCE[channel] * weight(src, channel) + STORED[channel] * weight(dst, channel)
        });
        assert_eq!(target.float_colors(), [expected], "{equation:?}");
    }
}
