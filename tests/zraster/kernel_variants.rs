//! State is data: its values never reach a shader compiler.

use zraster::Format;

use crate::common::*;

#[test]
fn changing_dynamic_state_compiles_nothing() {
    // A device of its own, because other tests compile kernels on the shared one.
    let target = Target::new(&own_device(), [8, 8], Format::R8G8B8A8Unorm, Format::D32SfloatS8Uint);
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
    assert!((1..=12).contains(&variants), "{variants} kernels");
    assert_eq!(sweep(0.625), variants);
}
