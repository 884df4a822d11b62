//! Times frames, and checks that both sides drew the same.

use std::time::Instant;

use zraster::native::{self, Comparison, Replay};

use crate::workloads::Frame;
use crate::{Bench, Result};

/// The first compiles shaders, and the second warms the caches.
const WARM_UP_FRAMES: usize = 2;
/// Where two surfaces cross, depths that are equal within tolerance may choose either colour.
const MOST_DIFFERENT: f64 = 0.001;

/// One way to draw a frame.
pub enum Side<'a> {
    Ours(&'a Frame),
    Native(&'a Replay),
}

/// `None` if the driver lacks a feature or a format that the frame needs.
pub fn replay_if_supported(bench: &Bench, frame: &Frame) -> Result<Option<Replay>> {
    match bench.driver.prepare(&frame.commands) {
        Err(native::Error::Unsupported { .. }) => Ok(None),
        prepared => Ok(Some(prepared?)),
    }
}

/// Each side's median time from submission to completion, in milliseconds. The sides take turns,
/// so that a change in the machine's load falls on all alike.
pub fn medians(bench: &Bench, sides: &[Side]) -> Result<Vec<f64>> {
    let mut times = vec![Vec::new(); sides.len()];
    for _ in 0..WARM_UP_FRAMES + bench.frames {
        for (side, times) in sides.iter().zip(&mut times) {
            let start = Instant::now();
            match side {
                Side::Ours(frame) => bench.device.submit(&frame.commands)?,
                Side::Native(replay) => replay.submit()?,
            }
            times.push(start.elapsed().as_secs_f64() * 1e3);
        }
    }
    Ok(times.iter_mut().map(|times| median(&mut times[WARM_UP_FRAMES..])).collect())
}

fn median(times: &mut [f64]) -> f64 {
    times.sort_by(f64::total_cmp);
    f64::midpoint(times[(times.len() - 1) / 2], times[times.len() / 2])
}

pub fn geometric_mean(ratios: &[f64]) -> f64 {
    ratios.iter().product::<f64>().powf(1.0 / ratios.len() as f64)
}

pub fn share_different(found: &Comparison) -> f64 {
    found.different() as f64 / found.samples() as f64
}

/// The share of pixels that differ, in colour or in depth, whichever is larger. Both sides have drawn.
pub fn check_same_image(bench: &Bench, name: &str, frame: &Frame, replay: &Replay) -> Result<f64> {
    let share = |pair: &[Comparison]| pair.iter().map(share_different).fold(0.0, f64::max);
    let images = [&frame.color, &frame.depth];
    let mut pair = Vec::new();
    for image in images {
        pair.push(Comparison::new(&image.read()?, &replay.read(image)?, frame.tolerance)?);
    }
    if share(&pair) > MOST_DIFFERENT {
        // Finding edges takes more frames, which only a driver with a coarse subpixel grid needs.
        pair = bench.driver.compare(&frame.commands, &images, frame.tolerance)?;
    }
    if let Some(directory) = &bench.save {
        std::fs::create_dir_all(directory)?;
        pair[0].ours().to_rgba8()?.save(directory.join(format!("{name}.png")))?;
        pair[0].native().to_rgba8()?.save(directory.join(format!("{name}.native.png")))?;
        pair[0].difference_image().save(directory.join(format!("{name}.difference.png")))?;
    }
    if share(&pair) > MOST_DIFFERENT {
        bench
            .mismatches
            .borrow_mut()
            .push(format!("{name}: the images differ\ncolour: {}\ndepth: {}", pair[0], pair[1]));
    }
    Ok(share(&pair))
}
