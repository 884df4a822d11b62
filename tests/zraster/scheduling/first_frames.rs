//! A software adapter starts with kernels that compile quickly, and moves on when it has drawn enough to repay faster
//! ones. No byte depends on where it is.

use std::time::Instant;

use zraster::{
    CommandBuffer, CompareOp, Device, Format, FrameStatistics, LoadOp, Options, PolygonMode,
    PrimitiveTopology, RenderPath, RenderingInfo, StencilOp,
};

use super::{assert_same, draw_on, drawn_words, general, on, scattered, target_with};
use crate::common::*;

const BLENDED: State = State { blend: Some(OVER), ..ALWAYS.comparing(CompareOp::LessOrEqual) };

/// The path that a new device takes for a small frame.
fn first_path() -> RenderPath {
    if starts_on_general_path(device()) { RenderPath::General } else { expected_path(device()) }
}

/// Whether the general path begins with the interpreter, which old llvmpipe cannot run.
fn interprets() -> bool {
    let info = device().adapter_info();
    is_software(device())
        && !["Mesa 22", "Mesa 23", "Mesa 24"].iter().any(|old| info.driver_info.contains(old))
}

/// A target of `device`, the commands that draw on it, and the words that they must leave.
fn frame(
    device: &Device,
    extent: [u32; 2],
    state: &State,
    vertices: &[Vertex],
) -> (Target, CommandBuffer, [Vec<u32>; 2]) {
    let reference = target_with(crate::common::device(), on(RenderPath::Gpu), extent);
    let expected = drawn_words(reference.render(|cmd| draw_on(&reference, cmd, state, vertices)));
    let target = target_with(device, device.options(), extent);
    let commands = target.record(|cmd| draw_on(&target, cmd, state, vertices));
    (target, commands, expected)
}

#[track_caller]
fn draw_and_check((target, commands, expected): &(Target, CommandBuffer, [Vec<u32>; 2])) -> FrameStatistics {
    let statistics = submit(&target.device, commands);
    assert_same(&target.words(), expected, format_args!("{statistics}"));
    statistics
}

#[test]
fn one_command_buffer_moves_to_the_fast_path_between_two_frames_and_stays_there() {
    let frame = frame(&own_device(), [640, 480], &BLENDED, &scattered(200, 0.4, 1));
    assert_eq!(draw_and_check(&frame).paths, [first_path()]);
    let fast = [expected_path(device())];
    assert!((0..200).any(|_| draw_and_check(&frame).paths == fast));
    let kernels = frame.0.device.kernel_count();
    assert_eq!((draw_and_check(&frame).paths, frame.0.device.kernel_count()), (fast.into(), kernels));
}

#[test]
fn in_a_suite_only_the_shaders_that_have_earned_it_move_to_the_fast_path() {
    let (device, fast) = (own_device(), [expected_path(device())]);
    let picture = |state: &State, seed| frame(&device, [40, 30], state, &scattered(30, 1.0, seed));
    let other = State { shaders: flat_color, ..BLENDED };
    assert_eq!(draw_and_check(&picture(&BLENDED, 1)).paths, [first_path()]);
    let heavy = frame(&device, [64, 64], &BLENDED, &scattered(300_000, 0.02, 2));
    assert!((0..6).any(|_| draw_and_check(&heavy).paths == fast));
    let kernels = device.kernel_count();
    assert_eq!(draw_and_check(&picture(&BLENDED, 3)).paths, fast);
    assert!(device.kernel_count() <= kernels + 1, "only the join may be missing");
    assert_eq!(draw_and_check(&picture(&other, 4)).paths, [first_path()]);
}

#[test]
fn the_fastest_path_can_be_had_at_once() {
    let device = own_device().with_options(on(RenderPath::Fastest));
    let statistics = draw_and_check(&frame(&device, [16, 16], &ALWAYS, &scattered(90, 1.0, 1)));
    assert_eq!((statistics.paths, statistics.interpreted), (vec![expected_path(&device)], 0));
}

