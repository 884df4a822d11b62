//! `zraster test`: every scene in a folder against the golden images beside it.

pub mod check;
mod report;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::{fs, io};

use zraster::RenderPath;
use zraster::golden::{self, Golden};

use self::check::{Check, Status, check_scene};
use crate::failure::{Failure, Result, Verdict, bad_input, print, tell};
use crate::mode::Mode;
use crate::output;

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
    let mut by_stem = BTreeMap::<PathBuf, Vec<&Path>>::new();
    for scene in &scenes {
        by_stem.entry(scene.with_extension("")).or_default().push(scene);
    }
    let report_folder = arguments.report.parent().unwrap_or(Path::new(""));
    fs::create_dir_all(report_folder).or_else(|error| bad_input!("{}: {error}", report_folder.display()))?;
    let golden = Golden::new(folder, report_folder);
    let golden = if arguments.update { golden.update(true) } else { golden };

    let device = arguments.mode.open_device()?;
    let (mut checks, mut statuses, mut all_paths) = (Vec::new(), Vec::new(), BTreeSet::<RenderPath>::new());
    for (number, name) in (1..).zip(&scenes) {
        let checked = refuse_shared_name(&by_stem[&name.with_extension("")])
            .and_then(|()| check_scene(&device, &golden, folder, name));
        let (of_scene, paths) = match checked {
            Err(Failure::BadInput(message)) => (
                vec![Check {
                    status: Status::Broken,
                    name: name.clone(),
                    message,
                    images: Default::default(),
                }],
                Vec::new(),
            ),
            other => other?,
        };
        let status = of_scene.iter().map(|check| check.status).max().unwrap_or(Status::Passed);
        print(format_args!("[{number}/{}] {:7} {}", scenes.len(), status.name(), name.display()))?;
        for check in of_scene.iter().filter(|check| check.status >= Status::Failed) {
            tell(format_args!("  {}: {}", check.name.display(), check.message));
        }
        all_paths.extend(paths);
        statuses.push(status);
        checks.extend(of_scene);
    }
    for path in all_paths {
        print(format_args!("Drawn on the {path} path."))?;
    }
    conclude(arguments, &statuses, checks)
}

/// Golden images are named after their scene without its extension, which may be in any letter case.
fn refuse_shared_name(namesakes: &[&Path]) -> Result<()> {
    if let [first, second, ..] = namesakes {
        bad_input!(
            "{} and {} would share their golden images; rename one",
            first.display(),
            second.display()
        );
    }
    Ok(())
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
        tell("If the new images are right, run again with --update.");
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
