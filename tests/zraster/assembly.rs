//! How vertices, indices and instances become primitives, in direct and indirect draws.
//!
//! Each test names the primitives that Vulkan assembles, and draws those one by one for comparison.

use zraster::PrimitiveTopology::{self, *};
use zraster::{CommandEncoder, CullMode, Error, Fault, IndexType, Options};

use crate::common::*;

programs! {
    /// Writes the index of the provoking vertex, the instance, and 1.
    fn numbered = shaders(
        "struct Vertex {
            @builtin(position) position: vec4f,
            @location(0) @interpolate(flat) first: vec2u,
        }
        @vertex fn vertex(@builtin(vertex_index) index: u32, @builtin(instance_index) instance: u32, @location(0) position: vec4f) -> Vertex {
            return Vertex(position, vec2u(index, instance));
        }
        @fragment fn fragment(@location(0) @interpolate(flat) first: vec2u) -> @location(0) vec4f {
            return vec4f(f32(first.x), f32(first.y), 1.0, 1.0);
        }",
    );
}

/// Twelve points on an ellipse, so that any three make a triangle, each at its own depth.
fn vertices() -> Vec<Vertex> {
    let vertex = |index: u8| {
        let (y, x) = (f32::from(index * 5 % 12) * 0.52).sin_cos();
        [[x * 0.9, y * 0.8, f32::from(index) / 16.0, 1.0], RED]
    };
    (0..12).map(vertex).collect()
}

/// Each pixel sums the first vertex and the instance of the primitives over it, and counts them. Back
/// faces are culled or not in turn, so that the winding shows too.
fn sums(
    options: Options,
    topology: PrimitiveTopology,
    commands: impl Fn(&mut CommandEncoder),
) -> [Vec<[f32; 4]>; 2] {
    [CullMode::None, CullMode::Back].map(|cull_mode| {
        let target = Target::float(32, 32).with_options(options);
        target.render(|cmd| {
            target.bind(
                cmd,
                &State { shaders: numbered, topology, cull_mode, ..ADDITIVE },
                Via::ShaderObjects,
            );
            bind_vertices(cmd, &vertices());
            commands(cmd);
        });
        target.float_colors()
    })
}

fn bind_indices(cmd: &mut CommandEncoder, indices: &[u32], index_type: IndexType) {
    let buffer = match index_type {
        IndexType::Uint16 => {
            device().create_buffer(&indices.iter().map(|index| *index as u16).collect::<Vec<_>>())
        }
        _ => device().create_buffer(indices),
    };
    cmd.bind_index_buffer(&buffer.unwrap(), index_type).unwrap();
}

/// Expects `commands` to draw exactly `primitives` in each of `instances`, in batches of any size.
#[track_caller]
fn assert_assembles<const N: usize>(
    topology: PrimitiveTopology,
    primitives: &[[u32; N]],
    instances: &[u32],
    commands: impl Fn(&mut CommandEncoder),
) {
    // Each primitive as a draw of its own, whose colour is what the shaders should have passed on.
    let expected = [CullMode::None, CullMode::Back].map(|cull_mode| {
        let state = State { topology: [PointList, LineList, TriangleList][N - 1], cull_mode, ..ADDITIVE };
        let target = Target::float(32, 32);
        target.render(|cmd| {
            target.bind(cmd, &state, Via::ShaderObjects);
            for (instance, corners) in combinations!(instance in instances, corners in primitives) {
                let positions = corners.map(|index| vertices()[index as usize][0]);
                draw(cmd, &positions, [corners[0] as f32, *instance as f32, 1.0, 1.0]);
            }
        });
        target.float_colors()
    });
    assert_eq!(expected[0].iter().any(|sum| sum[2] > 0.0), !primitives.is_empty());
    for batch in [u32::MAX, 1, 2, 3] {
        let options = Options::new().max_batch_primitives(batch).max_indirect_primitives(16);
        assert!(sums(options, topology, &commands) == expected, "{topology:?} in batches of {batch}");
    }
}

#[test]
fn each_topology_has_vulkans_order_and_provoking_vertex() {
    let five = |cmd: &mut CommandEncoder| cmd.draw(2..7, 0..1).unwrap();
    assert_assembles(PointList, &[[2], [3], [4], [5], [6]], &[0], five);
    assert_assembles(LineList, &[[2, 3], [4, 5]], &[0], five);
    assert_assembles(LineStrip, &[[2, 3], [3, 4], [4, 5], [5, 6]], &[0], five);
    assert_assembles(TriangleList, &[[2, 3, 4]], &[0], five);
    assert_assembles(TriangleStrip, &[[2, 3, 4], [3, 5, 4], [4, 5, 6]], &[0], five);
    assert_assembles(TriangleFan, &[[3, 4, 2], [4, 5, 2], [5, 6, 2]], &[0], five);
}

