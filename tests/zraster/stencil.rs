//! The stencil test and its operations.

use zraster::{CompareOp, Format, LoadOp, Pixels, PrimitiveTopology, SampleCount, StencilOp, StencilOps};

use crate::common::*;

/// Draws at depth 0.5 over 16x16, where each pixel's stencil is its number and its depth is 1.
fn over_all_values(format: Format, state: State, positions: &[Position]) -> Target {
    let target = Target::new(device(), [16, 16], Format::R8G8B8A8Unorm, format);
    let words = (0..256).flat_map(|value| [0, value]).collect();
    target.depth.write(&Pixels::from_words(format, [16, 16], SampleCount::One, words).unwrap()).unwrap();
    let info = target.color_only().depth_stencil(&target.depth, LoadOp::Clear(1.0), LoadOp::Load);
    target.render_to(&info, |cmd| target.draw_layers(cmd, Via::ShaderObjects, &[(state, positions, RED)]));
    target
}

const FORMATS: [Format; 2] = [Format::D24UnormS8Uint, Format::D32SfloatS8Uint];

#[test]
fn each_op_runs_for_its_own_outcome_under_the_write_mask() {
    let outcomes = [
        (CompareOp::Never, CompareOp::Always),
        (CompareOp::Always, CompareOp::Never),
        (CompareOp::Always, CompareOp::Always),
    ];
    for case @ (format, op, outcome, write_mask) in
        combinations!(f in FORMATS, op in STENCIL_OPS, outcome in 0..3, mask in [0xff, 0x3c])
    {
        let mut ops = [StencilOp::Invert; 3];
        ops[outcome] = op;
        let (stencil_compare, depth_compare) = outcomes[outcome];
        // The compare mask has no bearing on what is written.
        let stencil =
            Some(Stencil { write_mask, compare_mask: 0x01, ..Stencil::new(stencil_compare, 0xa5, ops) });
        let target =
            over_all_values(format, State { stencil, ..ALWAYS.comparing(depth_compare) }, &flat(0.5));
        let expected: Vec<_> =
            (0..=255).map(|old| after_stencil_op(op, old, 0xa5) & write_mask | old & !write_mask).collect();
        assert_eq!(target.stencils(), expected, "{case:?}");
        assert_eq!(
            target.exact_depths(),
            [quantized(format, if outcome == 2 { 0.5 } else { 1.0 }); 256],
            "{case:?}"
        );
    }
}

#[test]
fn the_reference_is_compared_with_the_stored_value_under_the_compare_mask() {
    for case @ (format, op, compare_mask) in
        combinations!(f in FORMATS, op in COMPARE_OPS, mask in [0xff, 0x0f, 0])
    {
        let stencil = Some(Stencil { compare_mask, ..Stencil::new(op, 0x96, [StencilOp::Keep; 3]) });
        let drawn: Vec<_> = over_all_values(format, State { stencil, ..ALWAYS }, &flat(0.5))
            .colors()
            .iter()
            .map(|color| color[0] != 0)
            .collect();
        let expected: Vec<_> =
            (0..=255).map(|stored| passes(op, 0x96 & compare_mask, stored & compare_mask)).collect();
        assert_eq!(drawn, expected, "{case:?}");
    }
}

#[test]
fn each_face_has_its_own_state_and_points_and_lines_face_front() {
    let [a, b, c] = flat(0.5);
    let cases = [
        (PrimitiveTopology::TriangleList, &[a, c, b][..], 0x21),
        (PrimitiveTopology::TriangleList, &[a, b, c], 0x40),
        (PrimitiveTopology::LineList, &[at(0.0, 0.5), at(8.0, 0.5)], 0x21),
        (PrimitiveTopology::LineList, &[at(8.0, 0.5), at(0.0, 0.5)], 0x21),
        (PrimitiveTopology::PointList, &[at(0.5, 0.5)], 0x21),
    ];
    for (topology, positions, expected) in cases {
        let target = Target::with_depth(Format::D24UnormS8Uint);
        target.render(|cmd| {
            use zraster::StencilFace::{Back, Front, FrontAndBack};
            cmd.set_primitive_topology(topology);
            cmd.set_stencil_test_enable(true);
            cmd.set_stencil_op(
                FrontAndBack,
                StencilOps { pass_op: StencilOp::Replace, ..Default::default() },
            );
            // Only the low 8 bits count.
            cmd.set_stencil_reference(Front, 0x7721);
            cmd.set_stencil_reference(Back, 0x43);
            cmd.set_stencil_write_mask(Back, 0xffff_fff0);
            draw(cmd, positions, RED);
        });
        assert_eq!(target.stencils()[0], expected, "{topology:?} {positions:?}");
    }
}

#[test]
fn every_fragment_counts_even_those_that_a_later_one_hides() {
    let stencil = Some(Stencil::new(
        CompareOp::Always,
        0,
        [StencilOp::Keep, StencilOp::DecrementAndWrap, StencilOp::IncrementAndWrap],
    ));
    let triangles = [0.8, 0.6, 0.7, 0.4, 0.2].map(flat).concat();
    let target = Target::with_depth(Format::D32SfloatS8Uint);
    target.paint(&[(State { stencil, ..ALWAYS.comparing(CompareOp::Less) }, &triangles, RED)]);
    assert_eq!(target.assert_columns([0.2; 8]).stencils(), [3; 64]);
}

#[test]
fn without_a_stencil_attachment_the_test_passes() {
    let stencil = Some(Stencil::new(CompareOp::Never, 0, [StencilOp::Invert; 3]));
    Target::small().paint(&[(State { stencil, ..ALWAYS }, &flat(0.5), RED)]).assert_columns([0.5; 8]);
}
