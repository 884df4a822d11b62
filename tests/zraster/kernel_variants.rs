//! State is data: its values never reach a shader compiler, and draws share their dispatches.

use zraster::{Device, Format, RenderPath};

use crate::common::*;

#[test]
fn changing_dynamic_state_compiles_nothing() {
    // A device of its own, because other tests compile kernels on the shared one.
    let target = Target::new(&settled(&own_device()), [8, 8], Format::R8G8B8A8Unorm, Format::D32SfloatS8Uint);
    let vertices = target.device.create_buffer(&colored(&RAMP, RED)).unwrap();
    let sweep = |amount: f32| {
        let switch = [false, true];
        for (op, clamp, clip, more, blend) in
            combinations!(op in COMPARE_OPS, a in switch, b in switch, c in switch, d in switch)
        {
            let state = State {
                depth_range: [amount, 1.0],
                clamp,
                clip: Some(clip),
                negative_one_to_one: clamp != more,
                clamp_range: user_range(amount, 0.9),
                bias: bias(amount, amount, 0.0).filter(|_| more),
                bounds: Some([amount, 1.0]).filter(|_| more != clip),
                stencil: Some(Stencil::new(op, (amount * 255.0) as u8, [STENCIL_OPS[op as usize]; 3]))
                    .filter(|_| more),
                blend: blend.then_some(ADD),
                ..ALWAYS.comparing(op)
            };
            target.render(|cmd| {
                target.bind(cmd, &state, Via::DynamicPipeline);
                cmd.bind_vertex_buffer(0, &vertices).unwrap();
                cmd.draw(0..3, 0..1).unwrap();
            });
        }
        target.device.kernel_count()
    };
    let variants = sweep(0.125);
    println!("128 states share {variants} kernels");
    // The GPU path has three more kernels for binning.
    let most = if expected_path(device()) == RenderPath::Gpu { 15 } else { 12 };
    assert!((1..=most).contains(&variants), "{variants} kernels");
    assert_eq!(sweep(0.625), variants);
}

/// Two shaders and `buffers` vertex buffers take turns. Each draw covers all columns from its own on, at
/// one depth, so the last over a column wins it.
fn draw_in_turns(on: &Device, buffers: usize, blended: impl Fn(usize) -> bool) -> u32 {
    const DRAWS: usize = 64;
    let target = Target::new(on, [DRAWS as u32, 2], Format::R8G8B8A8Unorm, Format::D32Sfloat);
    let (_, reversed) = with_fragment(
        "@fragment fn main(@location(0) color: vec4f) -> @location(0) vec4f { return color.bgra; }",
    );
    let shade = |buffer: usize| [buffer as f32 / 255.0, 0.0, 1.0, 1.0];
    let vertices: Vec<_> = (0..buffers)
        .map(|buffer| device().create_buffer(&colored(&flat(0.5), shade(buffer))).unwrap())
        .collect();
    let commands = target.record(|cmd| {
        cmd.set_depth_compare_op(zraster::CompareOp::LessOrEqual);
        for draw in 0..DRAWS {
            let (vertex, plain) = pass_through();
            cmd.bind_shaders(vertex, Some([plain, &reversed][draw % 2])).unwrap();
            cmd.bind_vertex_buffer(0, &vertices[draw % buffers]).unwrap();
            cmd.set_color_blend_enable(0, blended(draw)).unwrap();
            cmd.set_scissor(zraster::Rect2D { x: draw as i32, y: 0, width: 64, height: 2 }).unwrap();
            cmd.draw(0..3, 0..1).unwrap();
        }
    });
    let dispatches = device().submit_with_statistics(&commands).unwrap().dispatches;
    let color = |draw: usize| {
        [[(draw % buffers) as u8, 0, 255, 255], [255, 0, (draw % buffers) as u8, 255]][draw % 2]
    };
    assert_eq!(target.colors(), (0..DRAWS).map(color).collect::<Vec<_>>().repeat(2));
    dispatches
}

#[test]
fn opaque_draws_that_take_turns_share_their_dispatches() {
    // The general path draws in order, and so shares nothing. Besides binning, the others need a clear, three for
    // vertices, two for setup, visibility, and two to shade.
    for (path, binning) in [(RenderPath::Cpu, 2), (RenderPath::Gpu, 7)] {
        let dispatches =
            draw_in_turns(&device().with_options(device().options().render_path(path)), 3, |_| false);
        assert!(dispatches <= 9 + binning, "{dispatches} dispatches on the {path} path");
    }
}

#[test]
fn draws_keep_their_order_and_inputs_however_they_take_turns() {
    let on = &settled(device());
    draw_in_turns(on, 21, |_| false);
    draw_in_turns(on, 3, |_| true);
    draw_in_turns(on, 5, |draw| draw % 7 < 3);
}
