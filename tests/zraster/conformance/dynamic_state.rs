//! `pipeline.monolithic.extended_dynamic_state`, and the bounds cases of `dynamic_state.monolithic`.

use zraster::{CommandEncoder, CompareOp, DynamicState, Format, LoadOp, Pixels, RenderingInfo, SampleCount};

use super::whole;
use crate::common::*;

#[derive(Clone, Copy, Debug)]
enum Step {
    SetRight,
    SetWrong,
    BindStaticRight,
    BindStaticWrong,
    /// Its static values are the wrong ones.
    BindDynamic,
    /// In a pass of its own, which clears.
    Draw,
}

const ORDERINGS: [&[Step]; 8] = {
    use Step::*;
    [
        &[SetRight, BindDynamic, Draw],
        &[BindDynamic, SetRight, Draw],
        &[BindStaticWrong, SetRight, BindDynamic, Draw],
        &[BindStaticWrong, BindDynamic, SetRight, Draw],
        &[BindDynamic, SetWrong, BindStaticRight, Draw],
        &[BindStaticWrong, Draw, BindDynamic, SetRight, Draw],
        &[BindDynamic, SetWrong, Draw, BindStaticRight, Draw],
        &[BindDynamic, SetRight, Draw, BindStaticWrong, Draw, BindDynamic, SetRight, Draw],
    ]
};

#[derive(Clone, Copy, Debug)]
struct Case {
    dynamic: DynamicState,
    right: State,
    wrong: State,
    z: f32,
    clear: f32,
    /// [`GAP`] if nothing is drawn.
    expected: f32,
}

fn set(cmd: &mut CommandEncoder, states: DynamicState, values: &State) {
    for state in states {
        match state {
            DynamicState::DEPTH_CLAMP_ENABLE => cmd.set_depth_clamp_enable(values.clamp),
            DynamicState::DEPTH_CLIP_ENABLE => {
                cmd.set_depth_clip_enable(values.clip.unwrap_or(!values.clamp))
            }
            DynamicState::DEPTH_CLIP_NEGATIVE_ONE_TO_ONE => {
                cmd.set_depth_clip_negative_one_to_one(values.negative_one_to_one)
            }
            DynamicState::DEPTH_BOUNDS_TEST_ENABLE => {
                cmd.set_depth_bounds_test_enable(values.bounds.is_some())
            }
            DynamicState::DEPTH_BIAS_ENABLE => cmd.set_depth_bias_enable(values.bias.is_some()),
            DynamicState::DEPTH_BIAS => cmd.set_depth_bias(values.bias.or(BIASED.bias).unwrap()).unwrap(),
            other => unreachable!("no case makes {other:?} dynamic"),
        }
    }
}

const LESS: State = ALWAYS.comparing(CompareOp::Less);
const BIASED: State = State { bias: bias(2e7, 0.0, 0.25), ..ALWAYS };
const BOUNDED: State = State { compare: None, bounds: Some([0.25, 0.75]), ..ALWAYS };

fn cases() -> Vec<Case> {
    use DynamicState as S;
    // Each way round: `expected` is for the first state being the right one, then for the second.
    let both = |dynamic, [on, off]: [State; 2], z, clear, expected: [f32; 2]| {
        [(on, off, expected[0]), (off, on, expected[1])].map(|(right, wrong, expected)| Case {
            dynamic,
            right,
            wrong,
            z,
            clear,
            expected,
        })
    };
    let low = State { depth_range: [0.0, 0.5], ..LESS };
    let high = State { depth_range: [0.5, 1.0], ..LESS };
    let clip = |clip| State { clip, ..high };
    let clamp_with =
        |clip| [true, false].map(|clamp| State { clamp, clip, ..high.comparing(CompareOp::Always) });
    [
        &both(S::DEPTH_CLAMP_ENABLE, [State { clamp: true, ..low }, low], 1.5, 0.625, [0.5, GAP])[..],
        &both(S::DEPTH_CLIP_ENABLE, [clip(Some(false)), clip(Some(true))], -0.5, 1.0, [0.25, GAP]),
        &both(S::DEPTH_CLIP_ENABLE, [clip(Some(false)), clip(None)], -0.5, 1.0, [0.25, GAP])[..1],
        &both(
            S::DEPTH_CLIP_NEGATIVE_ONE_TO_ONE,
            [State { negative_one_to_one: true, ..LESS }, LESS],
            0.5,
            1.0,
            [0.75, 0.5],
        ),
        &both(
            S::DEPTH_BOUNDS_TEST_ENABLE,
            [BOUNDED, State { bounds: None, ..BOUNDED }],
            0.0,
            1.0,
            [GAP, 1.0],
        ),
        &both(S::DEPTH_BIAS_ENABLE, [BIASED, ALWAYS], 0.5, 0.25, [0.75, 0.5]),
        &both(S::DEPTH_BIAS_ENABLE | S::DEPTH_BIAS, [BIASED, ALWAYS], 0.5, 0.25, [0.75, 0.5]),
        // The suite has these three, but compiles them out.
        &both(S::DEPTH_CLAMP_ENABLE, clamp_with(None), -0.5, 1.0, [0.5, GAP])[..1],
        &both(S::DEPTH_CLAMP_ENABLE, clamp_with(Some(true)), -0.5, 1.0, [GAP, GAP]),
    ]
    .concat()
}

