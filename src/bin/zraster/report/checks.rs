//! Checks the reproducible mode, the golden scenes, and the three paths against one another.

use std::path::Path;
use std::sync::{Mutex, PoisonError};
use std::{fs, io, thread};

use tempfile::TempDir;
use zraster::golden::Golden;
use zraster::{Device, RenderPath, wgpu};

use super::{CHECKS_UNTIL, Report};
use crate::failure::{Result, bad_input, print};
use crate::frames::Row;
use crate::frames::measure::digest;
use crate::test::check::{Status, check_scene};

/// What lavapipe 22, 25 and 26, SwiftShader and llvmpipe's OpenGL all give.
const DIGEST: u64 = 0x31b7_4df8_ab97_764f;
const GOLDEN_FILES: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/golden_files.rs"));
/// Each thread holds a frame's images, and compiles on further threads.
const MOST_THREADS: usize = 8;

enum Job {
    Golden(&'static str),
    Digest(&'static Row),
}

pub fn golden_scenes() -> impl Iterator<Item = &'static str> {
    GOLDEN_FILES.iter().filter_map(|(name, _)| name.strip_suffix(".json"))
}

pub fn reproducible_mode(report: &Report, device: &Device) -> Result<()> {
    print("Checking the reproducible mode")?;
    let step = match zraster::reproducible::check(device) {
        Ok(found) if found.holds() && found.digest == DIGEST => Ok(found.digest),
        Ok(found) => Err(format!("the digest should be {DIGEST:016x}\n{found}")),
        Err(error) => Err(error.to_string()),
    };
    report.update(|findings| findings.reproducible = Some(step))
}

/// Most of the time goes to compiling, so the checks run side by side.
pub fn all(report: &Report, device: &Device, rows: &[&'static Row], scenes: &[&'static str]) -> Result<()> {
    let folder = unpack().or_else(|error| bad_input!("cannot unpack the golden scenes: {error}"))?;
    // The CPU path compiles longest, and matters least on a GPU.
    let jobs = [RenderPath::Gpu, RenderPath::General, RenderPath::Cpu].into_iter().flat_map(|path| {
        let jobs = scenes.iter().copied().map(Job::Golden).chain(rows.iter().copied().map(Job::Digest));
        jobs.map(move |job| (path, job))
    });
    let jobs = Mutex::new(jobs.take_while(|_| report.is_before(CHECKS_UNTIL)));
    let next = || jobs.lock().unwrap_or_else(PoisonError::into_inner).next();
    let work =
        || std::iter::from_fn(next).try_for_each(|(path, job)| run(report, device, folder.path(), path, job));
    // OpenGL has one context, and gives up on a thread that waits long for it.
    let threads = match device.adapter_info().backend {
        wgpu::Backend::Gl => 1,
        _ => thread::available_parallelism().map_or(1, usize::from).min(MOST_THREADS),
    };
    thread::scope(|scope| {
        let threads = Vec::from_iter((0..threads).map(|_| scope.spawn(work)));
        threads
            .into_iter()
            .try_for_each(|thread| thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })
}

fn unpack() -> io::Result<TempDir> {
    let folder = tempfile::tempdir()?;
    for (name, contents) in GOLDEN_FILES {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap_or(folder.path()))?;
        fs::write(path, contents)?;
    }
    Ok(folder)
}

fn run(report: &Report, device: &Device, folder: &Path, path: RenderPath, job: Job) -> Result<()> {
    let on_path =
        |reproducible| device.with_options(device.options().render_path(path).reproducible(reproducible));
    let drawn_by = |paths: Vec<RenderPath>| match paths.into_iter().find(|other| *other != path) {
        Some(other) => Err(format!("the {other} path drew it")),
        None => Ok(()),
    };
    match job {
        Job::Golden(name) => {
            print(format_args!("Checking {name} on the {path} path"))?;
            let step = golden(&on_path(false), folder, name).and_then(drawn_by);
            report.update(|findings| findings.golden.insert((path, name), Some(step))).map(drop)
        }
        Job::Digest((name, _, build)) => {
            print(format_args!("Drawing {name} on the {path} path"))?;
            // In the ordinary mode, a driver may round one shader differently in two kernels.
            let device = on_path(true);
            let drawn =
                build(&device).and_then(|frame| digest(&device, &frame)).map_err(|error| error.to_string());
            let step = drawn.and_then(|(digest, paths)| drawn_by(paths).map(|()| digest));
            report.update(|findings| findings.digests.insert((name, path), Some(step))).map(drop)
        }
    }
}

/// The paths that drew a scene, or how its images differ.
fn golden(device: &Device, folder: &Path, name: &str) -> std::result::Result<Vec<RenderPath>, String> {
    let golden = Golden::new(folder, folder.join("different")).update(false);
    let scene = format!("{name}.json");
    let (checks, paths) =
        check_scene(device, &golden, folder, Path::new(&scene)).map_err(|error| error.to_string())?;
    let failed = checks.iter().filter(|check| check.status != Status::Passed);
    let messages = Vec::from_iter(failed.map(|check| format!("{}: {}", check.name.display(), check.message)));
    if messages.is_empty() { Ok(paths) } else { Err(messages.join("\n")) }
}
