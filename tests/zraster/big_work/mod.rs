//! Frames at the stated limits, under WebGPU's default limits and within the scratch budget. Slow.

#[cfg(target_os = "linux")]
mod long_buffers;
#[cfg(target_os = "linux")]
mod memory;

use zraster::{CompareOp, Device, Format, IndexType, LoadOp, Options, PrimitiveTopology, RenderingInfo};

use crate::common::*;

const DEFAULT_BUDGET: u64 = 256 << 20;

#[track_caller]
fn assert_within(device: &Device, budget: u64) {
    let used = device.scratch_bytes();
    println!("{used} bytes of scratch memory, of {budget}");
    assert!((1..=budget).contains(&used));
}

fn render(device: &Device, info: &RenderingInfo, commands: impl FnOnce(&mut zraster::CommandEncoder)) {
    Target::new(device, [1, 1], Format::R32Uint, Format::D16Unorm).render_to(info, commands);
}

#[test]
fn a_target_of_8192_squared_spans_several_bindings() {
    let target = Target::new(&own_device(), [8192; 2], Format::R8G8B8A8Unorm, Format::D32Sfloat);
    // Depth rises down the rows. A second triangle cuts it along the diagonal, and a third is one pixel.
    let ramp = sloped_quad([-1.0; 2], [1.0; 2], [0.0, 1.0]).map(|[x, y, z, w]| [y, x, z, w]);
    let half = [[-1.0, -1.0, 0.75, 1.0], [1.0, 1.0, 0.75, 1.0], [-1.0, 1.0, 0.75, 1.0]];
    let last = quad([1.0 - 1.0 / 4096.0; 2], [1.0; 2], 0.0);
    let vertices = [colored(&ramp, RED), colored(&half, GREEN), colored(&last, BLUE)].concat();
    target.render(|cmd| {
        cmd.bind_vertex_buffer(0, &target.device.create_buffer(&vertices).unwrap()).unwrap();
        cmd.draw(0..15, 0..1).unwrap();
    });
    assert_within(&target.device, DEFAULT_BUDGET);
    for (aspect, image) in [&target.color, &target.depth].into_iter().enumerate() {
        for (y, row) in image.read().unwrap().words().chunks(8192).enumerate() {
            let mut expected = vec![[0xff00_00ff, ((y as f32 + 0.5) / 8192.0).to_bits()][aspect]; 8192];
            if y >= 6144 {
                expected[..y].fill([0xff00_ff00, 0.75_f32.to_bits()][aspect]);
            }
            if y == 8191 {
                expected[y] = [0xffff_0000, 0][aspect];
            }
            assert!(row == expected, "row {y} of {:?}", image.format());
        }
    }
}

programs! {
    /// Primitive `i`, counted over instances of 1000, covers pixel `i` of 1000x1000, and then wraps round.
    fn one_pixel_each = shaders(
        "struct Vertex { @builtin(position) position: vec4f, @location(0) @interpolate(flat) layer: f32 }
        var<immediate> corners: u32;
        @vertex fn vertex(@builtin(vertex_index) index: u32, @builtin(instance_index) instance: u32) -> Vertex {
            let number = index / corners + 1000u * instance;
            let corner = index % corners;
            let pixel = vec2f(vec2u(number, number / 1000u) % 1000u) + 0.25 + vec2f(vec2u(corner, corner >> 1u) & vec2u(1u)) * 0.7;
            return Vertex(vec4f(pixel / 500.0 - 1.0, 0.5, 1.0), f32(number / 1000000u + 1u));
        }
        @fragment fn fragment(input: Vertex) -> @location(0) f32 { return input.layer; }",
    );
}

