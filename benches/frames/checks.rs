//! Checks that the frames which are timed drew the right images. A mismatch fails the run once its tables are whole.

use zraster::native::Replay;
use zraster::{Device, RenderPath};

use crate::frames::Frame;
use crate::frames::measure::{MOST_DIFFERENT, compare, digest};
use crate::{Bench, Result};

/// The share of pixels that differ from the driver's. Both sides have drawn.
pub fn same_as_native(bench: &Bench, name: &str, frame: &Frame, replay: &Replay) -> Result<f64> {
    let (pair, share) = compare(&bench.driver, frame, replay)?;
    if let Some(directory) = &bench.save {
        std::fs::create_dir_all(directory)?;
        pair[0].ours().to_rgba8()?.save(directory.join(format!("{name}.png")))?;
        pair[0].native().to_rgba8()?.save(directory.join(format!("{name}.native.png")))?;
        pair[0].difference_image().save(directory.join(format!("{name}.difference.png")))?;
    }
    if share > MOST_DIFFERENT {
        bench.fail(format!("{name}: the images differ\ncolour: {}\ndepth: {}", pair[0], pair[1]));
    }
    Ok(share)
}

/// The digests of a frame on the CPU path and on the GPU path, which must be equal.
pub fn same_on_both_paths(
    bench: &Bench,
    device: &Device,
    name: &str,
    build: impl Fn(&Device) -> Result<Frame>,
) -> Result<[u32; 2]> {
    let mut digests = [0; 2];
    for (path, found) in [RenderPath::Cpu, RenderPath::Gpu].into_iter().zip(&mut digests) {
        let device = device.with_options(device.options().render_path(path));
        let paths;
        (*found, paths) = digest(&device, &build(&device)?)?;
        if paths != [path] {
            bench.fail(format!("{name}: {paths:?} drew in place of the {path} path"));
        }
    }
    if digests[0] != digests[1] {
        bench.fail(format!("{name}: the CPU path and the GPU path give different bytes"));
    }
    Ok(digests)
}
