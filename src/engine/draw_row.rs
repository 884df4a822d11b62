//! From a draw's state to its rows in the device's table: one for each viewport.

use super::fragment_path::FragmentPath;
use super::kernel_key::{vertex_word_of, vertex_words};
use super::layout::{self, Assembly, Blend, Rasterization, SUBPIXELS, StoredSoft, Tests};
use crate::command::{Draw, DrawCounts, DrawKind, Targets};
use crate::resource::texel;
use crate::state::{
    CompareOp, CullMode, DepthBounds, DepthClampRange, DepthLimits, Format, FrontFace, GraphicsState,
    PolygonMode, Rect2D, SampleCount, Viewport,
};

/// What a row depends on besides its draw.
pub(super) struct RowContext<'a> {
    pub targets: &'a Targets,
    pub depth_limits: DepthLimits,
    pub path: FragmentPath,
    /// The draw's number in the command buffer.
    pub number: u32,
    pub explain: bool,
}

/// The viewports that a draw's primitives can choose from.
pub(super) fn viewports(draw: &Draw, targets: &Targets) -> Vec<Viewport> {
    let chooses = draw.program.vertex.interface().viewport_index_location.is_some();
    match &*draw.state.viewports {
        [] => vec![Viewport::new(targets.extent[0], targets.extent[1])],
        all if chooses => all.to_vec(),
        [first, ..] => vec![*first],
    }
}

/// The rows of a draw, without its place in a batch.
pub(super) fn rows(draw: &Draw, context: &RowContext<'_>) -> Vec<layout::Draw> {
    let (state, shader) = (&*draw.state, draw.program.vertex.interface());
    let viewports = viewports(draw, context.targets);
    let whole = Rect2D::new(context.targets.extent[0], context.targets.extent[1]);
    let row = |(index, viewport): (usize, &Viewport)| {
        let scissor = pixels_of_scissor(state.scissors.get(index).unwrap_or(&whole));
        // To explain a pixel, the scissor is left to the fragment pass.
        let limits =
            [pixels_of_viewport(viewport, context.targets.samples), pixels_of_scissor(&whole), scissor];
        let [left, top, right, bottom] =
            limits[..if context.explain { 2 } else { 3 }].iter().fold(limits[0], intersect);
        layout::Draw {
            rasterization: Rasterization {
                first_pixel: [left, top],
                last_pixel: [right, bottom],
                viewport_count: viewports.len() as u32,
                viewport_index_word: shader
                    .viewport_index_location
                    .map_or(0, |at| vertex_word_of(shader, at)),
                clip_distances: shader.clip_distances,
                ..rasterization(state, viewport, context.targets.depth_format())
            },
            tests: tests(state, viewport, context),
            assembly: assembly(draw),
            blend: blend(state),
            push_constants: bytemuck::cast(draw.push_constants),
            viewport: sides_of(viewport),
            number: context.number,
            row: index as u32,
            scissor: intersect(scissor, &limits[1]),
            padding: [0; 2],
        }
    };
    viewports.iter().enumerate().map(row).collect()
}

/// Left, top, right and bottom, all included.
type PixelRect = [i32; 4];

fn pixels_of_scissor(&Rect2D { x, y, width, height }: &Rect2D) -> PixelRect {
    [x, y, x + width as i32 - 1, y + height as i32 - 1]
}

/// Left, top, right and bottom, in subpixels.
fn sides_of(&Viewport { x, y, width, height, .. }: &Viewport) -> [i32; 4] {
    let snap =
        |start: f32, size: f32| ((f64::from(start) + f64::from(size)) * SUBPIXELS).round_ties_even() as i32;
    [snap(x, 0.0), snap(y, height.min(0.0)), snap(x, width), snap(y, height.max(0.0))]
}

/// The pixels that have a sample in the viewport, by the top-left rule.
fn pixels_of_viewport(viewport: &Viewport, samples: SampleCount) -> PixelRect {
    let ([left, top, right, bottom], reach) = (sides_of(viewport), layout::sample_reach(samples));
    let first_from = |side: i32| (f64::from(side) / SUBPIXELS - 0.5).ceil() as i32;
    [
        first_from(left - reach),
        first_from(top - reach),
        first_from(right + reach) - 1,
        first_from(bottom + reach) - 1,
    ]
}