/// Expects each pixel to hold the sum of 1 to `layers`.
fn assert_layers(
    options: Options,
    budget: u64,
    layers: u32,
    commands: impl FnOnce(&Device, &mut zraster::CommandEncoder),
) {
    let device = own_device().with_options(options.scratch_budget(budget));
    let image = device.create_image(Format::R32Sfloat, 1000, 1000).unwrap();
    render(&device, &RenderingInfo::new().color(&image, LoadOp::Load), |cmd| {
        cmd.bind_shaders(&one_pixel_each().0, Some(&one_pixel_each().1)).unwrap();
        cmd.push_constants(0, &[3_u32]).unwrap();
        cmd.set_color_blend_enable(0, true).unwrap();
        cmd.set_color_blend_equation(0, ADD).unwrap();
        commands(&device, cmd);
    });
    assert_within(&device, budget);
    let expected = ((1..=layers).sum::<u32>() as f32).to_bits();
    assert_eq!(image.read().unwrap().words().iter().position(|word| *word != expected), None);
}

/// That is 156,250 workgroups of 64, and one axis of a dispatch ends at 65,535.
#[test]
fn ten_million_triangles_in_one_draw() {
    assert_layers(Options::new(), DEFAULT_BUDGET, 10, |_, cmd| cmd.draw(0..30_000_000, 0..1).unwrap());
}

#[test]
fn five_million_points_with_no_bound_on_the_batch() {
    assert_layers(Options::new(), u64::MAX, 5, |_, cmd| {
        cmd.set_primitive_topology(PrimitiveTopology::PointList);
        cmd.push_constants(0, &[1_u32]).unwrap();
        cmd.draw(0..5_000_000, 0..1).unwrap();
    });
}

#[test]
fn a_million_instanced_and_indexed_triangles_in_a_small_budget() {
    assert_layers(Options::new(), 8 << 20, 1, |device, cmd| {
        cmd.bind_index_buffer(
            &device.create_buffer(&(0..3000_u16).collect::<Vec<_>>()).unwrap(),
            IndexType::Uint16,
        )
        .unwrap();
        cmd.draw_indexed(0..3000, 0, 0..1000).unwrap();
    });
}

#[test]
fn two_million_triangles_in_16_000_indirect_draws() {
    assert_layers(Options::new().max_indirect_primitives(2_000_000), DEFAULT_BUDGET, 2, |device, cmd| {
        let arguments: Vec<_> = (0..16_000_u32).map(|index| [375, 1, index % 8 * 375, index / 8]).collect();
        cmd.draw_indirect(&device.create_buffer(&arguments).unwrap(), 16_000, 16).unwrap();
    });
}

#[test]
fn a_hundred_thousand_draws_each_with_its_own_state() {
    let device = own_device();
    let depth = device.create_image(Format::D32Sfloat, 400, 250).unwrap();
    let value = |index: u32| index as f32 / 100_000.0;
    render(&device, &RenderingInfo::new().clear_depth_stencil(&depth, 1.0, 0), |cmd| {
        cmd.bind_vertex_buffer(0, &device.create_buffer(&colored(&flat(2.0), RED)).unwrap()).unwrap();
        cmd.set_depth_clamp_enable(true);
        for index in 0..100_000 {
            cmd.set_scissor(zraster::Rect2D {
                x: index as i32 % 400,
                y: index as i32 / 400,
                width: 1,
                height: 1,
            })
            .unwrap();
            cmd.set_depth_clamp_range(user_range(0.0, value(index))).unwrap();
            cmd.set_depth_compare_op([CompareOp::Less, CompareOp::Always][index as usize % 2]);
            cmd.draw(0..3, 0..1).unwrap();
        }
    });
    assert_within(&device, DEFAULT_BUDGET);
    assert!(depth.read().unwrap().depth().unwrap() == (0..100_000).map(value).collect::<Vec<_>>());
}

#[test]
fn a_query_counts_past_32_bits() {
    let target = Target::sized(2048, 2048);
    let pool = device().create_query_pool(1).unwrap();
    target.render_to(&target.depth_only(), |cmd| {
        cmd.bind_shaders(&pass_through().0, None).unwrap();
        cmd.set_depth_test_enable(false);
        bind_vertices(cmd, &colored(&flat(0.5), RED));
        cmd.begin_query(&pool, 0).unwrap();
        cmd.draw(0..3, 0..1025).unwrap();
        cmd.end_query().unwrap();
    });
    assert_eq!(pool.read().unwrap(), [1025 << 22]);
}
