//! The `zraster` command: a module for each subcommand, over the library's public API.

// These macros panic if their stream is closed or full. `failure` has `print` and `tell`.
#![deny(clippy::print_stdout, clippy::print_stderr)]

mod adapters;
mod bench;
mod compare;
mod demo;
mod driver;
mod explain;
mod failure;
mod frames;
mod lit;
mod mode;
mod named;
mod numbers;
mod output;
mod picture;
mod preview;
mod progress;
mod render;
mod report;
mod run;
mod subject;
mod test;

use std::process::ExitCode;

use clap::Parser;
use zraster::scene::Scene;

use crate::failure::{Result, Verdict, print, printed};

const AFTER_HELP: &str = "\
Examples:
  zraster demo
  zraster render model.glb --color model.png
  zraster render scene.json --color color.png --depth depth.npy
  zraster explain scene.json --pixel 12,34

Exit status:
  0  done
  1  a comparison or check found a difference
  2  bad input
  3  no usable device, or it failed
  4  a fault in zraster itself

WGPU_BACKEND, WGPU_ADAPTER_NAME and VK_ICD_FILENAMES choose the adapter,
and ZRASTER_PATH the path where --path is not given.";

/// A triangle rasterizer in WGSL compute passes, with Vulkan's whole depth pipeline.
#[derive(Parser)]
#[command(name = "zraster", version, after_help = AFTER_HELP, arg_required_else_help = true)]
enum Command {
    /// Draw a picture of one scene under each of the five depth controls
    Demo(demo::Arguments),
    /// Draw a scene file or a mesh, and write its colour and depth
    Render(render::Arguments),
    /// Say why a pixel is as it is: every primitive over it, and the stage that decided
    Explain(explain::Arguments),
    /// Time a scene in zraster and in the native Vulkan driver
    Bench(bench::Arguments),
    /// Draw a scene with zraster and with the native Vulkan driver, and compare the images
    Compare(compare::Arguments),
    /// Compare a folder of scenes with their golden images, exactly
    Test(test::Arguments),
    /// Start a program that sees zraster as its only Vulkan device
    Run(run::Arguments),
    /// List the adapters, and what each one's native driver supports, or check the one in use
    Adapters(adapters::Arguments),
    /// Check and time zraster on this machine, and write a report to send us
    Report(report::Arguments),
    /// Print the JSON Schema of scene files
    Schema,
}

fn run(command: Command) -> Result<Verdict> {
    match command {
        Command::Demo(arguments) => demo::run(&arguments)?,
        Command::Render(arguments) => render::run(&arguments)?,
        Command::Explain(arguments) => explain::run(&arguments)?,
        Command::Bench(arguments) => bench::run(&arguments)?,
        Command::Compare(arguments) => return compare::run(&arguments),
        Command::Adapters(arguments) => return adapters::run(&arguments),
        Command::Test(arguments) => return test::run(&arguments),
        Command::Report(arguments) => return report::run(&arguments),
        Command::Run(arguments) => run::run(&arguments)?,
        Command::Schema => print(Scene::json_schema().trim_end())?,
    }
    Ok(Verdict::Done)
}

fn main() -> ExitCode {
    let ended = match Command::try_parse() {
        Ok(command) => run(command),
        Err(misuse) if misuse.use_stderr() => misuse.exit(),
        Err(help) => printed(help.print()).map(|()| Verdict::Done),
    };
    drop(progress::erase());
    ended.map_or_else(|failure| failure.report(), |verdict| verdict as u8).into()
}
