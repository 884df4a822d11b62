//! The choice of a path.

use zraster::{Options, RenderPath, TileShape};

use super::{draw_on, on, scattered, target_with};
use crate::common::*;

fn paths_with(options: Options) -> Vec<RenderPath> {
    let target = target_with(device(), options, [16, 16]);
    let commands = target.record(|cmd| draw_on(&target, cmd, &ALWAYS, &scattered(3, 1.0, 1)));
    target.device.submit_with_statistics(&commands).unwrap().paths
}

#[test]
fn the_statistics_name_the_path_that_was_chosen() {
    for &path in RenderPath::ALL {
        assert_eq!(paths_with(on(path)), [path]);
        assert_eq!(path.to_string().to_uppercase().parse::<RenderPath>().unwrap(), path);
    }
    assert_eq!(
        paths_with(on(RenderPath::Fastest)),
        [if is_software(device()) { RenderPath::Cpu } else { RenderPath::Gpu }]
    );
}

#[test]
fn the_options_of_earlier_releases_still_choose() {
    assert_eq!(paths_with(Options::new().tile_shape(TileShape::Cpu)), [RenderPath::Cpu]);
    assert_eq!(paths_with(Options::new().tile_shape(TileShape::Gpu)), [RenderPath::Gpu]);
    assert_eq!(paths_with(on(RenderPath::Gpu).fast_paths(false)), [RenderPath::General]);
}
