//! Indirect commands share batches, which are drawn in as many rounds as their counts need.

use zraster::PrimitiveTopology::{LineStrip, PointList, TriangleList, TriangleStrip};
use zraster::{CommandBuffer, CommandEncoder, CompareOp, Options, PolygonMode, RenderPath};

use super::{assert_same, drawn_words, general, on, scattered, target_with};
use crate::common::*;

const BLENDED: State = State { blend: Some(OVER), ..ALWAYS };
const LESS: State = ALWAYS.comparing(CompareOp::Less);

/// A state, and the arguments of each draw of a command.
type Command = (State, Vec<[u32; 4]>);

/// The commands for which `is_indirect` holds take their arguments from one buffer.
fn record(target: &Target, commands: &[Command], is_indirect: impl Fn(usize) -> bool) -> CommandBuffer {
    let all = Vec::from_iter(commands.iter().flat_map(|(_, draws)| draws).copied());
    let (arguments, mut offset) = (device().create_buffer(&all).unwrap(), 0);
    target.record(|cmd: &mut CommandEncoder| {
        bind_vertices(cmd, &scattered(4000, 0.2, 8));
        for (index, (state, draws)) in commands.iter().enumerate() {
            target.bind(cmd, state, Via::ShaderObjects);
            if is_indirect(index) {
                cmd.draw_indirect(arguments.slice(offset..), draws.len() as u32, 16).unwrap();
            } else {
                for &[vertices, instances, first, _] in draws {
                    cmd.draw(first..first + vertices, 0..instances).unwrap();
                }
            }
            offset += 16 * draws.len() as u64;
        }
    })
}

fn drawn_directly(commands: &[Command]) -> [Vec<u32>; 2] {
    let target = target_with(device(), general(), [70, 45]);
    submit(&target.device, &record(&target, commands, |_| false));
    drawn_words(&target)
}

#[test]
fn twenty_indirect_commands_cost_few_dispatches() {
    let commands = Vec::from_iter((0..20).map(|index| (LESS, vec![[3 * 968, 1, 300 * index, 0]])));
    let expected = drawn_directly(&commands);
    for &path in RenderPath::ALL {
        let target = target_with(device(), on(path), [70, 45]);
        let statistics = submit(&target.device, &record(&target, &commands, |_| true));
        assert_same(&drawn_words(&target), &expected, format_args!("{path}"));
        assert!(statistics.batches == 1 && statistics.dispatches <= 24, "{statistics}");
    }
}

/// Rounds of 100 primitives end inside draws, instances and commands.
#[test]
fn rounds_keep_the_order_of_draws_however_the_buffer_is_submitted() {
    let mut rng = fastrand::Rng::with_seed(9);
    let states = [
        BLENDED,
        LESS,
        State { topology: TriangleStrip, ..LESS },
        State { topology: LineStrip, ..BLENDED },
        State { polygon_mode: PolygonMode::Line, topology: TriangleList, ..BLENDED },
        State { topology: PointList, ..LESS },
    ];
    let commands = Vec::from_iter(states.repeat(2).into_iter().map(|state| {
        let draws = (0..rng.usize(1..5)).map(|_| [rng.u32(0..50), rng.u32(0..3), 3 * rng.u32(..3000), 0]);
        (state, draws.collect())
    }));
    let expected = drawn_directly(&commands);
    let submissions: [fn(&Target, &CommandBuffer); 3] = [
        |target, commands| assert!(submit(&target.device, commands).batches > 4),
        |target, commands| target.device.enqueue(commands).unwrap().wait().unwrap(),
        |target, commands| {
            let mut encoder = device().wgpu_device().create_command_encoder(&Default::default());
            let encoded = target.device.encode(commands, &mut encoder).unwrap();
            device().wgpu_queue().submit([encoder.finish()]);
            encoded.check().unwrap();
        },
    ];
    for options in [Options::new(), on(RenderPath::Gpu)] {
        for (way, submission) in submissions.iter().enumerate() {
            let options = options.max_batch_primitives(100).max_indirect_primitives(300);
            let target = target_with(device(), options, [70, 45]);
            submission(&target, &record(&target, &commands, |index| index % 5 != 3));
            assert_same(&drawn_words(&target), &expected, format_args!("way {way} with {options:?}"));
        }
    }
}