fn intersect(a: PixelRect, b: &PixelRect) -> PixelRect {
    [a[0].max(b[0]), a[1].max(b[1]), a[2].min(b[2]), a[3].min(b[3])]
}

fn flag(flag: u32, on: bool) -> u32 {
    if on { flag } else { 0 }
}

/// A triangle that is not filled takes a slot for each edge or corner.
pub(super) fn slots_per_primitive(polygon_mode: u32) -> u32 {
    if polygon_mode == PolygonMode::Fill as u32 { 1 } else { 3 }
}

fn assembly(draw: &Draw) -> Assembly {
    let counts = if let DrawKind::Direct(counts) = draw.kind { counts } else { DrawCounts::default() };
    let topology = draw.state.primitive_topology;
    let polygon_mode = if topology.corners() == 3 { draw.state.polygon_mode } else { PolygonMode::Fill };
    let slots_per_primitive = slots_per_primitive(polygon_mode as u32);
    Assembly {
        // Only a draw of no instances, which has no slots, can be too long for this.
        slots_per_instance: topology
            .primitive_count(counts.element_count)
            .saturating_mul(slots_per_primitive),
        vertex_quads: vertex_words(draw.program.vertex.interface()).count().div_ceil(4) as u32,
        first_element: counts.first_element,
        vertex_offset: counts.vertex_offset,
        first_instance: counts.first_instance,
        topology: topology as u32,
        polygon_mode: polygon_mode as u32,
        flags: flag(layout::INDEXED, draw.indexed) | flag(layout::PRIMITIVE_RESTART, draw.restarts()),
        ..Assembly::default()
    }
}

fn rasterization(state: &GraphicsState, viewport: &Viewport, format: Option<Format>) -> Rasterization {
    let centre = |start: f32, size: f32| {
        ((f64::from(start) + f64::from(size) / 2.0) * SUBPIXELS).round_ties_even() as i32
    };
    let (near, far) = (f64::from(viewport.min_depth), f64::from(viewport.max_depth));
    let (scale, offset) = if state.depth_clip_negative_one_to_one {
        ((far - near) / 2.0, (far + near) / 2.0)
    } else {
        (far - near, near)
    };
    let unorm_bits = format.and_then(Format::unorm_depth_bits);
    let bias = state.depth_bias;
    // The kernels hold a bias under 2^-103 to be zero.
    let limit =
        if bias.clamp.abs() < 2.0_f32.powi(-103) { 0.0 } else { bias.clamp.clamp(f32::MIN, f32::MAX) };
    Rasterization {
        half_extent: [viewport.width, viewport.height].map(|size| size * (SUBPIXELS / 2.0) as f32),
        centre: [centre(viewport.x, viewport.width), centre(viewport.y, viewport.height)],
        depth_scale: stored_soft(scale),
        depth_offset: stored_soft(offset),
        min_depth: viewport.min_depth,
        max_depth: viewport.max_depth,
        bias_constant: (f64::from(bias.constant_factor) / unorm_bits.map_or(1.0, texel::unorm_scale)) as f32,
        bias_slope: bias.slope_factor,
        bias_min: if bias.clamp < 0.0 { limit } else { f32::MIN },
        bias_max: if bias.clamp > 0.0 { limit } else { f32::MAX },
        flags: flag(layout::CULL_FRONT, matches!(state.cull_mode, CullMode::Front | CullMode::FrontAndBack))
            | flag(layout::CULL_BACK, matches!(state.cull_mode, CullMode::Back | CullMode::FrontAndBack))
            | flag(layout::FRONT_CLOCKWISE, state.front_face == FrontFace::Clockwise)
            | flag(layout::DEPTH_CLIP, state.depth_clip())
            | flag(layout::NEGATIVE_ONE_TO_ONE, state.depth_clip_negative_one_to_one)
            | flag(layout::DEPTH_BIAS, state.depth_bias_enable)
            | flag(layout::FLOAT_DEPTH_BIAS, unorm_bits.is_none())
            | flag(layout::IDENTITY_DEPTH, scale == 1.0 && offset == 0.0),
        ..Rasterization::default()
    }
}

/// Cuts a value to the 32 significant bits of soft_float.wgsl.
fn stored_soft(value: f64) -> StoredSoft {
    if value == 0.0 {
        return StoredSoft { mantissa: 0, exponent: -100_000, negative: 0 };
    }
    let bits = value.abs().to_bits() + (1 << 20);
    StoredSoft {
        mantissa: (bits >> 21) as u32 | 1 << 31,
        exponent: (bits >> 52) as i32 - 1023 - 31,
        negative: u32::from(value < 0.0),
    }
}

