//! Stencil, discard, written depth, blending, queries and multisampling, on the kernels that take whole blocks.

use zraster::{CompareOp, Device, Format, RenderPath, SampleCount, StencilOp};

use super::{assert_same, draw_on, drawn_words, general, on, scattered, target_with};
use crate::common::*;

programs! {
    fn discarding = with_fragment("
        @fragment fn main(@location(0) color: vec4f) -> @location(0) vec4f {
            let slope = dpdxFine(color.g) - dpdyFine(color.b);
            if color.r < 0.4 { discard; }
            return vec4f(abs(slope), color.gba);
        }");
    fn looping = with_fragment("
        @fragment fn main(@location(0) color: vec4f) -> @location(0) vec4f {
            var sum = abs(dpdxFine(color.g));
            for (var step = 0.0; step < color.b; step += 0.25) { sum += 0.125; }
            if color.r < 0.3 { discard; }
            return vec4f(sum, color.gba);
        }");
    fn per_sample = with_fragment("
        @fragment fn main(@location(0) color: vec4f, @builtin(sample_index) sample: u32) -> @location(0) vec4f {
            if color.r < 0.3 { discard; }
            return vec4f(f32(sample) / 4 + abs(dpdyFine(color.g)), color.gba);
        }");
    fn masking = with_fragment("
        struct Output { @location(0) color: vec4f, @builtin(sample_mask) mask: u32 }
        @fragment fn main(@location(0) color: vec4f, @builtin(sample_mask) covered: u32) -> Output {
            return Output(vec4f(f32(covered) / 16, color.gba), u32(saturate(color.r) * 15));
        }");
}

const LESS: State = ALWAYS.comparing(CompareOp::Less);
const COUNTING: Stencil = Stencil::new(
    CompareOp::GreaterOrEqual,
    2,
    [StencilOp::Invert, StencilOp::IncrementAndWrap, StencilOp::DecrementAndClamp],
);

/// The words of the target, and the samples that passed.
fn render(target: &Target, state: &State, counts_samples: bool) -> ([Vec<u32>; 2], Vec<u64>) {
    let pool = target.device.create_query_pool(1).unwrap();
    target.render(|cmd| {
        draw_on(target, cmd, &LESS, &scattered(30, 0.8, 3));
        if counts_samples {
            cmd.begin_query(&pool, 0).unwrap();
        }
        draw_on(target, cmd, state, &scattered(150, 0.5, 4));
        if counts_samples {
            cmd.end_query().unwrap();
        }
    });
    (drawn_words(target), if counts_samples { pool.read().unwrap() } else { Vec::new() })
}

#[test]
fn ordered_draws_give_the_general_paths_bytes_with_and_without_subgroups() {
    let never_failing =
        Stencil::new(CompareOp::Always, 2, [StencilOp::Keep, StencilOp::Invert, StencilOp::IncrementAndWrap]);
    let cases = [
        (State { shaders: discarding, stencil: Some(COUNTING), blend: Some(OVER), ..LESS }, true),
        (State { shaders: alpha_as_depth, bounds: Some([0.2, 1.0]), ..LESS }, false),
        (State { stencil: Some(never_failing), blend: Some(OVER), ..LESS }, true),
        (State { shaders: looping, stencil: Some(COUNTING), blend: Some(OVER), ..LESS }, true),
    ];
    for (state, counts) in cases {
        let expected = render(&target_with(device(), general(), [70, 45]), &state, counts);
        for (name, device) in [("without", device()), ("with", device_with_features())] {
            let target = target_with(device, on(RenderPath::Cpu), [70, 45]);
            let (words, passed) = render(&target, &state, counts);
            assert_same(&words, &expected.0, format_args!("{name} subgroups, {state:?}"));
            assert_eq!(passed, expected.1, "{name} subgroups, {state:?}");
        }
    }
}

#[test]
fn the_reproducible_mode_gives_the_same_bytes_with_subgroups() {
    let state = State { shaders: discarding, blend: Some(OVER), ..LESS };
    let [expected, words] =
        [(device(), general()), (device_with_features(), on(RenderPath::Cpu))].map(|(device, options)| {
            render(&target_with(device, options.reproducible(true), [70, 45]), &state, false).0
        });
    assert_same(&words, &expected, format_args!("{state:?}"));
}

#[test]
fn multisampled_draws_give_the_general_paths_bytes() {
    let multisampled = |options| Target {
        device: device().with_options(options),
        ..Target::multisampled([38, 27], Format::R8G8B8A8Unorm, Format::D24UnormS8Uint)
    };
    let blended = State { shaders: discarding, blend: Some(OVER), ..LESS };
    for state in [State { stencil: Some(COUNTING), ..LESS }, blended] {
        let expected = render(&multisampled(general()), &state, false);
        for path in [RenderPath::Cpu, RenderPath::Gpu] {
            let target = multisampled(on(path));
            assert_same(&render(&target, &state, false).0, &expected.0, format_args!("{path:?}, {state:?}"));
        }
    }
}

#[test]
fn multisampled_draws_give_the_general_paths_bytes_with_subgroups() {
    let multisampled = |device: &Device, options| {
        let device = device.with_options(options);
        let [color, depth] = [Format::R8G8B8A8Unorm, Format::D24UnormS8Uint]
            .map(|format| device.create_multisampled_image(format, 38, 27, SampleCount::Four).unwrap());
        Target { device, color, depth, clear_depth: 1.0 }
    };
    let blended = State { stencil: Some(COUNTING), blend: Some(OVER), ..LESS };
    for state in [
        State { shaders: looping, ..blended },
        State { shaders: masking, blend: Some(OVER), ..LESS },
        State { shaders: alpha_as_depth, ..blended },
        State { shaders: per_sample, ..blended },
    ] {
        let expected = render(&multisampled(device(), general()), &state, true);
        let target = multisampled(device_with_features(), on(RenderPath::Cpu));
        let (words, passed) = render(&target, &state, true);
        assert_same(&words, &expected.0, format_args!("{state:?}"));
        assert_eq!(passed, expected.1, "{state:?}");
    }
}

/// Shadow volumes count the faces that lie behind everything.
#[test]
fn the_depth_fail_operation_runs_where_a_whole_block_fails() {
    let ops = [StencilOp::Keep, StencilOp::IncrementAndClamp, StencilOp::Keep];
    let counting = State { stencil: Some(Stencil::new(CompareOp::Always, 0, ops)), ..LESS };
    for path in [RenderPath::Auto, RenderPath::Cpu, RenderPath::Gpu] {
        let target = target_with(device(), on(path), [16, 16]);
        let layers =
            [(ALWAYS, &flat(0.25)[..], RED), (counting, &flat(0.75), GREEN), (counting, &flat(0.5), GREEN)];
        assert_eq!(target.paint_via(Via::ShaderObjects, &layers).stencils(), [2; 256], "{path:?}");
    }
}
