//! Reads what the driver has noted of the program. driver/src/journal.rs describes the files.

use std::fs;
use std::path::Path;

use crate::failure::{Failure, Result};

pub struct Journal(tempfile::TempDir);

impl Journal {
    pub fn new() -> Result<Self> {
        let folder = tempfile::tempdir().map(Self);
        folder.map_err(|error| Failure::BadInput(format!("cannot create a temporary folder: {error}")))
    }

    pub fn folder(&self) -> &Path {
        self.0.path()
    }

    pub fn count(&self, file: &str) -> u64 {
        fs::metadata(self.folder().join(file)).map_or(0, |file| file.len())
    }

    /// Why no device was made, from how far the program got.
    pub fn likely_reason(&self) -> String {
        const LOADER: &str = "If it tried to enable one, the Vulkan loader has named it above";
        let text = fs::read_to_string(self.folder().join("events")).unwrap_or_default();
        let events = Vec::from_iter(text.lines().filter_map(|line| line.split_once(' ')));
        let last =
            |wanted: &str| events.iter().rfind(|(event, _)| *event == wanted).map(|(_, detail)| detail);
        if let Some(refusal) = last("refused") {
            format!("The driver refused {refusal}")
        } else if last("instance").is_some() {
            let asked =
                last("lacks").map(|lack| format!(". It last asked in vain about {lack}")).unwrap_or_default();
            format!(
                "It may only list devices, or need a feature, limit or device extension that zraster lacks. {LOADER}{asked}"
            )
        } else if last("loaded").is_some() {
            format!(
                "It made no Vulkan instance, so it probably needs a layer or instance extension that is missing. {LOADER}"
            )
        } else {
            "It never loaded the driver. It may draw nothing, draw with something other than Vulkan, bring a driver \
             of its own, or start what draws without this environment"
                .into()
        }
    }
}
