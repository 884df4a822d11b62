//! Times zraster beside the native Vulkan driver of the same adapter, and prints Markdown tables.
//!
//! ```text
//! cargo bench -- [NAME...] [--frames N] [--save DIRECTORY] [--stages | --paths]
//! ```
//!
//! A name keeps the rows that contain it. In place of the times against native, `--stages` profiles our side, and
//! `--paths` checks that the CPU path and the GPU path draw the same bytes.
//! `cargo test --bench frames -- --frames N` does the same without a release build.

mod checks;
mod cold;
#[path = "../../src/bin/zraster/frames/mod.rs"]
mod frames;
mod geometry;
mod lights;
mod profile;
mod recorded;
mod reproducible;
mod scaled;
mod snapshot_files;
mod tables;
mod workloads;

use std::cell::RefCell;
use std::path::PathBuf;

use zraster::{Device, native};

use crate::frames::applications::FRAMES;
use crate::frames::measure::{Side, fastest, medians};
use crate::frames::views::VIEWS;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

#[derive(PartialEq)]
enum Task {
    Times,
    Stages,
    Paths,
}

/// The two sides, and what the command line asks of them.
struct Bench {
    device: Device,
    driver: native::Device,
    names: Vec<String>,
    frames: usize,
    /// Where to write each workload's picture.
    save: Option<PathBuf>,
    task: Task,
    /// The run fails with these, once its tables are whole.
    mismatches: RefCell<Vec<String>>,
}

impl Bench {
    fn new(mut arguments: impl Iterator<Item = String>) -> Result<Self> {
        let (mut names, mut frames, mut save, mut task) = (Vec::new(), 9, None, Task::Times);
        while let Some(argument) = arguments.next() {
            match argument.as_str() {
                // Cargo's own.
                "--bench" => {}
                "--stages" => task = Task::Stages,
                "--paths" => task = Task::Paths,
                "--frames" => {
                    let count = arguments.next().and_then(|count| count.parse().ok());
                    frames = count.filter(|count| *count > 0).ok_or("--frames needs a number from 1 up")?;
                }
                "--save" => save = Some(arguments.next().ok_or("--save needs a directory")?.into()),
                option if option.starts_with('-') => return Err(format!("unknown option {option}").into()),
                _ => names.push(argument),
            }
        }
        let device = fastest(&Device::new()?);
        Ok(Self {
            driver: native::Device::new(&device)?,
            device,
            names,
            frames,
            save,
            task,
            mismatches: RefCell::default(),
        })
    }

    fn fail(&self, mismatch: String) {
        self.mismatches.borrow_mut().push(mismatch);
    }

    fn medians(&self, sides: &[Side]) -> Result<Vec<f64>> {
        medians(&self.device, self.frames, sides)
    }

    fn wants(&self, row: &str) -> bool {
        self.names.is_empty() || self.names.iter().any(|name| row.contains(name))
    }
}

fn run() -> Result<()> {
    let bench = Bench::new(std::env::args().skip(1))?;
    let (ours, theirs) = (bench.device.adapter_info(), bench.driver.adapter());
    let [width, height] = frames::EXTENT;
    println!("zraster on {} ({}, {})", ours.name, ours.backend, ours.driver_info);
    println!("native on {} ({})", theirs.name, theirs.driver_info);
    let statistic = if bench.task == Task::Stages { "least" } else { "medians" };
    println!("{width}x{height}, RGBA8 and D32F; {statistic} of {} frames, in ms", bench.frames);
    let rows = match bench.task {
        Task::Stages => profile::stages(&bench)?,
        Task::Paths => tables::paths(&bench)?,
        Task::Times => {
            tables::against_native(&bench, "Application frame", &FRAMES, &VIEWS)?
                + tables::against_native(&bench, "Workload", &tables::OPAQUE, &tables::SHADED)?
                + tables::depth_bounds(&bench)?
                + tables::scaling(&bench)?
                + recorded::table(&bench)?
                + reproducible::table(&bench)?
                + cold::table(&bench)?
        }
    };
    if rows == 0 {
        return Err(format!("no row's name contains any of {:?}", bench.names).into());
    }
    let mismatches = bench.mismatches.take();
    if mismatches.is_empty() { Ok(()) } else { Err(mismatches.join("\n").into()) }
}

fn main() {
    // `cargo test --all-targets` passes no argument, and should not take minutes.
    if std::env::args().len() == 1 {
        println!("To measure, run `cargo bench`, or give an argument such as `--frames 9`.");
    } else if let Err(error) = run() {
        eprintln!("error: {error}");
        std::process::exit(1);
    }
}