#[test]
fn extended_dynamic_state() {
    let runs = combinations!(case in cases(), steps in ORDERINGS);
    assert_eq!(runs.len(), 128);
    for (case, steps) in runs {
        let target = Target::with_depth(Format::D32SfloatS8Uint).cleared_to(case.clear);
        let pipeline = |state: State, dynamic| {
            // Only the switches differ between the pipelines; the values behind them are the same.
            let info = state.pipeline_info([8, 8]).depth_bounds(0.25, 0.75).depth_bias(BIASED.bias.unwrap());
            device().create_pipeline(&info.dynamic(dynamic)).unwrap()
        };
        let mut cmd = device().begin_commands();
        for step in steps {
            match step {
                Step::SetRight => set(&mut cmd, case.dynamic, &case.right),
                Step::SetWrong => set(&mut cmd, case.dynamic, &case.wrong),
                Step::BindStaticRight => {
                    cmd.bind_pipeline(&pipeline(case.right, DynamicState::empty())).unwrap()
                }
                Step::BindStaticWrong => {
                    cmd.bind_pipeline(&pipeline(case.wrong, DynamicState::empty())).unwrap()
                }
                Step::BindDynamic => cmd.bind_pipeline(&pipeline(case.wrong, case.dynamic)).unwrap(),
                Step::Draw => {
                    cmd.begin_rendering(&target.color_only().clear_depth_stencil(
                        &target.depth,
                        case.clear,
                        0,
                    ))
                    .unwrap();
                    draw(&mut cmd, &whole(case.z), RED);
                    cmd.end_rendering().unwrap();
                }
            }
        }
        submit(device(), &cmd.end().unwrap());
        println!("{steps:?} of {case:?}");
        target.assert_columns([case.expected; 8]);
    }
}

#[test]
fn depth_bounds_1() {
    let halves = [quad([-1.0; 2], [0.0, 1.0], 0.375), quad([0.0, -1.0], [1.0; 2], 0.625)].concat();
    let bounded = State { bounds: Some([0.5, 0.75]), ..BOUNDED };
    Target::with_depth(Format::D24UnormS8Uint)
        .paint_via(Via::DynamicPipeline, &[(ALWAYS, &halves, GREEN), (bounded, &whole(1.0), BLUE)])
        .assert_rows("GGGGBBBB");
}

#[test]
fn depth_bounds_2() {
    let target = Target::new(device(), [128, 128], Format::R8G8B8A8Unorm, Format::D16Unorm);
    // The first row repeats 0, 0.1, … 1. All other rows are 1.
    let code = |pixel: u32| {
        ((f64::from(pixel / 128 * 128 + pixel % 128 % 11) / 10.0).min(1.0) * 65_535.0).round() as u32
    };
    let codes: Vec<_> = (0..128 * 128).map(code).collect();
    target
        .depth
        .write(&Pixels::from_words(Format::D16Unorm, [128, 128], SampleCount::One, codes.clone()).unwrap())
        .unwrap();
    let info = RenderingInfo::new().clear_color(&target.color, [1.0; 4]).depth_stencil(
        &target.depth,
        LoadOp::Load,
        LoadOp::Load,
    );
    let layer = (State { bounds: Some([0.3, 0.9]), ..BOUNDED }, &whole(1.0)[..], GREEN);
    target.render_to(&info, |cmd| target.draw_layers(cmd, Via::DynamicPipeline, &[layer]));
    for (color, code) in target.colors().into_iter().zip(codes) {
        let in_bounds = (f64::from(0.3_f32)..=f64::from(0.9_f32)).contains(&(f64::from(code) / 65_535.0));
        assert_eq!(color, if in_bounds { [0, 255, 0, 255] } else { [255; 4] }, "code {code}");
    }
}
