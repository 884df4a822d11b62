//! Random geometry and state. Each choice shrinks toward the ordinary one.
//!
//! Numbers come from integers and correctly rounded operations, so a seed gives one scene on any host.

use proptest::array::{uniform2, uniform3, uniform4};
use proptest::collection::vec;
use proptest::option::weighted;
use proptest::prelude::*;
use proptest::sample::select;
use zraster::{
    BlendFactor, ColorBlendEquation, CompareOp, CullMode, Format, FrontFace, PolygonMode, PrimitiveTopology,
    Rect2D, StencilOps,
};

use super::camera::shot;
use super::scene::{Draw, EXTENT, Scene};
use crate::common::*;

#[derive(Clone, Copy, Debug)]
pub enum Geometry {
    /// Around the target, in perspective, and through the near and far planes.
    Plain,
    /// On half pixels, where the fill rule decides.
    Lattice,
    /// A pixel or two across, in one direction or both.
    Thin,
    /// From half a pixel to a 256th of one wide, along a row or a column of samples, so that its depth is very steep.
    Sliver,
    /// Up to some million pixels away.
    GuardBand,
    /// With w of either sign, or zero.
    BehindTheEye,
    /// With coordinates and w from 1e-30 to 1e30.
    Extreme,
    /// Large, and seen by a real camera from close by.
    Camera,
}

/// Shrinks toward 0, or the end that is nearest to it.
pub fn real(min: f32, max: f32) -> impl Strategy<Value = f32> + Clone {
    ((min * 1e6) as i32..=(max * 1e6) as i32).prop_map(|millionths| millionths as f32 / 1e6)
}

pub fn power_of_two(exponents: std::ops::RangeInclusive<i32>) -> impl Strategy<Value = f32> {
    exponents.prop_map(|exponent| f32::from_bits(((127 + exponent) as u32) << 23))
}

fn plain_vertex() -> impl Strategy<Value = Position> {
    let z = prop_oneof![8 => real(-0.4, 1.3), 1 => real(-1.5, 0.0), 1 => select(vec![0.0, 1.0, -1.0])];
    (real(-1.5, 1.5), real(-1.5, 1.5), z, real(0.0, 4.0))
        .prop_map(|(x, y, z, w)| scaled([x, y, z, 1.0], 1.0 + w))
}

pub fn triangle(geometry: Geometry) -> BoxedStrategy<[Position; 3]> {
    let spread = |[x, y, z, w]: Position, factor: f32| [x * factor, y * factor, z, w];
    match geometry {
        Geometry::Plain => uniform3(plain_vertex()).boxed(),
        Geometry::Lattice => {
            let place = |step: i8, size: u32| (f32::from(step) * 4.0 + 0.5) * 2.0 / size as f32;
            let vertex = (-6_i8..=6, -5_i8..=5, real(0.0, 1.0));
            uniform3(vertex.prop_map(move |(x, y, z)| [place(x, EXTENT[0]), place(y, EXTENT[1]), z, 1.0]))
                .boxed()
        }
        Geometry::Thin => (uniform3(plain_vertex()), any::<bool>())
            .prop_map(|([a, b, c], long)| {
                let beside =
                    |[x, y, z, w]: Position| [a[0] / a[3] * w + x / 16.0, a[1] / a[3] * w + y / 16.0, z, w];
                [a, beside(b), if long { c } else { beside(c) }]
            })
            .boxed(),
        Geometry::Sliver => {
            let half_width = power_of_two(-8..=-2);
            (2_u8..34, select(vec![0.5, 0.375, 0.875]), half_width, uniform3(plain_vertex()), any::<bool>())
                .prop_map(|(pixel, within, half_width, [a, b, c], upright)| {
                    let [across, along] = if upright { [0, 1] } else { [1, 0] };
                    [(a, -half_width, -0.9), (b, half_width, 0.1), (c, -half_width, 0.8)].map(
                        |(mut corner, aside, place)| {
                            let pixels = f32::from(pixel) + within + aside;
                            corner[across] = (pixels * 2.0 / EXTENT[across] as f32 - 1.0) * corner[3];
                            corner[along] = place * corner[3];
                            corner
                        },
                    )
                })
                .boxed()
        }
        Geometry::GuardBand => {
            let distance = prop_oneof![Just(1.0), power_of_two(8..=11), power_of_two(0..=18)];
            uniform3((plain_vertex(), distance).prop_map(move |(vertex, factor)| spread(vertex, factor)))
                .boxed()
        }
        Geometry::BehindTheEye => {
            let w = prop_oneof![6 => real(-2.0, 3.0), 1 => Just(0.0), 1 => real(-0.001, 0.001)];
            uniform3((real(-3.0, 3.0), real(-3.0, 3.0), real(-1.0, 2.0), w).prop_map(Position::from)).boxed()
        }
        Geometry::Extreme => {
            let vertex = prop_oneof![
                (plain_vertex(), power_of_two(-100..=100))
                    .prop_map(|(vertex, factor)| scaled(vertex, factor)),
                (plain_vertex(), power_of_two(0..=100))
                    .prop_map(move |(vertex, factor)| spread(vertex, factor)),
                (plain_vertex(), power_of_two(-100..=0), select(vec![1.0, -1.0]))
                    .prop_map(|([x, y, z, w], factor, sign)| [x, y, z * factor, w * factor * sign]),
            ];
            uniform3(vertex).boxed()
        }
        Geometry::Camera => shot().prop_map(|shot| shot.positions()).boxed(),
    }
}