#[test]
fn the_interpreter_sets_up_every_kind_of_primitive_as_the_compiled_kernels_do() {
    use PrimitiveTopology::{LineStrip, PointList, TriangleFan, TriangleList};
    let device = own_device().with_options(on(RenderPath::General));
    let shapes =
        [TriangleList, TriangleFan, LineStrip, PointList].map(|topology| (topology, PolygonMode::Fill));
    let shapes =
        shapes.into_iter().chain([PolygonMode::Line, PolygonMode::Point].map(|mode| (TriangleList, mode)));
    for ((topology, polygon_mode), seed) in shapes.zip(1..) {
        for (size, is_wild) in [(0.3, false), (9.0, true)] {
            let mut vertices =
                scattered(300, if polygon_mode == PolygonMode::Fill { size } else { size.min(1.0) }, seed);
            // Past the near and the far plane, and behind the eye.
            for (index, [position, _]) in vertices.iter_mut().enumerate().filter(|_| is_wild) {
                position[2] = position[2] * 2.0 - 0.5;
                position[3] *= if index % 11 == 0 { -0.5 } else { 1.0 };
            }
            let state = State {
                topology,
                polygon_mode,
                bias: bias(3.0, 1.5, 0.0).filter(|_| is_wild),
                depth_range: if is_wild { [0.9, 0.2] } else { [0.0, 1.0] },
                ..BLENDED
            };
            let extent = if topology == PointList && is_wild { [8, 8] } else { [48, 40] };
            let statistics = draw_and_check(&frame(&device, extent, &state, &vertices));
            assert_eq!(statistics.interpreted > 0, interprets(), "{state:?}");
        }
    }
}

#[test]
fn stages_draw_a_pile_that_is_deeper_than_a_round_over_more_than_one_strip() {
    let device = own_device().with_options(on(RenderPath::General));
    let statistics = draw_and_check(&frame(&device, [333, 207], &BLENDED, &scattered(400, 3.0, 5)));
    // Three strips, and several rounds of each.
    assert_eq!(statistics.submissions > 9, is_software(&device), "{} submissions", statistics.submissions);
}

#[test]
fn on_the_general_path_a_shader_pair_compiles_two_kernels_a_format_one_and_state_or_size_none() {
    let device = own_device().with_options(on(RenderPath::General));
    let compiled = |state: &State, format, extent| {
        let (target, before) =
            (Target::new(&device, extent, format, Format::D24UnormS8Uint), device.kernel_count());
        device.submit(&target.record(|cmd| draw_on(&target, cmd, state, &scattered(40, 1.0, 1)))).unwrap();
        device.kernel_count() - before
    };
    let (rgba8, small) = (Format::R8G8B8A8Unorm, [32, 32]);
    assert!(compiled(&ALWAYS, rgba8, small) >= 3);
    assert_eq!(compiled(&BLENDED, rgba8, small), 0);
    assert_eq!(compiled(&ADDITIVE, rgba8, [700, 500]), 0);
    assert_eq!(compiled(&ALWAYS, Format::R16G16B16A16Sfloat, small), 1);
    assert_eq!(compiled(&State { shaders: flat_color, ..ALWAYS }, rgba8, small), 2);
    // A GPU draws with the one kernel, which knows of stencil, and compiles its setup.
    let stencil = Some(Stencil::new(CompareOp::Equal, 0, [StencilOp::Invert; 3]));
    assert_eq!(compiled(&State { stencil, ..ALWAYS }, rgba8, small), usize::from(!is_software(&device)));
    let lines = State { polygon_mode: PolygonMode::Line, ..ALWAYS };
    assert_eq!(compiled(&lines, rgba8, small), usize::from(!interprets()));
}

#[test]
fn after_prepare_the_first_submission_compiles_nothing_and_does_not_stall() {
    // No other test holds up this device's queue, and no cache has a shader with this constant.
    let (wgpu_device, queue) = open_wgpu();
    let device = Device::from_wgpu(&wgpu_device, &queue).unwrap();
    let steps = format!("value = sin(value * {}.0) + value.yzwx;", fastrand::u16(2..)).repeat(150);
    let (vertex, fragment) = with_fragment(&format!(
        "@fragment fn main(@location(0) color: vec4f) -> @location(0) vec4f {{ var value = color; {steps} return value; }}"
    ));
    let target = Target::new(&device, [8, 8], Format::R8G8B8A8Unorm, Format::D32Sfloat);
    let commands = target.record(|cmd| {
        cmd.bind_shaders(&vertex, Some(&fragment)).unwrap();
        let vertices = device.create_buffer(&colored(&flat(0.5), RED)).unwrap();
        cmd.bind_vertex_buffer(0, &vertices).unwrap();
        cmd.draw(0..3, 0..1).unwrap();
    });
    let start = Instant::now();
    device.prepare(&commands).unwrap();
    let (preparing, progress, kernels) = (start.elapsed(), device.compile_progress(), device.kernel_count());
    assert!(progress.done == progress.total && progress.total >= kernels && kernels > 0, "{progress:?}");
    assert_eq!(target.depths(), [0.0; 64], "preparing must draw nothing");

    let start = Instant::now();
    device.submit(&commands).unwrap();
    let submitting = start.elapsed();
    assert_eq!((device.compile_progress(), target.depths()), (progress, vec![0.5; 64]));
    assert!(2 * submitting < preparing, "{submitting:?} after {preparing:?}");
}

