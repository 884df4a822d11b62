//! Batches of many primitives, and targets of many tiles.

use zraster::{CompareOp, Format, RenderPath};

use super::{assert_same, draw_on, drawn_words, general, on, scattered, target_with};
use crate::common::*;

/// The GPU path sorts so many in over a hundred parts, whose entries must come out in order.
#[test]
fn forty_thousand_primitives_keep_their_order_on_every_path() {
    let vertices = scattered(40_000, 0.08, 1);
    for state in [State { blend: Some(OVER), ..ALWAYS }, ALWAYS] {
        let [reference, cpu, gpu] = [RenderPath::General, RenderPath::Cpu, RenderPath::Gpu].map(|path| {
            let target = target_with(device(), on(path), [150, 90]);
            drawn_words(target.render(|cmd| draw_on(&target, cmd, &state, &vertices)))
        });
        assert!(reference == gpu && cpu == gpu, "{state:?}");
    }
}

#[test]
fn a_4k_target_fits_the_default_budget_on_both_fast_paths() {
    for path in [RenderPath::Cpu, RenderPath::Gpu] {
        let device = device().with_options(on(path));
        let target = Target::new(&device, [3840, 2160], Format::R8G8B8A8Unorm, Format::D32Sfloat);
        let corner = colored(&quad([0.5, 0.5], [1.0, 1.0], 0.25), RED);
        target.render(|cmd| draw_on(&target, cmd, &ALWAYS.comparing(CompareOp::Less), &corner));
        let depths = target.depths();
        assert_eq!(depths.iter().filter(|depth| **depth == 0.25).count(), 960 * 540);
        assert_eq!(depths.last(), Some(&0.25));
    }
}

/// These triangles reach about 400,000 tiles, and the smaller budgets have no room for so many entries.
#[test]
fn lists_that_would_outgrow_the_budget_are_shared_by_neighbouring_tiles() {
    let vertices = [scattered(1500, 0.02, 5), scattered(1200, 1.5, 6), scattered(1500, 0.1, 7)].concat();
    for state in [State { blend: Some(OVER), ..ALWAYS }, ALWAYS.comparing(CompareOp::Less)] {
        let render = |options| {
            let target = target_with(device(), options, [300, 170]);
            let statistics =
                submit(&target.device, &target.record(|cmd| draw_on(&target, cmd, &state, &vertices)));
            (drawn_words(&target), statistics.scratch_bytes)
        };
        let (expected, _) = render(general());
        for budget in [1 << 20, 4 << 20, 256 << 20] {
            let (words, bytes) = render(on(RenderPath::Gpu).scratch_budget(budget));
            assert_same(&words, &expected, format_args!("{budget} bytes, {state:?}"));
            assert!(bytes <= budget, "{bytes} bytes of {budget}");
        }
    }
}

/// The corners of these triangles would overflow the budget's vertices, but their 120 shared vertices do not.
#[test]
fn shared_vertices_leave_room_for_more_triangles_in_a_batch() {
    let (vertices, mut rng) = (scattered(40, 0.3, 2), fastrand::Rng::with_seed(3));
    let indices = Vec::from_iter((0..3 * 430).map(|_| rng.u16(..120)));
    let render = |options: zraster::Options, instances| {
        let target = target_with(device(), options.scratch_budget(1 << 20), [16, 16]);
        let commands = target.record(|cmd| {
            target.bind(
                cmd,
                &State { shaders: super::tiles::widest, blend: Some(OVER), ..ALWAYS },
                Via::ShaderObjects,
            );
            bind_vertices(cmd, &vertices);
            cmd.bind_index_buffer(&device().create_buffer(&indices).unwrap(), zraster::IndexType::Uint16)
                .unwrap();
            cmd.draw_indexed(0..3 * 430, 0, 0..instances).unwrap();
        });
        (submit(&target.device, &commands).batches, drawn_words(&target))
    };
    for instances in [3, 8] {
        let (_, expected) = render(general().max_batch_primitives(30), instances);
        let (batches, words) = render(zraster::Options::new(), instances);
        assert_same(&words, &expected, format_args!("{instances} instances"));
        assert!(instances > 3 || batches == 1, "{batches} batches");
    }
}