pub fn scissor() -> impl Strategy<Value = Rect2D> {
    (0..30, 0..24, 0_u32..50, 0_u32..40).prop_map(|(x, y, width, height)| Rect2D { x, y, width, height })
}

fn stencil() -> impl Strategy<Value = Stencil> {
    let ops = (select(&COMPARE_OPS), uniform3(select(&STENCIL_OPS))).prop_map(
        |(compare_op, [fail_op, pass_op, depth_fail_op])| StencilOps {
            fail_op,
            pass_op,
            depth_fail_op,
            compare_op,
        },
    );
    let byte = || prop_oneof![Just(0xff_u8), 0_u8..4, any::<u8>()];
    (uniform2(ops), byte(), byte(), byte()).prop_map(
        |([front, back], reference, compare_mask, write_mask)| Stencil {
            front,
            back,
            reference,
            compare_mask,
            write_mask,
        },
    )
}

fn state(unrestricted: bool) -> impl Strategy<Value = State> {
    let depth = || prop_oneof![1 => select(vec![0.0, 1.0]), 4 => if unrestricted { real(-2.0, 3.0) } else { real(0.0, 1.0) }];
    let range = || uniform2(depth()).prop_map(|[a, b]| [a.min(b), a.max(b)]);
    let area = (-40_i16..80, -40_i16..80, 40_i16..240, 40_i16..200, any::<bool>()).prop_map(
        |(x, y, width, height, mirrored)| {
            let quarters = if mirrored { [x, y + height, width, -height] } else { [x, y, width, height] };
            quarters.map(|quarters| f32::from(quarters) / 4.0)
        },
    );
    let cull_mode = prop_oneof![3 => Just(CullMode::None), 1 => select(vec![CullMode::Front, CullMode::Back, CullMode::FrontAndBack])];
    let front_face = select(vec![FrontFace::CounterClockwise, FrontFace::Clockwise]);
    let placing = (
        weighted(0.3, area),
        weighted(0.5, uniform2(depth())),
        weighted(0.2, scissor()),
        cull_mode,
        front_face,
    );
    let factor = |size: f32| prop_oneof![Just(0.0), real(-1.0, 1.0).prop_map(move |value| value * size)];
    let clamping = (
        any::<bool>(),
        any::<Option<bool>>(),
        any::<bool>(),
        weighted(0.4, range()),
        weighted(0.25, (factor(4096.0), factor(4.0), factor(0.1))),
    );
    let compare = prop_oneof![
        select(vec![CompareOp::Always, CompareOp::Less, CompareOp::LessOrEqual, CompareOp::Greater]),
        select(&COMPARE_OPS)
    ];
    let testing = (
        weighted(0.25, range()),
        weighted(0.9, compare),
        prop::bool::weighted(0.15),
        weighted(0.3, stencil()),
        weighted(0.25, Just(ADD)),
    );
    (placing, clamping, testing).prop_map(|(placing, clamping, testing)| {
        let (area, depth_range, scissor, cull_mode, front_face) = placing;
        let (clamp, clip, negative_one_to_one, user, factors) = clamping;
        let (bounds, compare, read_only, stencil, blend) = testing;
        State {
            area,
            depth_range: depth_range.unwrap_or([0.0, 1.0]),
            scissor,
            cull_mode,
            front_face,
            clamp,
            clip,
            negative_one_to_one,
            clamp_range: user.map_or(ALWAYS.clamp_range, |[min, max]| user_range(min, max)),
            bias: factors.and_then(|(constant, slope, clamp)| bias(constant, slope, clamp)),
            bounds,
            compare,
            write: !read_only,
            stencil,
            blend,
            ..ALWAYS
        }
    })
}

