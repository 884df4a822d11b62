//! Seeded random scenes under random state.
//!
//! `ZRASTER_NATIVE_CASES=N` runs the first N seeds (at least 32), and `ZRASTER_NATIVE_SEED=N` runs that one alone.

use fastrand::Rng;
use zraster::native::Features;
use zraster::{CompareOp, CullMode, Format, FrontFace, Rect2D};

use super::check::{Cleared, SIDE, between, compare_snapped, pick};
use super::{assert_unsupported, driver, has};
use crate::common::{
    ALWAYS, COMPARE_OPS, DEPTH_FORMATS, STENCIL_OPS, State, Stencil, Target, Vertex, Via, bias, device,
    draw_vertices,
};

const CASES: u64 = 32;

fn one_in(rng: &mut Rng, count: u32) -> bool {
    rng.u32(..count) == 0
}

fn state(rng: &mut Rng, format: Format, with_bounds: bool) -> State {
    let side = SIDE as f32;
    let areas = [[0.0, side, side, -side], [8.0, 4.0, 48.0, 40.0], [-16.0, -8.0, 100.0, 90.0]];
    let stencil = |rng: &mut Rng| {
        let ops = [(); 3].map(|()| pick(rng, &STENCIL_OPS));
        Stencil::new(pick(rng, &COMPARE_OPS[3..]), rng.u8(..3), ops)
    };
    let usual = [CompareOp::Less, CompareOp::LessOrEqual, CompareOp::Greater, CompareOp::GreaterOrEqual];
    let state = State {
        area: one_in(rng, 3).then(|| pick(rng, &areas)),
        depth_range: pick(rng, &[[0.0, 1.0], [0.0, 1.0], [1.0, 0.0], [0.2, 0.8], [0.8, 0.4]]),
        scissor: one_in(rng, 4).then(|| Rect2D {
            x: rng.i32(0..20),
            y: rng.i32(0..20),
            width: 41,
            height: 50,
        }),
        cull_mode: pick(rng, &[CullMode::None, CullMode::None, CullMode::Front, CullMode::Back]),
        front_face: pick(rng, &[FrontFace::Clockwise, FrontFace::CounterClockwise]),
        clamp: rng.bool(),
        clip: pick(rng, &[None, Some(false), Some(true)]),
        negative_one_to_one: one_in(rng, 3),
        // The constant factor's unit is the driver's choice.
        bias: bias(0.0, between(rng, -2.0, 2.0), pick(rng, &[0.0, 0.01, -0.01])).filter(|_| one_in(rng, 4)),
        bounds: Some([between(rng, 0.1, 0.5), between(rng, 0.5, 0.9)]).filter(|_| rng.bool() && with_bounds),
        compare: Some(if one_in(rng, 4) { pick(rng, &COMPARE_OPS) } else { pick(rng, &usual) })
            .filter(|_| !one_in(rng, 8)),
        write: !one_in(rng, 4),
        stencil: (format.has_stencil() && rng.bool())
            .then(|| Stencil { back: stencil(rng).front, ..stencil(rng) }),
        ..ALWAYS
    };
    // SwiftShader runs stencil ops on samples outside the bounds, which Vulkan forbids.
    let stencil = state.stencil.filter(|_| state.bounds.is_none());
    // With the bounds test on, lavapipe 26 writes depth at samples that the primitive does not cover.
    let write = state.write && !(state.bounds.is_some() && driver().adapter().name.contains("llvmpipe"));
    State { stencil, write, ..state }
}

/// It often crosses a plane of the clip volume, and now and then has a corner behind the eye.
fn triangle(rng: &mut Rng) -> [Vertex; 3] {
    let (start, turn) = (between(rng, 0.0, 6.3), pick(rng, &[2.1, -2.1]));
    let center = [(); 2].map(|()| between(rng, -0.9, 0.9));
    let size = between(rng, 0.3, 1.2);
    [0.0, 1.0, 2.0].map(|corner| {
        let (sin, cos) = (start + turn * corner + between(rng, -0.4, 0.4)).sin_cos();
        let (z, w) = (between(rng, -0.5, 1.4), between(rng, 1.0, 2.5));
        let mut position = [center[0] + size * cos, center[1] + size * sin, z, 1.0].map(|value| value * w);
        if one_in(rng, 30) {
            position[3] = -0.25;
        }
        [position, [rng.f32(), rng.f32(), rng.f32(), 1.0]]
    })
}

/// The pixels that were drawn and compared, and those that were excused in colour or in depth.
fn run(seed: u64) -> [usize; 2] {
    let rng = &mut Rng::with_seed(seed);
    let wanted = pick(rng, &DEPTH_FORMATS);
    let target = |format| Target::new(device(), [SIDE; 2], Format::R8G8B8A8Unorm, format).cleared_to(0.6);
    let record = |format, with_bounds| {
        let (rng, target) = (&mut rng.clone(), target(format));
        let commands = target.record(|cmd| {
            for _ in 0..5 {
                target.bind(cmd, &state(rng, format, with_bounds), pick(rng, &Via::ALL));
                draw_vertices(cmd, &[(); 4].map(|()| triangle(rng)).concat());
            }
        });
        (target, commands)
    };
    // What the driver lacks must be refused, and then the scene runs without it.
    let mut format = wanted;
    if !driver().adapter().depth_formats.contains(&wanted) {
        assert_unsupported(&record(wanted, false).1, &format!("{wanted:?}"));
        format = Format::D32SfloatS8Uint;
    }
    let (target, commands) = record(format, has(Features::DEPTH_BOUNDS));
    let found = compare_snapped(format_args!("ZRASTER_NATIVE_SEED={seed}"), &target, &commands);
    [Cleared::USUAL.drawn_and_compared(&found[0]), found[0].near_edge().max(found[1].near_edge())]
}

#[test]
fn random_scenes_under_random_state_agree_with_the_driver() {
    let number = |name| std::env::var(name).ok().map(|text| text.parse::<u64>().expect(name));
    if let Some(seed) = number("ZRASTER_NATIVE_SEED") {
        return println!("{:?} pixels compared and excused", run(seed));
    }
    let cases = number("ZRASTER_NATIVE_CASES").unwrap_or(CASES).max(CASES);
    let [compared, excused] = (0..cases).map(run).fold([0; 2], |sum, one| [sum[0] + one[0], sum[1] + one[1]]);
    println!("{cases} scenes: {compared} drawn pixels compared, and {excused} excused");
    assert!(
        compared as u64 >= cases * u64::from(SIDE * SIDE) / 3,
        "only {compared} drawn pixels were compared"
    );
    assert!(excused * 100 <= compared, "{excused} pixels were excused, against {compared} compared");
}