#[test]
fn each_instance_starts_its_strip_or_fan_anew() {
    let thrice = |cmd: &mut CommandEncoder| cmd.draw(0..5, 7..10).unwrap();
    assert_assembles(TriangleStrip, &[[0, 1, 2], [1, 3, 2], [2, 3, 4]], &[7, 8, 9], thrice);
    assert_assembles(TriangleFan, &[[1, 2, 0], [2, 3, 0], [3, 4, 0]], &[7, 8, 9], thrice);
}

#[test]
fn indices_start_at_the_first_and_are_moved_by_the_vertex_offset() {
    for (index_type, offset) in
        combinations!(t in [IndexType::Uint16, IndexType::Uint32], offset in [0, 2, -40_000])
    {
        let indices = [9, 5, 3, 7, 2, 11, 5].map(|index| (index - offset) as u32);
        assert_assembles(TriangleList, &[[5, 3, 7], [2, 11, 5]], &[0, 1], |cmd| {
            bind_indices(cmd, &indices, index_type);
            cmd.draw_indexed(1..7, offset, 0..2).unwrap();
        });
    }
}

#[test]
fn an_index_buffer_may_be_bound_at_half_a_word() {
    let indices = device().create_buffer(&[9_u16, 5, 3, 7]).unwrap();
    assert_assembles(TriangleList, &[[5, 3, 7]], &[0], |cmd| {
        cmd.bind_index_buffer(indices.slice(2..), IndexType::Uint16).unwrap();
        cmd.draw_indexed(0..3, 0, 0..1).unwrap();
    });
}

#[test]
fn an_index_past_the_bound_range_is_zero() {
    let indices = device().create_buffer(&[4_u16, 5, 3, 7, 2, 9, 9, 9]).unwrap();
    assert_assembles(TriangleList, &[[4, 5, 3], [7, 2, 0]], &[0], |cmd| {
        cmd.bind_index_buffer(indices.slice(..10), IndexType::Uint16).unwrap();
        cmd.draw_indexed(0..6, 0, 0..1).unwrap();
        // The byte offset of these wraps to 0 in 32 bits.
        cmd.draw_indexed(1 << 31..(1 << 31) + 3, 0, 0..1).unwrap();
    });
}

#[test]
fn a_restart_begins_a_new_strip_or_fan_and_is_seen_before_the_vertex_offset() {
    const CUT: u32 = u32::MAX;
    for index_type in [IndexType::Uint16, IndexType::Uint32] {
        let restarting = |cmd: &mut CommandEncoder| {
            cmd.set_primitive_restart_enable(true);
            bind_indices(cmd, &[9, CUT, 0, 1, 2, 3, CUT, 4, 5, 6, 7, 8, CUT, CUT, 9, 10, CUT], index_type);
            cmd.draw_indexed(1..17, 1, 0..2).unwrap();
        };
        let strips = [[1, 2, 3], [2, 4, 3], [5, 6, 7], [6, 8, 7], [7, 8, 9]];
        assert_assembles(TriangleStrip, &strips, &[0, 1], restarting);
        let fans = [[2, 3, 1], [3, 4, 1], [6, 7, 5], [7, 8, 5], [8, 9, 5]];
        assert_assembles(TriangleFan, &fans, &[0, 1], restarting);
        let lines = [[1, 2], [2, 3], [3, 4], [5, 6], [6, 7], [7, 8], [8, 9], [10, 11]];
        assert_assembles(LineStrip, &lines, &[0, 1], restarting);
    }
}

#[test]
fn a_restart_drops_the_unfinished_primitive_of_a_list() {
    const CUT: u32 = u32::MAX;
    let arguments = device().create_buffer(&[15_u32, 1, 1, 0, 0]).unwrap();
    for is_indirect in [false, true] {
        let restarting = |cmd: &mut CommandEncoder| {
            cmd.set_primitive_restart_enable(true);
            bind_indices(cmd, &[9, 0, 1, 2, 3, CUT, 4, CUT, CUT, 5, 6, 7, 8, 9, 10, 11], IndexType::Uint16);
            if is_indirect {
                cmd.draw_indexed_indirect(&arguments, 1, 20)
            } else {
                cmd.draw_indexed(1..16, 0, 0..1)
            }
            .unwrap();
        };
        assert_assembles(TriangleList, &[[0, 1, 2], [5, 6, 7], [8, 9, 10]], &[0], restarting);
        assert_assembles(LineList, &[[0, 1], [2, 3], [5, 6], [7, 8], [9, 10]], &[0], restarting);
        assert_assembles(PointList, &Vec::from_iter((0..12).map(|index| [index])), &[0], restarting);
    }
}

