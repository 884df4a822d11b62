//! Tells `zraster run` what the program did, through files in a folder that all its processes append to.
//!
//! | File | Contents |
//! |---|---|
//! | `events` | A word and a detail on each line, until a device is made: `loaded`, `instance`, `lacks` or `refused`. |
//! | `devices`, `frames`, `lost-frames` | A byte for each. |

use std::fmt::Display;
use std::fs::File;
use std::io::{Seek, Write};
use std::path::Path;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};

const FOLDER_VARIABLE: &str = "ZRASTER_JOURNAL";

static HAS_DEVICE: AtomicBool = AtomicBool::new(false);

/// Gives the length of the file up to the end of `text`, or `None` if there is no journal.
fn append(name: &str, text: &str) -> Option<u64> {
    let path = Path::new(&std::env::var_os(FOLDER_VARIABLE)?).join(name);
    let mut file = File::options().create(true).append(true).open(path).ok()?;
    file.write_all(text.as_bytes()).and_then(|()| file.stream_position()).ok()
}

pub fn note(event: &str, detail: impl Display) {
    if !HAS_DEVICE.load(Relaxed) {
        append("events", &format!("{event} {detail}\n"));
    }
}

pub fn note_device() {
    HAS_DEVICE.store(true, Relaxed);
    append("devices", ".");
}

pub fn note_lost_frame() {
    append("lost-frames", ".");
}

/// The number of a new frame, from 1 on. Without a journal, each process counts its own.
pub fn count_frame() -> u64 {
    static OWN: AtomicU64 = AtomicU64::new(1);
    append("frames", ".").unwrap_or_else(|| OWN.fetch_add(1, Relaxed))
}
