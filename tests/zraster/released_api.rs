//! What released programs may use, though there is now a better way, means what it did.
#![allow(deprecated)]

use zraster::{BufferInfo, DynamicState, Error, Filter, Format, LoadOp, RenderingInfo, Sampler, TextureInfo};

use crate::common::*;
use crate::shaders::canvas::{Canvas, wgsl};

#[test]
fn a_stencil_without_a_load_operation_follows_the_depth() {
    let target = Target::with_depth(Format::D32SfloatS8Uint);
    let (pass, image) = (RenderingInfo::new, &target.depth);
    for (info, depth, stencil) in [
        (pass().clear_depth(image, 0.25).stencil(LoadOp::Clear(7)), 0.25, 7),
        (pass().depth(image, LoadOp::Load), 0.25, 7),
        (pass().stencil(LoadOp::Load).clear_depth(image, 0.5), 0.5, 7),
        (pass().clear_depth(image, 0.75), 0.75, 0),
        (pass().depth(image, LoadOp::Load).stencil(LoadOp::Clear(9)), 0.75, 9),
        (pass().depth(image, LoadOp::Clear(1.0)), 1.0, 0),
    ] {
        target.render_to(&info, |_| {});
        assert_eq!((target.depths(), target.stencils()), (vec![depth; 64], vec![stencil; 64]));
    }
}

#[test]
fn a_texture_info_is_copied_and_makes_a_3d_texture() {
    let flat = TextureInfo::new(Format::R32Sfloat, 1, 1).label("slices");
    assert_eq!(device().create_texture(&flat, &[0.0_f32]).unwrap().label(), Some("slices"));
    let volume = device().create_texture(&flat.depth(2), &[3.0_f32, 5.0]).unwrap();
    let declarations = "@group(0) @binding(0) var t: texture_3d<f32>; @group(0) @binding(1) var s: sampler;";
    let canvas = Canvas::new(&wgsl(declarations, "return textureSample(t, s, uv.yyx).rrrr;"), |cmd| {
        cmd.bind_texture(0, 0, &volume).unwrap();
        cmd.bind_sampler(0, 1, Sampler::new(Filter::Nearest)).unwrap();
    });
    canvas.expect(|x, _| [if x < 4.0 { 3.0 } else { 5.0 }; 4]);
}

#[test]
fn a_layout_error_still_has_the_field_source() {
    let error = device().create_buffer_with(&BufferInfo::new(4)).unwrap().read_storage::<[u32; 2]>();
    let Err(Error::Layout { source, .. }) = error else { panic!("{error:?}") };
    assert!(matches!(source, zraster::encase::internal::Error::BufferTooSmall { expected: 8, found: 4 }));
}

#[test]
fn each_dynamic_state_keeps_its_bit() {
    let released =
        "VIEWPORT SCISSOR VERTEX_INPUT PRIMITIVE_TOPOLOGY PRIMITIVE_RESTART_ENABLE POLYGON_MODE CULL_MODE
        FRONT_FACE DEPTH_CLAMP_ENABLE DEPTH_CLIP_ENABLE DEPTH_CLIP_NEGATIVE_ONE_TO_ONE DEPTH_CLAMP_RANGE
        DEPTH_BIAS_ENABLE DEPTH_BIAS DEPTH_BOUNDS_TEST_ENABLE DEPTH_BOUNDS DEPTH_TEST_ENABLE
        DEPTH_WRITE_ENABLE DEPTH_COMPARE_OP STENCIL_TEST_ENABLE BLEND_CONSTANTS STENCIL_OP
        STENCIL_COMPARE_MASK STENCIL_WRITE_MASK STENCIL_REFERENCE COLOR_BLEND_ENABLE
        COLOR_BLEND_EQUATION COLOR_WRITE_MASK LINE_WIDTH PROVOKING_VERTEX_MODE RASTERIZER_DISCARD_ENABLE
        LOGIC_OP_ENABLE LOGIC_OP ALPHA_TO_COVERAGE_ENABLE SAMPLE_MASK SAMPLE_SHADING_ENABLE
        MIN_SAMPLE_SHADING";
    for (bit, name) in released.split_whitespace().enumerate() {
        assert_eq!(DynamicState::from_name(name).unwrap().bits(), 1 << bit, "{name}");
    }
}
