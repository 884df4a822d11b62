//! What a report has found so far.

use std::collections::BTreeMap;
use std::time::Duration;

use zraster::{Device, FrameStatistics, RenderPath, native, wgpu};

use super::Arguments;
use crate::frames::Row;
use crate::frames::measure::{MOST_DIFFERENT, STAGES};

/// `None` until the step has run, and then its result or what went wrong.
pub type Step<T> = Option<Result<T, String>>;

pub struct Findings {
    pub machine: Vec<(&'static str, String)>,
    pub is_software: bool,
    pub frames: u16,
    pub elapsed: Duration,
    /// The digest of the reproducible mode.
    pub reproducible: Step<u64>,
    pub times: Vec<(&'static Row, Step<Times>)>,
    pub golden: BTreeMap<(RenderPath, &'static str), Step<()>>,
    /// Of each frame on each path.
    pub digests: BTreeMap<(&'static str, RenderPath), Step<u32>>,
}

/// Of one frame, in milliseconds.
pub struct Times {
    pub first: f64,
    pub ours: f64,
    /// The driver's time and the share of pixels that differ, unless it cannot draw the frame.
    pub native: Option<(f64, f64)>,
    pub stages: [f64; STAGES.len()],
    pub statistics: FrameStatistics,
}

impl Findings {
    pub fn new(
        device: &Device,
        driver: &native::Result<native::Device>,
        arguments: &Arguments,
        rows: &[&'static Row],
        scenes: &[&'static str],
    ) -> Self {
        let info = device.adapter_info();
        let native = driver.as_ref().map_or_else(
            |error| format!("none: {error}"),
            |driver| format!("{}, {}", driver.adapter().name, driver.adapter().driver_info),
        );
        let build = if cfg!(debug_assertions) { ", a debug build" } else { "" };
        let on_each_path = |name: &'static str| RenderPath::ALL.iter().map(move |&path| (name, path));
        Self {
            machine: vec![
                ("zraster", format!("{}{build}", env!("CARGO_PKG_VERSION"))),
                ("System", format!("{} on {}", std::env::consts::OS, std::env::consts::ARCH)),
                ("Adapter", format!("{} ({:?}, {})", info.name, info.device_type, info.backend)),
                ("Driver", format!("{} {}", info.driver, info.driver_info)),
                ("Features in use", device.wgpu_device().features().to_string()),
                ("Native driver", native),
                ("Frames are timed in the reproducible mode", arguments.mode.reproducible.to_string()),
            ],
            is_software: info.device_type == wgpu::DeviceType::Cpu,
            frames: arguments.frames,
            elapsed: Duration::ZERO,
            reproducible: None,
            times: rows.iter().map(|&row| (row, None)).collect(),
            golden: scenes
                .iter()
                .copied()
                .flat_map(on_each_path)
                .map(|(name, path)| ((path, name), None))
                .collect(),
            digests: rows.iter().flat_map(|row| on_each_path(row.0)).map(|key| (key, None)).collect(),
        }
    }

    /// Every step by name, with its failure if it has run and failed.
    fn steps(&self) -> impl Iterator<Item = (String, Step<()>)> {
        let times = self.times.iter().map(|(row, times)| {
            let step = judged(times, |times| {
                let share = times.native.map(|(_, share)| share).filter(|share| *share > MOST_DIFFERENT)?;
                Some(format!("{:.3}% of the pixels differ from the native driver's", share * 100.0))
            });
            (format!("The frame `{}`", row.0), step)
        });
        let golden = self
            .golden
            .iter()
            .map(|((path, name), step)| (format!("`{name}` on the {path} path"), step.clone()));
        let digests = self.digests.iter().map(|(&(name, path), digest)| {
            let step = judged(digest, |digest| {
                let differs = |other: &RenderPath| {
                    *other < path
                        && matches!(&self.digests[&(name, *other)], Some(Ok(other)) if other != digest)
                };
                let other = RenderPath::ALL.iter().copied().find(differs)?;
                Some(format!("its bytes are not those of the {other} path"))
            });
            (format!("The frame `{name}` on the {path} path"), step)
        });
        let reproducible = ("The reproducible mode".to_owned(), judged(&self.reproducible, |_| None));
        [reproducible].into_iter().chain(times).chain(golden).chain(digests)
    }

    pub fn failures(&self) -> impl Iterator<Item = String> {
        self.steps().filter_map(|(name, step)| Some(format!("{name}: {}", step?.err()?)))
    }

    pub fn summary(&self) -> String {
        let (all, failed) = (self.steps().count(), self.failures().count());
        let left = self.steps().filter(|(_, step)| step.is_none()).count();
        let (passed, seconds) = (all - failed - left, self.elapsed.as_secs());
        format!("Of {all} steps, {passed} passed, {failed} failed and {left} did not run, in {seconds} s.")
    }
}

/// A step that also fails if `fault` finds one in its result.
fn judged<T>(step: &Step<T>, fault: impl Fn(&T) -> Option<String>) -> Step<()> {
    Some(step.as_ref()?.as_ref().map_err(String::clone).and_then(|result| fault(result).map_or(Ok(()), Err)))
}
