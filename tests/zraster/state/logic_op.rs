//! Logic ops.

use zraster::{ColorComponents, Format, LogicOp, RenderingInfo};

use super::draw_both_ways;
use crate::common::*;

const SOURCE: [u8; 4] = [0b1100_1100, 0x0f, 0xa7, 0xff];
const STORED: [u8; 4] = [0b1010_1010, 0x33, 0x5c, 0x00];

fn expected(op: LogicOp, s: u8, d: u8) -> u8 {
    match op {
        LogicOp::Clear => 0,
        LogicOp::And => s & d,
        LogicOp::AndReverse => s & !d,
        LogicOp::Copy => s,
        LogicOp::AndInverted => !s & d,
        LogicOp::NoOp => d,
        LogicOp::Xor => s ^ d,
        LogicOp::Or => s | d,
        LogicOp::Nor => !(s | d),
        LogicOp::Equivalent => !(s ^ d),
        LogicOp::Invert => !d,
        LogicOp::OrReverse => s | !d,
        LogicOp::CopyInverted => !s,
        LogicOp::OrInverted => !s | d,
        LogicOp::Nand => !(s & d),
        LogicOp::Set => 0xff,
    }
}

fn unorm(codes: [u8; 4]) -> [f32; 4] {
    codes.map(|code| f32::from(code) / 255.0)
}

/// Blending is on as well, and must have no effect.
fn combine(target: &Target, op: LogicOp, mask: ColorComponents) -> &Target {
    target.render_to(&RenderingInfo::new().clear_color(&target.color, unorm(STORED)), |cmd| {
        target.bind(cmd, &ADDITIVE, Via::ShaderObjects);
        cmd.set_color_write_mask(0, mask).unwrap();
        cmd.set_logic_op_enable(true);
        cmd.set_logic_op(op);
        draw(cmd, &flat(0.5), unorm(SOURCE));
    })
}

#[test]
fn each_op_combines_the_bits_of_the_channels_that_are_written() {
    use LogicOp::*;
    let ops = [Clear, And, AndReverse, Copy, AndInverted, NoOp, Xor, Or];
    for op in ops.into_iter().chain([Nor, Equivalent, Invert, OrReverse, CopyInverted, OrInverted, Nand, Set])
    {
        let mut color = [0, 1, 2, 3].map(|channel| expected(op, SOURCE[channel], STORED[channel]));
        assert_eq!(combine(&Target::small(), op, ColorComponents::all()).colors(), [color; 64], "{op:?}");
        color[1] = STORED[1];
        assert_eq!(combine(&Target::small(), op, !ColorComponents::G).colors(), [color; 64], "{op:?}");
    }
}

#[test]
fn a_float_or_srgb_attachment_gets_the_color_unblended() {
    assert_eq!(
        combine(&Target::float(1, 1), LogicOp::Xor, ColorComponents::all()).float_colors(),
        [unorm(SOURCE)]
    );
    let srgb = Target::new(device(), [1, 1], Format::R8G8B8A8Srgb, Format::D32Sfloat);
    let plain = srgb.paint_via(Via::ShaderObjects, &[(ALWAYS, &flat(0.5), unorm(SOURCE))]).colors();
    assert_eq!(combine(&srgb, LogicOp::Xor, ColorComponents::all()).colors(), plain);
}

#[test]
fn drawing_twice_with_xor_leaves_nothing() {
    let setter = |cmd: &mut zraster::CommandEncoder| {
        cmd.set_logic_op_enable(true);
        cmd.set_logic_op(LogicOp::Xor);
        Ok(())
    };
    let vertices = colored(&[&flat(0.5)[..], &quad([-1.0; 2], [0.0, 1.0], 0.5)].concat(), RED);
    draw_both_ways(
        &Target::small(),
        ALWAYS,
        |info| info.logic_op_enable(true).logic_op(LogicOp::Xor),
        setter,
        &vertices,
    )
    .assert_rows("....RRRR");
}