#[test]
fn a_restart_that_a_shader_writes_is_seen_after_a_barrier() {
    // The two instances face opposite ways, so that one survives culling.
    let (vertex, fragment) = shaders(
        "@group(0) @binding(0) var<storage, read_write> indices: array<u32>;
        @vertex fn vertex(@builtin(vertex_index) i: u32, @builtin(instance_index) n: u32) -> @builtin(position) vec4f {
            return vec4f(f32(i % 2) * (f32(n) - 0.5), f32(i / 2), 0.5, 1.0);
        }
        @fragment fn fragment() -> @location(0) vec4f { indices[4] = 0xffffffffu; return vec4f(); }",
    );
    assert_assembles(TriangleStrip, &[[0, 1, 2], [0, 1, 2], [4, 5, 6]], &[0], |cmd| {
        // The last triangle's winding depends on a restart that only the table can tell it of.
        let indices =
            device().create_buffer(&[&[0_u32, 1, 2, 2, 2][..], &[4; 71], &[5, 6]].concat()).unwrap();
        cmd.set_primitive_restart_enable(true);
        cmd.bind_index_buffer(&indices, IndexType::Uint32).unwrap();
        cmd.draw_indexed(0..3, 0, 0..1).unwrap();
        cmd.bind_shaders(&vertex, Some(&fragment)).unwrap();
        cmd.bind_buffer(0, 0, &indices).unwrap();
        cmd.draw(0..3, 0..2).unwrap();
        cmd.pipeline_barrier();
        cmd.bind_shaders(&numbered().0, Some(&numbered().1)).unwrap();
        cmd.draw_indexed(0..78, 0, 0..1).unwrap();
    });
}

#[test]
fn a_fan_remembers_a_restart_from_70_000_indices_before() {
    // All triangles but the last have no area.
    let indices = [&[7, u32::MAX, 3][..], &[5; 70_000], &[9]].concat();
    let long = |cmd: &mut CommandEncoder| {
        cmd.set_primitive_restart_enable(true);
        bind_indices(cmd, &indices, IndexType::Uint32);
        cmd.draw_indexed(0..indices.len() as u32, 0, 0..1).unwrap();
    };
    let expected = sums(Options::new(), TriangleList, |cmd| {
        bind_indices(cmd, &[5, 9, 3], IndexType::Uint32);
        cmd.draw_indexed(0..3, 0, 0..1).unwrap();
    });
    assert!(expected[0].iter().any(|sum| sum[2] > 0.0), "the last triangle covers nothing");
    for batch in [u32::MAX, 9999] {
        assert!(
            sums(Options::new().max_batch_primitives(batch), TriangleFan, long) == expected,
            "batches of {batch}"
        );
    }
}

#[test]
fn without_restart_an_index_of_all_ones_is_a_vertex() {
    assert_assembles(TriangleStrip, &[[1, 5, 2]], &[0], |cmd| {
        bind_indices(cmd, &[0xfffb, 0xffff, 0xfffc], IndexType::Uint16);
        cmd.draw_indexed(0..3, -0xfffa, 0..1).unwrap();
    });
}

#[test]
fn empty_draws_draw_nothing() {
    let arguments = device().create_buffer(&[0_u32, 1, 0, 0, 3, 0, 0, 0]).unwrap();
    for topology in [TriangleList, TriangleStrip, TriangleFan] {
        assert_assembles::<3>(topology, &[], &[0], |cmd| {
            for (vertices, instances) in [(0..0, 0..1), (0..2, 0..9), (0..3, 5..5), (0..0, 0..u32::MAX)] {
                cmd.draw(vertices, instances).unwrap();
            }
            cmd.draw_indirect(&arguments, 2, 16).unwrap();
            cmd.draw_indirect(arguments.slice(..0), 0, 0).unwrap();
            bind_indices(cmd, &[], IndexType::Uint16);
            cmd.draw_indexed(0..0, 0, 0..1).unwrap();
        });
    }
}

