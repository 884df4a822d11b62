//! `zraster run`: starts a program whose Vulkan loader shows only zraster, and says if it did not use it.
//!
//! The driver is a library of its own, from the crate in `driver/`. docs/vulkan-driver.md lists the variables
//! through which this command speaks to it.

mod child;
mod environment;
mod journal;
mod manifest;

use std::ffi::OsString;
use std::num::NonZeroU64;
use std::path::{Path, PathBuf};
use std::process::Command;

use self::journal::Journal;
use crate::failure::{Failure, Result, tell};

#[derive(clap::Args)]
pub struct Arguments {
    /// Fail, with status 3, if the program succeeds without making a zraster device. Use this in CI
    #[arg(long)]
    require_device: bool,
    /// Write each frame that the program presents to this folder, as frame-00001.png and so on
    #[arg(long, value_name = "FOLDER")]
    frames: Option<PathBuf>,
    /// End the program, with status 0, once it has presented so many frames
    #[arg(long, value_name = "COUNT")]
    stop_after: Option<NonZeroU64>,
    /// Use the adapter's own arithmetic and sampling, which is faster but differs between machines
    #[arg(long)]
    fast: bool,
    /// The program, and its arguments
    #[arg(required = true, trailing_var_arg = true, value_name = "PROGRAM")]
    program: Vec<OsString>,
}

/// Ends this process as the program has ended, unless that was a success.
pub fn run(arguments: &Arguments) -> Result<()> {
    let (manifest, journal) = (manifest::prepare()?, Journal::new()?);
    let mut command = Command::new(&arguments.program[0]);
    command.args(&arguments.program[1..]);
    environment::show_only(&manifest, &mut command);
    command
        .env("ZRASTER_FAST", if arguments.fast { "1" } else { "0" })
        .env("ZRASTER_JOURNAL", journal.folder());
    if let Some(folder) = &arguments.frames {
        command.env("ZRASTER_FRAMES", create_folder(folder)?);
    }
    command.envs(arguments.stop_after.map(|count| ("ZRASTER_STOP_AFTER", count.to_string())));
    let status = child::run(&mut command).map_err(|error| {
        Failure::BadInput(format!("cannot start {}: {error}", arguments.program[0].display()))
    })?;
    let verdict = judge(arguments, &journal);
    if !status.success() {
        drop(journal);
        _ = verdict.map_err(|failure| failure.report());
        child::end_like(status);
    }
    verdict
}

/// Gives its whole path, because the program may change its own folder.
fn create_folder(folder: &Path) -> Result<PathBuf> {
    let created = std::fs::create_dir_all(folder).and_then(|()| std::path::absolute(folder));
    created.map_err(|error| Failure::BadInput(format!("cannot create {}: {error}", folder.display())))
}

fn judge(arguments: &Arguments, journal: &Journal) -> Result<()> {
    let frames = journal.count("frames");
    if journal.count("devices") == 0 {
        let message = format!("the program made no zraster device. {}", journal.likely_reason());
        if arguments.require_device {
            return Err(Failure::Device(message));
        }
        tell(format_args!("warning: {message}"));
    } else if journal.count("lost-frames") > 0 {
        return Err(Failure::BadInput("a frame could not be written".into()));
    } else if frames < arguments.stop_after.map_or(arguments.frames.is_some().into(), NonZeroU64::get) {
        tell(format_args!("warning: the program ended when it had presented {frames} frames"));
    }
    let next = arguments.frames.as_ref().map(|folder| folder.join(format!("frame-{:05}.png", frames + 1)));
    if let Some(stale) = next.filter(|path| path.exists()) {
        tell(format_args!("warning: {} and any later frames are from an earlier run", stale.display()));
    }
    Ok(())
}