/// The range of depth clamp, whether or not it is on.
pub(super) fn depth_clamp_range(state: &GraphicsState, viewport: &Viewport) -> [f32; 2] {
    match state.depth_clamp_range {
        DepthClampRange::Viewport => {
            [viewport.min_depth.min(viewport.max_depth), viewport.min_depth.max(viewport.max_depth)]
        }
        DepthClampRange::UserDefined { min, max } => [min, max],
    }
}

/// Whether the attachment can be given depths outside [0, 1].
pub(super) fn holds_any_depth(format: Format, limits: DepthLimits) -> bool {
    limits == DepthLimits::Unrestricted && format.unorm_depth_bits().is_none()
}

fn tests(state: &GraphicsState, viewport: &Viewport, context: &RowContext<'_>) -> Tests {
    let writes_color =
        flag(layout::COLOR_WRITE, context.path == FragmentPath::Visibility { writes_color: true });
    let Some(format) = context.targets.depth_format() else {
        return Tests { flags: writes_color, ..Tests::default() };
    };
    let [lowest, highest] =
        if holds_any_depth(format, context.depth_limits) { [f32::MIN, f32::MAX] } else { [0.0, 1.0] };
    let range = if state.depth_clamp_enable { depth_clamp_range(state, viewport) } else { [lowest, highest] };
    let [clamp_min, clamp_max] = range.map(|limit| float_key(limit.clamp(lowest, highest)));
    let [bounds_min, bounds_max] = if state.depth_bounds_test_enable {
        depth_bounds_keys(state.depth_bounds, format)
    } else {
        [i32::MIN, i32::MAX]
    };
    let compare_op = if state.depth_test_enable { state.depth_compare_op } else { CompareOp::Always };
    let stencil_values = |face: usize| {
        let values = [
            state.stencil_reference[face],
            state.stencil_compare_mask[face],
            state.stencil_write_mask[face],
            0,
        ];
        u32::from_le_bytes(values.map(|value| value as u8))
    };
    Tests {
        stencil_ops: state.stencil_op.map(|ops| {
            digits(&[ops.fail_op as u32, ops.pass_op as u32, ops.depth_fail_op as u32, ops.compare_op as u32])
        }),
        stencil_values: [0, 1].map(stencil_values),
        clamp_min,
        clamp_max,
        bounds_min,
        bounds_max,
        flags: compare_op as u32
            | flag(layout::DEPTH_WRITE, state.depth_test_enable && state.depth_write_enable)
            | flag(layout::DEPTH_BOUNDS_TEST, state.depth_bounds_test_enable)
            | flag(layout::STENCIL_TEST, state.stencil_test_enable)
            | writes_color,
        padding: [0; 3],
    }
}

/// An integer in the order of the floats: see depth_format.wgsl.
fn float_key(value: f32) -> i32 {
    let magnitude = value.abs().to_bits() as i32;
    if value < 0.0 { -magnitude } else { magnitude }
}

/// The least and greatest stored value within the bounds, which are not rounded to the format.
fn depth_bounds_keys(DepthBounds { min, max }: DepthBounds, format: Format) -> [i32; 2] {
    match format.unorm_depth_bits().map(texel::unorm_scale) {
        Some(scale) => [(f64::from(min) * scale).ceil() as i32, (f64::from(max) * scale).floor() as i32],
        None => [float_key(min), float_key(max)],
    }
}

fn blend(state: &GraphicsState) -> Blend {
    let attachment = |index: usize| {
        let equation = state.color_blend_equation[index];
        digits(&[
            equation.src_color_blend_factor as u32,
            equation.dst_color_blend_factor as u32,
            equation.color_blend_op as u32,
            equation.src_alpha_blend_factor as u32,
            equation.dst_alpha_blend_factor as u32,
            equation.alpha_blend_op as u32,
            state.color_write_mask[index].bits() & 0xf,
            state.color_blend_enable[index].into(),
        ])
    };
    Blend { constants: state.blend_constants, attachments: std::array::from_fn(attachment) }
}

/// Packs hex digits, from the lowest.
fn digits(values: &[u32]) -> u32 {
    values.iter().rev().fold(0, |word, value| word << 4 | value)
}
