//! Occlusion queries.

use zraster::{CompareOp, Format, Options, StencilOp};

use crate::common::*;

fn count(target: &Target, layers: &[Layer]) -> u64 {
    let pool = device().create_query_pool(1).unwrap();
    target.render(|cmd| {
        cmd.begin_query(&pool, 0).unwrap();
        target.draw_layers(cmd, Via::ShaderObjects, layers);
        cmd.end_query().unwrap();
    });
    pool.read().unwrap()[0]
}

programs! {
    fn discards_left = with_fragment(
        "@fragment fn main(@builtin(position) position: vec4f) -> @location(0) vec4f {
            if position.x < 3.0 { discard; }
            return vec4f(1.0);
        }",
    );
}

#[test]
fn a_query_counts_the_samples_that_pass_every_test() {
    let never = Some(Stencil::new(CompareOp::Never, 0, [StencilOp::Keep; 3]));
    let cases = [
        (CLAMPED, 64),
        (ALWAYS, 32),
        (ALWAYS.comparing(CompareOp::Less), 16),
        (State { compare: None, ..ALWAYS }, 32),
        (State { shaders: discards_left, ..ALWAYS }, 24),
        (State { bounds: Some([0.0, 0.25]), ..ALWAYS }, 0),
        (State { stencil: never, ..ALWAYS }, 0),
    ];
    let target = Target::with_depth(Format::D32SfloatS8Uint).cleared_to(0.5);
    for (state, expected) in cases {
        assert_eq!(count(&target, &[(state, &RAMP, RED)]), expected, "{state:?}");
    }
    let samples = Target::multisampled([8, 8], Format::R8G8B8A8Unorm, Format::D32SfloatS8Uint);
    assert_eq!(count(&samples, &[(ALWAYS, &RAMP, RED)]), 128);
}

#[test]
fn samples_count_even_if_they_are_hidden_later_in_batches_of_any_size() {
    let triangles = [0.8, 0.6, 0.7, 0.4].map(flat).concat();
    for batch in [1, u32::MAX] {
        // Padding past the last row and column must not count.
        let target = Target::sized(67, 35).with_options(Options::new().max_batch_primitives(batch));
        assert_eq!(count(&target, &[(ALWAYS.comparing(CompareOp::Less), &triangles, RED)]), 3 * 67 * 35);
    }
}

#[test]
fn each_query_counts_its_own_draws_from_zero_at_every_submission() {
    let (target, pool) = (Target::small(), device().create_query_pool(4).unwrap());
    pool.buffer().write(0, &[u64::MAX; 4]).unwrap();
    let mut cmd = target.begin();
    cmd.set_depth_compare_op(CompareOp::Always);
    cmd.begin_query(&pool, 2).unwrap();
    draw(&mut cmd, &RAMP, RED);
    cmd.end_query().unwrap();
    draw(&mut cmd, &RAMP, RED);
    cmd.begin_query(&pool, 1).unwrap();
    cmd.end_query().unwrap();
    cmd.end_rendering().unwrap();
    cmd.begin_query(&pool, 0).unwrap();
    for info in [target.color_only(), target.depth_only()] {
        cmd.begin_rendering(&info).unwrap();
        draw(&mut cmd, &flat(0.5), RED);
        cmd.end_rendering().unwrap();
    }
    cmd.end_query().unwrap();
    let commands = cmd.end().unwrap();
    for _ in 0..2 {
        device().submit(&commands).unwrap();
        assert_eq!(pool.read().unwrap(), [128, 0, 32, u64::MAX]);
    }
}
