//! Batches of many primitives, and targets of many tiles.

use zraster::{CompareOp, Format, Options, TileShape};

use super::{draw_on, drawn_words, scattered, target_with};
use crate::common::*;

/// The GPU shape bins so many in several segments, whose lists must join in order.
#[test]
fn forty_thousand_primitives_keep_their_order_in_every_shape() {
    let vertices = scattered(40_000, 0.08, 1);
    for state in [State { blend: Some(OVER), ..ALWAYS }, ALWAYS] {
        let [auto, cpu, gpu] = [TileShape::Auto, TileShape::Cpu, TileShape::Gpu].map(|shape| {
            let target = target_with(device(), Options::new().tile_shape(shape), [150, 90]);
            drawn_words(target.render(|cmd| draw_on(&target, cmd, &state, &vertices)))
        });
        assert!(auto == gpu && cpu == gpu, "{state:?}");
    }
}

#[test]
fn a_4k_target_fits_the_default_budget_in_both_shapes() {
    for shape in [TileShape::Cpu, TileShape::Gpu] {
        let device = device().with_options(Options::new().tile_shape(shape));
        let target = Target::new(&device, [3840, 2160], Format::R8G8B8A8Unorm, Format::D32Sfloat);
        let corner = colored(&quad([0.5, 0.5], [1.0, 1.0], 0.25), RED);
        target.render(|cmd| draw_on(&target, cmd, &ALWAYS.comparing(CompareOp::Less), &corner));
        let depths = target.depths();
        assert_eq!(depths.iter().filter(|depth| **depth == 0.25).count(), 960 * 540);
        assert_eq!(depths.last(), Some(&0.25));
    }
}
