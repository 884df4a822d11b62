//! `zraster test`: every scene in a folder against the golden images beside it.

mod check;
mod report;

use std::path::{Path, PathBuf};
use std::{fs, io};

use zraster::golden::{self, Golden, Outcome, Snapshot, Values};
use zraster::scene::{Frame, Scene};
use zraster::{Device, ImageAspects};

use self::check::{Check, Status};
use crate::failure::{Failure, Result, Verdict, bad_input, print, warn};
use crate::mode::Mode;
use crate::named::attachments;
use crate::output;

const REPRODUCIBLE_HINT: &str = ". The reproducible mode is off: if the image differs only between machines, \
    add \"reproducible\": true to the scene, or pass --reproducible (see docs/reproducible.md)";

#[derive(clap::Args)]
pub struct Arguments {
    /// The folder. Each NAME.json below it is a scene, beside NAME.color.png, NAME.depth.npy and so on
    folder: PathBuf,
    /// Write the golden images that are missing or differ
    #[arg(long)]
    update: bool,
    /// Where to write the HTML report. Actual and difference images go beside it
    #[arg(long, value_name = "FILE", default_value = "zraster-report/index.html")]
    report: PathBuf,
    #[command(flatten)]
    mode: Mode,
}

pub fn run(arguments: &Arguments) -> Result<Verdict> {
    let folder = &arguments.folder;
    let mut scenes = Vec::new();
    find_scenes(folder, Path::new(""), &mut scenes)
        .or_else(|error| bad_input!("{}: {error}", folder.display()))?;
    if scenes.is_empty() {
        bad_input!("{} holds no .json scene files", folder.display());
    }
    scenes.sort();
    let report_folder = arguments.report.parent().unwrap_or(Path::new(""));
    fs::create_dir_all(report_folder).or_else(|error| bad_input!("{}: {error}", report_folder.display()))?;
    let golden = Golden::new(folder, report_folder);
    let golden = if arguments.update { golden.update(true) } else { golden };

    let device = arguments.mode.open_device()?;
    let (mut checks, mut statuses) = (Vec::new(), Vec::new());
    for (number, name) in (1..).zip(&scenes) {
        let of_scene = match check_scene(&device, &golden, arguments, name) {
            Err(Failure::BadInput(message)) => {
                vec![Check {
                    status: Status::Broken,
                    name: name.clone(),
                    message,
                    images: Default::default(),
                }]
            }
            other => other?,
        };
        let status = of_scene.iter().map(|check| check.status).max().unwrap_or(Status::Passed);
        print(format_args!("[{number}/{}] {:7} {}", scenes.len(), status.name(), name.display()))?;
        for check in of_scene.iter().filter(|check| check.status >= Status::Failed) {
            eprintln!("  {}: {}", check.name.display(), check.message);
        }
        statuses.push(status);
        checks.extend(of_scene);
    }
    conclude(arguments, &statuses, checks)
}

fn conclude(arguments: &Arguments, statuses: &[Status], checks: Vec<Check>) -> Result<Verdict> {
    let count = |status| statuses.iter().filter(|&&other| other == status).count();
    let counts = [Status::Passed, Status::Updated, Status::Failed, Status::Broken]
        .map(|status| format!("{} {}", count(status), status.name()));
    let summary = format!("{} scenes: {}", statuses.len(), counts.join(", "));
    golden::replace_file(&arguments.report, report::html(&arguments.folder, &summary, checks)?.as_bytes())?;
    print(format_args!("{summary}. Report: {}", arguments.report.display()))?;
    if count(Status::Broken) > 0 {
        bad_input!("{} scene(s) could not be checked", count(Status::Broken));
    }
    if count(Status::Failed) > 0 {
        eprintln!("If the new images are right, run again with --update.");
        return Ok(Verdict::Different);
    }
    Ok(Verdict::Done)
}

/// Links to folders are not followed, since they could form a loop.
fn find_scenes(root: &Path, below: &Path, scenes: &mut Vec<PathBuf>) -> io::Result<()> {
    for entry in fs::read_dir(root.join(below))? {
        let entry = entry?;
        let (name, path) = (entry.file_name(), below.join(entry.file_name()));
        let name = name.to_string_lossy();
        if name.starts_with('.') || name.ends_with(".schema.json") {
            continue;
        }
        if entry.file_type()?.is_dir() {
            find_scenes(root, &path, scenes)?;
        } else if output::has_extension(&path, "json") {
            scenes.push(path);
        }
    }
    Ok(())
}

fn check_scene(device: &Device, golden: &Golden, arguments: &Arguments, scene: &Path) -> Result<Vec<Check>> {
    let folder = &arguments.folder;
    let loaded = Scene::load(folder.join(scene))?;
    warn(loaded.warnings());
    let frame = loaded.record(device)?;
    device.submit(&frame.commands)?;
    let hint = if arguments.mode.reproducible || loaded.is_reproducible() { "" } else { REPRODUCIBLE_HINT };
    let check = |(part, snapshot): (String, Snapshot)| {
        let name = scene.with_extension(format!("{part}.{}", snapshot.file_extension()));
        let expected = Some(folder.join(&name));
        let (status, message, images) = match golden.check(&name, &snapshot) {
            Ok(Outcome::Matched) => (Status::Passed, String::new(), [expected, None, None]),
            Ok(_) => (Status::Updated, String::new(), [expected, None, None]),
            Err(golden::Error::Different { actual, picture, difference, .. }) => {
                (Status::Failed, format!("{difference}{hint}"), [expected, Some(actual), Some(picture)])
            }
            Err(golden::Error::Missing { actual, .. }) => {
                (Status::Failed, "there is no golden image yet".to_owned(), [None, Some(actual), None])
            }
            Err(error) => return Err(error.into()),
        };
        Ok(Check { status, name, message, images })
    };
    let snapshots = snapshots(&frame)?;
    if snapshots.is_empty() {
        bad_input!("the scene has no attachment or query to check");
    }
    snapshots.into_iter().map(check).collect()
}

/// Every result of a frame, under the name that its file takes.
fn snapshots(frame: &Frame) -> Result<Vec<(String, Snapshot)>> {
    let mut snapshots = Vec::new();
    for (name, image) in attachments(frame) {
        let pixels = image.read()?;
        if image.aspects() != ImageAspects::STENCIL {
            snapshots.push((name, Snapshot::from(&pixels)));
        }
        snapshots.extend(Snapshot::of_stencil(&pixels).map(|stencil| ("stencil".to_owned(), stencil)));
    }
    if let Some(pool) = &frame.queries {
        // A row for each query: the low and the high word of its count.
        let words = pool.read()?.into_iter().flat_map(|count| [count as u32, (count >> 32) as u32]);
        let counts = Snapshot::new([2, pool.count()], Values::U32(words.collect()));
        snapshots.extend(counts.map(|counts| ("queries".to_owned(), counts)));
    }
    Ok(snapshots)
}
