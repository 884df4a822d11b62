//! Checks one scene against its golden images.

use std::path::{Path, PathBuf};

use zraster::golden::{self, Golden, Outcome, Snapshot, Values};
use zraster::scene::{Frame, Scene};
use zraster::{Device, ImageAspects, RenderPath};

use crate::failure::{Result, bad_input, warn};
use crate::named::attachments;

const REPRODUCIBLE_HINT: &str = ". The reproducible mode is off: if the image differs only between machines, \
    add \"reproducible\": true to the scene, or pass --reproducible (see docs/reproducible.md)";

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Passed,
    Updated,
    Failed,
    Broken,
}

impl Status {
    pub fn name(self) -> &'static str {
        match self {
            Self::Passed => "passed",
            Self::Updated => "updated",
            Self::Failed => "failed",
            Self::Broken => "broken",
        }
    }
}

/// The result for one image of a scene, or for a scene that could not be drawn.
pub struct Check {
    pub status: Status,
    /// A file's path within the folder.
    pub name: PathBuf,
    pub message: String,
    /// Expected, actual and difference, as far as they exist.
    pub images: [Option<PathBuf>; 3],
}

/// Draws a scene of `folder`. Returns a check for each of its results, and the paths that drew them.
pub fn check_scene(
    device: &Device,
    golden: &Golden,
    folder: &Path,
    scene: &Path,
) -> Result<(Vec<Check>, Vec<RenderPath>)> {
    let loaded = Scene::load(folder.join(scene))?;
    warn(loaded.warnings());
    let frame = loaded.record(device)?;
    let paths = device.submit_with_statistics(&frame.commands)?.paths;
    let mode_is_on = device.options() == device.options().reproducible(true);
    let hint = if mode_is_on || loaded.is_reproducible() { "" } else { REPRODUCIBLE_HINT };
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
    Ok((snapshots.into_iter().map(check).collect::<Result<_>>()?, paths))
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
