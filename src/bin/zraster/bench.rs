//! `zraster bench`: submit to completion, with uploads and compiles outside the timing.

use serde_json::{Value, json};
use zraster::scene::Frame;
use zraster::{Device, FrameStatistics, native};

use crate::failure::{Result, print, tell};
use crate::frames::measure::{Side, fastest, medians};
use crate::subject::Subject;

#[derive(clap::Args)]
pub struct Arguments {
    /// How many frames to time
    #[arg(long, default_value_t = 10, value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    frames: u32,
    /// What to time
    #[arg(long, value_enum, default_value = "both", ignore_case = true)]
    backend: Backends,
    /// Print JSON: compute_ms, native_ms and more
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    subject: Subject,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Backends {
    /// Both, frame by frame in turn
    Both,
    /// zraster's compute passes
    Compute,
    /// The Vulkan driver
    Native,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let (device, frame) = arguments.subject.open_with(fastest)?;
    let replay = prepare_native(&device, &frame, arguments.backend)?;
    let ours = (arguments.backend != Backends::Native).then_some(Side::Ours(&frame.commands));
    let sides = Vec::from_iter(ours.into_iter().chain(replay.iter().map(Side::Native)));
    let times = medians(&device, arguments.frames as usize, &sides)?;
    let compute_ms = times.first().copied().filter(|_| arguments.backend != Backends::Native);
    let native_ms = times.last().copied().filter(|_| replay.is_some());
    let ratio = compute_ms.zip(native_ms).map(|(compute, native)| compute / native);

    // Timestamps take time themselves, so they get a frame of their own.
    let statistics = compute_ms.map(|_| device.submit_with_statistics(&frame.commands)).transpose()?;

    let (adapter, frames) = (&device.adapter_info().name, arguments.frames);
    if arguments.json {
        return print(json!({
            "adapter": adapter,
            "frames": frames,
            "compute_ms": compute_ms,
            "native_ms": native_ms,
            "ratio": ratio,
            "statistics": statistics.as_ref().map(statistics_json),
        }));
    }
    print(format_args!("{adapter}, median of {frames} frames"))?;
    for (name, value, unit) in
        [("compute", compute_ms, " ms"), ("native", native_ms, " ms"), ("ratio", ratio, "")]
    {
        value.map_or(Ok(()), |value| print(format_args!("{name:8}{value:10.3}{unit}")))?;
    }
    statistics.map_or(Ok(()), |statistics| print(format_args!("One frame, by pass: {statistics}")))
}

fn statistics_json(statistics: &FrameStatistics) -> Value {
    let passes = statistics.stages.iter().map(|(stage, time)| (stage.name(), time.as_secs_f64() * 1e3));
    json!({
        "passes_ms": Value::from_iter(passes),
        "paths": Value::from_iter(statistics.paths.iter().map(|path| path.name())),
        "batches": statistics.batches,
        "dispatches": statistics.dispatches,
        "copies": statistics.copies,
        "submissions": statistics.submissions,
        "scratch_bytes": statistics.scratch_bytes,
    })
}

fn prepare_native(device: &Device, frame: &Frame, backends: Backends) -> Result<Option<native::Replay>> {
    if backends == Backends::Compute {
        return Ok(None);
    }
    match crate::driver::with(device, |driver| driver.prepare(&frame.commands)) {
        Err(
            error @ (native::Error::Unsupported { .. }
            | native::Error::NoDriver(_)
            | native::Error::InvalidSpirv { .. }
            | native::Error::Shader { .. }),
        ) => {
            tell(format_args!("No native time: {error}"));
            Ok(None)
        }
        other => Ok(Some(other?)),
    }
}