#[test]
fn indirect_draws_read_their_arguments_at_any_offset_and_stride() {
    let arguments = device().create_buffer(&[99_u32, 4, 2, 1, 6, 99, 0, 0, 0, 0, 99, 3, 2, 8, 6]).unwrap();
    assert_assembles(TriangleStrip, &[[1, 2, 3], [2, 4, 3], [8, 9, 10]], &[6, 7], |cmd| {
        cmd.draw_indirect(arguments.slice(4..), 3, 20).unwrap();
    });
    let arguments = device().create_buffer(&[3_i32, 1, 1, -2, 4, 3, 1, 0, 1, 4]).unwrap();
    assert_assembles(TriangleList, &[[3, 1, 5], [10, 6, 4]], &[4], |cmd| {
        bind_indices(cmd, &[9, 5, 3, 7], IndexType::Uint16);
        cmd.draw_indexed_indirect(&arguments, 2, 20).unwrap();
    });
}

#[test]
fn indirect_arguments_are_read_at_each_submission_and_may_not_pass_the_limit() {
    let target = Target::small().with_options(Options::new().max_indirect_primitives(100));
    let arguments = device().create_buffer(&[0_u32; 8]).unwrap();
    let commands = target.record(|cmd| {
        target.bind(cmd, &ADDITIVE, Via::ShaderObjects);
        bind_vertices(cmd, &colored(&flat(0.5), ONE_STEP));
        cmd.draw_indirect(&arguments, 2, 16).unwrap();
    });
    let submit = |[first, second]: [[u32; 2]; 2]| {
        arguments.write(0, &[first, [0; 2], second, [0; 2]]).unwrap();
        target.device.submit(&commands)
    };
    // The products and sums of the later ones wrap to small numbers in 32 bits.
    let too_many = [
        [[3, 101], [0, 0]],
        [[3, 50], [3, 51]],
        [[3 << 16, 1 << 16], [3, 1]],
        [[3, 1 << 31], [3, (1 << 31) + 1]],
        [[u32::MAX, u32::MAX]; 2],
    ];
    for counts in too_many {
        let error = submit(counts).unwrap_err();
        assert!(
            matches!(error, Error::Fault(Fault::TooManyIndirectPrimitives { limit: 100, .. })),
            "{counts:?}: {error}"
        );
    }
    submit([[3, 60], [3, 40]]).unwrap();
    assert_eq!(target.colors(), [[100; 4]; 64]);
}

#[test]
fn the_largest_indirect_command_draws_to_the_last_of_all_viewports() {
    let (target, mut arguments) = (Target::small(), vec![[0_u32; 4]; 16384]);
    arguments[16383] = [3, 1, 0, 0];
    let mut scissors = [zraster::Rect2D::new(8, 8); 16];
    scissors[15].width = 3;
    target.render(|cmd| {
        cmd.bind_shaders(&alpha_as_viewport().0, Some(&alpha_as_viewport().1)).unwrap();
        cmd.set_viewports(&[zraster::Viewport::new(8, 8); 16]).unwrap();
        cmd.set_scissors(&scissors).unwrap();
        bind_vertices(cmd, &colored(&flat(0.5), [1.0, 0.0, 0.0, 15.0]));
        cmd.draw_indirect(&device().create_buffer(&arguments).unwrap(), 16384, 16).unwrap();
    });
    target.assert_rows("RRR.....");
}

#[test]
fn the_draws_of_a_long_indirect_command_keep_their_numbers() {
    let (vertex, fragment) = with_vertex(
        "enable draw_index;
        struct Out { @builtin(position) position: vec4f, @location(0) color: vec4f }
        @vertex fn main(@builtin(draw_index) draw: u32, @builtin(vertex_index) x: u32) -> Out {
            return Out(vec4f((f32(x) + 0.5) / 2 - 1, 0, 0.5, 1), vec4f(f32(draw)));
        }",
    );
    let (numbers, mut arguments) = ([1, 16_383, 16_384, 69_999], vec![[0_u32; 4]; 70_000]);
    (0..).zip(numbers).for_each(|(x, number)| arguments[number] = [1, 1, x, 0]);
    let target = Target::float(4, 1);
    target.render(|cmd| {
        cmd.bind_shaders(&vertex, Some(&fragment)).unwrap();
        cmd.set_primitive_topology(PointList);
        cmd.draw_indirect(&device().create_buffer(&arguments).unwrap(), 70_000, 16).unwrap();
    });
    assert_eq!(target.float_colors(), numbers.map(|number| [number as f32; 4]));
}
