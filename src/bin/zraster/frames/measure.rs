//! Times frames, and checks what they drew.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::time::Instant;

use zraster::native::{self, Comparison, Replay};
use zraster::{CommandBuffer, Device, RenderPath, Stage};

use super::Frame;
use crate::Result;

/// The first compiles shaders, and the second warms the caches.
const WARM_UP_FRAMES: usize = 2;
/// Where two surfaces cross, depths that are equal within tolerance may choose either colour.
pub const MOST_DIFFERENT: f64 = 0.001;

pub const STAGES: [Stage; 7] = [
    Stage::Transfer,
    Stage::Vertex,
    Stage::Setup,
    Stage::Bin,
    Stage::Visibility,
    Stage::Shade,
    Stage::Ordered,
];

/// A handle that takes the fastest path from its first frame on, unless a path has been asked for.
pub fn fastest(device: &Device) -> Device {
    let named = std::env::var("ZRASTER_PATH").ok().and_then(|name| name.parse().ok());
    let options = device.options();
    let is_open = options == options.render_path(RenderPath::Auto)
        && named.is_none_or(|path: RenderPath| path == RenderPath::Auto);
    device.with_options(if is_open { options.render_path(RenderPath::Fastest) } else { options })
}

/// One way to draw a frame.
pub enum Side<'a> {
    Ours(&'a CommandBuffer),
    Native(&'a Replay),
}

/// `None` if the driver lacks a feature or a format that the frame needs.
pub fn replay_if_supported(driver: &native::Device, frame: &Frame) -> Result<Option<Replay>> {
    match driver.prepare(&frame.commands) {
        Err(native::Error::Unsupported { .. }) => Ok(None),
        prepared => Ok(Some(prepared?)),
    }
}

/// Each side's median time from submission to completion, in milliseconds. The sides take turns,
/// so that a change in the machine's load falls on all alike.
pub fn medians(device: &Device, frames: usize, sides: &[Side]) -> Result<Vec<f64>> {
    let mut times = vec![Vec::new(); sides.len()];
    for _ in 0..WARM_UP_FRAMES + frames {
        for (side, times) in sides.iter().zip(&mut times) {
            let start = Instant::now();
            match side {
                Side::Ours(commands) => device.submit(commands)?,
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

/// The least time of each of [`STAGES`], in milliseconds, which other load on the machine disturbs least.
pub fn stage_times(device: &Device, frames: usize, frame: &Frame) -> Result<[f64; STAGES.len()]> {
    let mut least = [f64::INFINITY; STAGES.len()];
    for _ in 0..frames {
        let timed = device.submit_with_statistics(&frame.commands)?.stages;
        for (least, stage) in least.iter_mut().zip(STAGES) {
            let time = timed.iter().find(|(timed, _)| *timed == stage);
            *least = least.min(time.map_or(0.0, |(_, time)| time.as_secs_f64() * 1e3));
        }
    }
    Ok(least)
}

/// Colour and depth beside the driver's, and the larger of their shares of pixels that differ. Both sides have drawn.
pub fn compare(driver: &native::Device, frame: &Frame, replay: &Replay) -> Result<(Vec<Comparison>, f64)> {
    let share = |pair: &[Comparison]| pair.iter().map(share_different).fold(0.0, f64::max);
    let images = [&frame.color, &frame.depth];
    let mut pair = Vec::new();
    for image in images {
        pair.push(Comparison::new(&image.read()?, &replay.read(image)?, frame.tolerance)?);
    }
    if share(&pair) > MOST_DIFFERENT {
        // Finding edges takes more frames, which only a driver with a coarse subpixel grid needs.
        pair = driver.compare(&frame.commands, &images, frame.tolerance)?;
    }
    let share = share(&pair);
    Ok((pair, share))
}

/// Draws a frame, and returns a hash of its images and the paths that drew them.
///
/// The hash is comparable only between builds by one version of Rust, which may change `DefaultHasher`.
pub fn digest(device: &Device, frame: &Frame) -> Result<(u32, Vec<RenderPath>)> {
    let paths = device.submit_with_statistics(&frame.commands)?.paths;
    let mut hasher = DefaultHasher::new();
    (frame.color.read()?.words(), frame.depth.read()?.words()).hash(&mut hasher);
    Ok((hasher.finish() as u32, paths))
}