#[test]
fn a_buffer_that_was_drawn_in_rounds_can_be_encoded_and_then_submitted_again() {
    let frame = frame(&own_device(), [300, 200], &BLENDED, &scattered(60, 2.0, 7));
    let ((target, commands, expected), device) = (&frame, &frame.0.device);
    draw_and_check(&frame);
    target.render(|_| ());
    let mut encoder = device.wgpu_device().create_command_encoder(&Default::default());
    let encoded = device.encode(commands, &mut encoder).unwrap();
    assert!(target.words()[0].iter().all(|word| *word == 0), "encoding must submit nothing");
    device.wgpu_queue().submit([encoder.finish()]);
    encoded.check().unwrap();
    assert_same(&target.words(), expected, format_args!("encoded"));
    // Scratch memory is the caller's too from now on, so a new plan's rounds take their own.
    draw_and_check(&self::frame(device, [300, 200], &ADDITIVE, &scattered(60, 2.0, 8)));
}

#[test]
fn threads_that_draw_in_rounds_at_one_time_keep_out_of_each_others_memory() {
    let device = own_device();
    std::thread::scope(|scope| {
        for (seed, options) in
            (1..).zip([on(RenderPath::General), on(RenderPath::General), general(), Options::new()])
        {
            let device = device.with_options(options);
            scope.spawn(move || {
                let frame = frame(&device, [280, 130], &BLENDED, &scattered(50, 2.0, seed));
                (0..4).for_each(|_| _ = draw_and_check(&frame));
            });
        }
    });
}

/// On old llvmpipe, this list would pass the cap on loops many times over.
#[test]
fn a_long_list_in_one_tile_needs_no_small_batches() {
    let mut vertices = scattered(2000, 1.5, 3);
    vertices.extend(scattered(20_000, 0.5, 4));
    for state in [BLENDED, ALWAYS.comparing(CompareOp::Less)] {
        let device = device().with_options(on(RenderPath::Cpu));
        assert_eq!(draw_and_check(&frame(&device, [16, 8], &state, &vertices)).batches, 1);
    }
}

/// Each of the 900 triangles adds 1 to every pixel, which takes the stages over a hundred rounds.
#[test]
fn a_pass_with_unforeseen_overdraw_is_begun_again_on_the_fast_path_only_if_that_counts_nothing_twice() {
    const LAYERS: u32 = 900;
    for clears in [true, false] {
        let device = own_device();
        let [before, piled, after] =
            [2, 130, 2].map(|rows| Target::new(&device, [256, rows], Format::R32Sfloat, Format::D32Sfloat));
        let (pool, mut cmd) = (device.create_query_pool(1).unwrap(), device.begin_commands());
        for (target, layers, clears) in [(&before, 1, false), (&piled, LAYERS, clears), (&after, 2, false)] {
            let load = if clears { LoadOp::Clear([0.0; 4].into()) } else { LoadOp::Load };
            let info =
                RenderingInfo::new().color(&target.color, load).clear_depth_stencil(&target.depth, 1.0, 0);
            cmd.begin_rendering(&info).unwrap();
            cmd.set_default_state();
            cmd.begin_query(&pool, 0).unwrap();
            draw_on(target, &mut cmd, &ADDITIVE, &colored(&flat(0.5), RED).repeat(layers as usize));
            cmd.end_query().unwrap();
            cmd.end_rendering().unwrap();
        }
        let paths = submit(&device, &cmd.end().unwrap()).paths;
        let is_begun_again = clears && starts_on_general_path(&device);
        let expected = [first_path()].into_iter().chain(is_begun_again.then_some(RenderPath::Cpu));
        assert_eq!(paths, Vec::from_iter(expected));
        for (target, layers) in [(&before, 1), (&piled, LAYERS), (&after, 2)] {
            assert!(
                target.words()[0].iter().all(|word| *word == (layers as f32).to_bits()),
                "{layers} layers"
            );
        }
        assert_eq!(pool.read().unwrap(), [2 * 256 * 2]);
    }
}
