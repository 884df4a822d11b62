//! What `zraster run --frames` and `--stop-after` ask of each presented frame.

use std::env;
use std::path::Path;

use ash::vk;
use zraster::golden::{Snapshot, Values};
use zraster::image::RgbaImage;

use crate::error::{Error, Result};
use crate::journal;

const FOLDER_VARIABLE: &str = "ZRASTER_FRAMES";
const LAST_VARIABLE: &str = "ZRASTER_STOP_AFTER";

/// Writes the frame, and ends the process if it is the last.
pub fn keep(picture: RgbaImage) -> Result {
    let number = journal::count_frame();
    let last = env::var(LAST_VARIABLE).ok().and_then(|last| last.parse().ok()).unwrap_or(u64::MAX);
    if let Some(folder) = env::var_os(FOLDER_VARIABLE).filter(|_| number <= last) {
        let path = Path::new(&folder).join(format!("frame-{number:05}.png"));
        let snapshot = Snapshot::new(picture.dimensions().into(), Values::U8(picture.into_raw()));
        snapshot.iter().try_for_each(|snapshot| snapshot.save(&path)).map_err(|error| {
            journal::note_lost_frame();
            Error::new(vk::Result::ERROR_SURFACE_LOST_KHR, error)
        })?;
    }
    if number >= last {
        stop();
    }
    Ok(())
}

/// `exit` would run the program's destructors in the middle of a frame, while its other threads go on.
#[allow(unsafe_code, reason = "the standard library cannot exit without them")]
fn stop() -> ! {
    // SAFETY: a null stream stands for all of them, and `_exit` has no precondition.
    unsafe {
        libc::fflush(std::ptr::null_mut());
        libc::_exit(0)
    }
}
