//! Primitives take effect in order, however many share a tile, and no loop is cut short in silence.

use zraster::{CompareOp, Error, Fault, Format, Options, RenderPath};

use crate::common::*;

/// Triangle `i` covers the target at `depth(i)`, with `i` for its colour.
fn numbered(count: u32, depth: impl Fn(f32) -> f32) -> Vec<Vertex> {
    (0..count).flat_map(|index| colored(&flat(depth(index as f32)), [index as f32; 4])).collect()
}

fn counter() -> Target {
    Target::new(device(), [8, 8], Format::R32Sfloat, Format::D32Sfloat)
}

fn reds(target: &Target) -> Vec<f32> {
    target.float_colors().iter().map(|color| color[0]).collect()
}

#[test]
fn the_nearest_of_100_000_triangles_in_one_tile_wins_under_any_budget() {
    let vertices = numbered(100_000, |index| 1.0 - (index + 1.0) / 131_072.0);
    for options in [Options::new(), Options::new().scratch_budget(1 << 20), Options::new().fast_paths(false)]
    {
        let target = counter().with_options(options);
        target.render(|cmd| draw_vertices(cmd, &vertices));
        assert_eq!(reds(&target), [99_999.0; 64], "{options:?}");
        assert_eq!(target.depths(), [31_072.0 / 131_072.0; 64], "{options:?}");
    }
}

#[test]
fn a_tie_goes_to_the_first_under_less_and_to_the_last_under_less_or_equal_on_every_run() {
    let (target, vertices) = (counter(), numbered(1000, |_| 0.5));
    for (op, winner) in [(CompareOp::Less, 0.0), (CompareOp::LessOrEqual, 999.0)] {
        let commands = target.record(|cmd| {
            cmd.set_depth_compare_op(op);
            draw_vertices(cmd, &vertices);
        });
        for _ in 0..100 {
            device().submit(&commands).unwrap();
            assert_eq!(reds(&target), [winner; 64]);
        }
        assert_eq!(target.depths(), [0.5; 64]);
    }
}

#[test]
fn tiny_and_large_triangles_keep_their_order_among_each_other() {
    let tiny = [at(3.2, 3.2), at(4.2, 3.2), at(3.2, 4.2)];
    for (op, order) in
        combinations!(op in [CompareOp::Less, CompareOp::LessOrEqual], order in [[0, 1], [1, 0]])
    {
        let shapes = [(tiny, RED), (flat(0.5), GREEN)];
        let vertices = order.map(|index| colored(&shapes[index].0, shapes[index].1)).concat();
        let target = Target::small();
        target.render(|cmd| {
            cmd.set_depth_compare_op(op);
            draw_vertices(cmd, &vertices);
        });
        let tiny_wins = (order[0] == 0) == (op == CompareOp::Less);
        assert_eq!(target.picture()[3], if tiny_wins { "GGGRGGGG" } else { "GGGGGGGG" }, "{op:?}, {order:?}");
    }
}

/// Mesa 22.3 ends an invocation's loops after 65,535 rounds.
#[test]
fn every_one_of_70_000_triangles_is_blended() {
    let target = counter();
    target.paint_via(Via::ShaderObjects, &[(ADDITIVE, &flat(0.5).repeat(70_000), [1.0; 4])]);
    assert_eq!(reds(&target), [70_000.0; 64]);
}

programs! {
    /// Counts up to the red of the vertices' colour, in a way that no compiler can fold.
    fn counting = with_fragment(
        "@fragment fn main(@location(0) color: vec4f) -> @location(0) vec4f {
            var sum = 0.0;
            for (var round = 0u; round < u32(color.r); round++) { sum = sum * color.g + 1.0; }
            return vec4f(sum);
        }",
    );
}

fn count_in_shader(triangles: usize, rounds: f32) -> Result<Vec<f32>, Error> {
    let target = counter();
    let commands = target.record(|cmd| {
        target.bind(cmd, &State { shaders: counting, ..ADDITIVE }, Via::ShaderObjects);
        draw(cmd, &flat(0.5).repeat(triangles), [rounds, 1.0, 0.0, 0.0]);
    });
    device().submit(&commands).map(|()| reds(&target))
}

#[test]
fn a_users_loops_give_the_right_sum_or_name_the_drivers_cap() {
    assert_eq!(count_in_shader(10, 100.0).unwrap(), [1000.0; 64]);
    for (triangles, rounds) in [(1000, 100.0), (1, 100_000.0)] {
        match count_in_shader(triangles, rounds) {
            Ok(sums) => assert_eq!(sums, [100_000.0; 64], "{triangles} x {rounds}"),
            Err(error) => assert!(matches!(error, Error::Fault(Fault::DriverLoopCap)), "{error}"),
        }
    }
}

#[test]
fn a_runaway_loop_is_an_error_and_the_device_goes_on() {
    let error = count_in_shader(1, 4e9).unwrap_err();
    assert!(matches!(error, Error::Fault(Fault::RunawayLoop | Fault::DriverLoopCap)), "{error}");
    assert_eq!(count_in_shader(1, 3.0).unwrap(), [3.0; 64]);
}

/// Where a driver runs only part of a workgroup in step, an invocation's next ticket may be for earlier
/// primitives than its last.
#[test]
fn tickets_give_each_primitive_the_state_of_its_own_draw() {
    let target = counter().with_options(Options::new().render_path(RenderPath::Cpu));
    target.render(|cmd| {
        bind_vertices(cmd, &numbered(64, |_| 0.5));
        for pixel in (0..64).rev() {
            cmd.set_scissor(zraster::Rect2D { x: pixel % 8, y: pixel / 8, width: 1, height: 1 }).unwrap();
            cmd.draw(3 * pixel as u32..3 * pixel as u32 + 3, 0..1).unwrap();
        }
    });
    assert_eq!(reds(&target), (0..64).map(|pixel| pixel as f32).collect::<Vec<_>>());
}