fn scene<S: Strategy<Value = Draw>>(
    formats: &'static [Format],
    draw: impl Fn(bool) -> S,
) -> impl Strategy<Value = Scene> {
    let draws =
        prop_oneof![3 => (Just(false), vec(draw(false), 1..5)), 1 => (Just(true), vec(draw(true), 1..5))];
    let clear_depth = prop_oneof![Just(1.0), real(0.0, 1.0)];
    (select(formats), any::<bool>(), clear_depth, draws).prop_map(
        |(format, multisampled, clear_depth, (unrestricted, draws))| {
            // One multisampled format, because each is a kernel to compile.
            Scene {
                format,
                multisampled: multisampled && format == Format::D32SfloatS8Uint,
                unrestricted,
                clear_depth,
                draws,
            }
        },
    )
}

/// What the model can draw: triangles of one colour each, which replace or add.
pub fn modelled_scene(geometry: Geometry) -> impl Strategy<Value = Scene> {
    let most = if matches!(geometry, Geometry::Thin) { 12 } else { 4 };
    scene(&DEPTH_FORMATS, move |unrestricted| {
        let color = uniform4((1_u8..100).prop_map(|code| f32::from(code) / 255.0));
        let triangles =
            vec((triangle(geometry), color).prop_map(|(corners, color)| colored(&corners, color)), 1..most);
        (state(unrestricted), triangles)
            .prop_map(|(state, triangles)| Draw { state, vertices: triangles.concat() })
    })
}

fn blend_equation() -> impl Strategy<Value = ColorBlendEquation> {
    use BlendFactor::*;
    let factor = || select(vec![One, Zero, SrcAlpha, OneMinusSrcAlpha, DstColor, OneMinusDstAlpha, SrcColor]);
    (factor(), factor(), select(&BLEND_OPS))
        .prop_map(|(source, destination, op)| ColorBlendEquation::new(source, destination, op))
}

/// All kinds of geometry at once, as points and lines too, with interpolated colour and any blending.
pub fn wild_scene() -> impl Strategy<Value = Scene> {
    use Geometry::*;
    use PrimitiveTopology::*;
    scene(&[Format::D32Sfloat, Format::D16Unorm, Format::D32SfloatS8Uint], |unrestricted| {
        let corners = prop::strategy::Union::new(
            [Plain, Lattice, Thin, GuardBand, BehindTheEye, Extreme].map(triangle),
        );
        let triangle = (corners, uniform3(uniform4(real(0.0, 1.0))))
            .prop_map(|(corners, colors)| [0, 1, 2].map(|corner| [corners[corner], colors[corner]]));
        let topology = prop_oneof![
            Just(TriangleList),
            select(vec![TriangleList, TriangleStrip, TriangleFan, LineList, LineStrip, PointList])
        ];
        let polygon_mode = prop_oneof![6 => Just(PolygonMode::Fill), 1 => select(vec![PolygonMode::Line, PolygonMode::Point])];
        (state(unrestricted), topology, polygon_mode, blend_equation(), vec(triangle, 1..6)).prop_map(
            |(state, topology, polygon_mode, equation, triangles)| {
                let state = State { topology, polygon_mode, blend: state.blend.and(Some(equation)), ..state };
                Draw { state, vertices: triangles.concat() }
            },
        )
    })
}
