//! `zraster report`: all that we would ask of a machine that we cannot reach, in one run.

mod checks;
mod findings;
mod markdown;
mod times;

use std::path::PathBuf;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use zraster::{golden, native};

use self::findings::Findings;
use crate::failure::{Failure, Result, Verdict, bad_input, print};
use crate::frames::Row;
use crate::frames::applications::FRAMES;
use crate::frames::views::VIEWS;
use crate::mode::Mode;
use crate::output;

/// The shares of the time limit after which no further frame is timed, and no further check is begun.
const TIMES_UNTIL: f64 = 0.45;
const CHECKS_UNTIL: f64 = 0.85;

#[derive(clap::Args)]
pub struct Arguments {
    /// Where to write the report
    #[arg(long, value_name = "FILE", default_value = "zraster-report.md", value_parser = output::markdown)]
    output: PathBuf,
    /// The longest that the run may take. The report says what there was no time for
    #[arg(long, default_value_t = 290, value_parser = clap::value_parser!(u32).range(1..))]
    seconds: u32,
    /// How many frames each time is the median of
    #[arg(long, default_value_t = 9, value_parser = clap::value_parser!(u16).range(1..))]
    frames: u16,
    /// Keep only the frames and golden scenes whose names contain one of these
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    only: Vec<String>,
    #[command(flatten)]
    mode: Mode,
}

/// The findings so far. The file is written anew after every step, so that a driver that crashes loses none.
struct Report {
    findings: Mutex<Findings>,
    output: PathBuf,
    start: Instant,
    limit: Duration,
}

impl Report {
    fn update<T>(&self, change: impl FnOnce(&mut Findings) -> T) -> Result<T> {
        let findings = &mut *self.findings.lock().unwrap_or_else(PoisonError::into_inner);
        let result = change(findings);
        findings.elapsed = self.start.elapsed();
        golden::replace_file(&self.output, markdown::text(findings).as_bytes())?;
        Ok(result)
    }

    fn is_before(&self, share: f64) -> bool {
        self.start.elapsed() < self.limit.mul_f64(share)
    }

    /// A call into the driver cannot be interrupted, so `steps` that outlast the limit end the process.
    fn within_the_limit<T>(&self, steps: impl FnOnce() -> T) -> T {
        thread::scope(|scope| {
            let (_running, ended) = mpsc::channel::<()>();
            scope.spawn(move || {
                let left = self.limit.saturating_sub(self.start.elapsed());
                if ended.recv_timeout(left) == Err(RecvTimeoutError::Timeout) {
                    // Holding the lock keeps the file from being half replaced.
                    let _findings = self.findings.lock();
                    let output = self.output.display();
                    Failure::Device(format!("a step outlasted --seconds. {output} has the steps before it"))
                        .exit_at_once();
                }
            });
            steps()
        })
    }
}

pub fn run(arguments: &Arguments) -> Result<Verdict> {
    let start = Instant::now();
    let wanted =
        |name: &str| arguments.only.is_empty() || arguments.only.iter().any(|part| name.contains(part));
    let rows: Vec<&Row> = FRAMES.iter().chain(&VIEWS).filter(|row| wanted(row.0)).collect();
    let scenes: Vec<&str> = checks::golden_scenes().filter(|name| wanted(name)).collect();
    if rows.is_empty() && scenes.is_empty() {
        bad_input!("no frame or golden scene has {} in its name", arguments.only.join(" or "));
    }
    let device = arguments.mode.open_device()?;
    let driver = native::Device::new(&device);
    let report = Report {
        findings: Mutex::new(Findings::new(&device, &driver, arguments, &rows, &scenes)),
        output: arguments.output.clone(),
        start,
        limit: Duration::from_secs(arguments.seconds.into()),
    };
    report.update(|_| {})?;
    report.within_the_limit(|| {
        checks::reproducible_mode(&report, &device)?;
        times::all(&report, &device, driver.as_ref().ok(), &rows, arguments.frames.into())?;
        checks::all(&report, &device, &rows, &scenes)
    })?;

    let (summary, failed) =
        report.update(|findings| (findings.summary(), findings.failures().next().is_some()))?;
    print(format_args!("{summary} Report: {}", report.output.display()))?;
    Ok(if failed { Verdict::Different } else { Verdict::Done })
}
