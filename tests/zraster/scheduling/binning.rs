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
