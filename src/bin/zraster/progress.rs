//! A line on the terminal that says why nothing seems to happen while kernels are compiled.

use std::io::{self, IsTerminal, Write};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use zraster::Device;

const TICK: Duration = Duration::from_millis(100);
/// A compile that is still running after so long will take over a second, with the drawing that follows it.
const QUIET_TICKS: u32 = 8;
const ERASE_LINE: &str = "\r\x1b[K";

/// Whether the line is on the screen.
static IS_SHOWN: Mutex<bool> = Mutex::new(false);

/// Watches a device for the rest of the run, if standard error is a terminal.
pub fn watch(device: &Device) {
    if io::stderr().is_terminal() {
        let device = device.clone();
        // Without a thread, the work just goes on in silence.
        _ = std::thread::Builder::new().spawn(move || report(&device));
    }
}

fn report(device: &Device) {
    let mut ticks = 0;
    loop {
        std::thread::sleep(TICK);
        let mut is_shown = erase();
        let progress = device.compile_progress();
        ticks += u32::from(progress.done < progress.total);
        if ticks >= QUIET_TICKS && progress.done < progress.total {
            _ = write!(io::stderr(), "Compiling kernels: {} of {}", progress.done, progress.total);
            *is_shown = true;
        }
    }
}

/// Takes the line away. It stays away for as long as the guard is held.
pub fn erase() -> MutexGuard<'static, bool> {
    let mut is_shown = IS_SHOWN.lock().unwrap_or_else(PoisonError::into_inner);
    if std::mem::take(&mut *is_shown) {
        _ = write!(io::stderr(), "{ERASE_LINE}");
    }
    is_shown
}
