//! Rasterizer discard.

use zraster::{DynamicState, Outcome};

use crate::common::*;

#[test]
fn the_vertex_shader_runs_and_nothing_is_drawn() {
    // The fragment shader's buffer is never bound.
    let (vertex, fragment) = shaders(
        "@group(0) @binding(0) var<storage, read_write> seen: array<u32>;
        @group(0) @binding(1) var<uniform> color: vec4f;
        @vertex fn vertex(@location(0) position: vec4f, @builtin(vertex_index) index: u32) -> @builtin(position) vec4f {
            seen[index] = index + 1;
            return position;
        }
        @fragment fn fragment() -> @location(0) vec4f { return color; }",
    );
    let info = zraster::PipelineInfo::new(&vertex, Some(&fragment)).vertex_input(&vertex_input());
    for dynamic in [false, true] {
        let info = match dynamic {
            true => info.clone().dynamic(DynamicState::RASTERIZER_DISCARD_ENABLE),
            false => info.clone().rasterizer_discard_enable(true),
        };
        let (target, seen) = (Target::small(), device().create_buffer(&[0_u32; 4]).unwrap());
        target.render(|cmd| {
            cmd.bind_pipeline(&device().create_pipeline(&info).unwrap()).unwrap();
            if dynamic {
                cmd.set_rasterizer_discard_enable(true);
            }
            cmd.bind_buffer(0, 0, &seen).unwrap();
            draw(cmd, &flat(0.5), RED);
        });
        target.assert_columns([GAP; 8]);
        assert_eq!(seen.read::<u32>().unwrap(), [1, 2, 3, 0]);
    }
}

#[test]
fn explain_names_the_state_that_drops_every_primitive() {
    let target = Target::small();
    let commands = target.record(|cmd| {
        cmd.set_sample_mask(!1);
        draw(cmd, &flat(0.5), RED);
        cmd.set_rasterizer_discard_enable(true);
        draw(cmd, &flat(0.5), RED);
    });
    let fragments = device().explain(&commands, &target.color, [3, 3]).unwrap().fragments;
    assert_eq!(
        fragments.iter().map(|fragment| fragment.outcome).collect::<Vec<_>>(),
        [Outcome::SampleMask, Outcome::RasterizerDiscard]
    );
    target.assert_columns([GAP; 8]);
}
