//! Starts processes that see the driver.

use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::sync::LazyLock;
use std::{env, fs};

pub const FOLDER: &str = concat!(env!("CARGO_TARGET_TMPDIR"), "/driver");
const CHILD_VARIABLE: &str = "ZRASTER_TEST_CHILD";

pub static MANIFEST: LazyLock<PathBuf> = LazyLock::new(|| {
    let library = env::current_exe().unwrap().with_file_name("libzraster_vulkan.so");
    let icd = serde_json::json!({ "library_path": library, "api_version": "1.3.0" });
    let path = Path::new(FOLDER).join("zraster.json");
    fs::create_dir_all(FOLDER).unwrap();
    fs::write(&path, serde_json::json!({ "file_format_version": "1.0.0", "ICD": icd }).to_string()).unwrap();
    path
});

/// A program whose loader shows only zraster, which runs on the drivers that this process would use.
pub fn on_zraster(program: impl AsRef<Path>) -> Command {
    let mut command = Command::new(program.as_ref());
    let inner = env::var_os("VK_DRIVER_FILES").or(env::var_os("VK_ICD_FILENAMES")).unwrap_or_default();
    command.env("ZRASTER_INNER_DRIVERS", inner).env("WGPU_BACKEND", "vulkan").env("NODEVICE_SELECT", "1");
    command.env("VK_DRIVER_FILES", &*MANIFEST).env("VK_ICD_FILENAMES", &*MANIFEST).current_dir(FOLDER);
    command
}

/// A folder in [`FOLDER`], with nothing left in it from an earlier run.
pub fn empty_folder(name: &str) -> PathBuf {
    let path = Path::new(FOLDER).join(name);
    _ = fs::remove_dir_all(&path);
    fs::create_dir_all(&path).unwrap();
    path
}

/// Its standard output and its standard error.
#[track_caller]
fn streams_of(command: &mut Command) -> [String; 2] {
    let Output { status, stdout, stderr } =
        command.output().unwrap_or_else(|error| panic!("cannot start {:?}: {error}", command.get_program()));
    let [stdout, stderr] = [stdout, stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    assert!(status.success(), "{command:?} ended with {status}\n{stdout}\n{stderr}");
    [stdout, stderr]
}

#[track_caller]
pub fn output_of(command: &mut Command) -> String {
    let [stdout, _] = streams_of(command);
    stdout
}

/// Runs the calling test again in a process of its own, where it runs `body`. The parent gets the child's
/// standard error, and the child `None`.
pub fn in_child(prepare: impl FnOnce(&mut Command), body: impl FnOnce()) -> Option<String> {
    if env::var_os(CHILD_VARIABLE).is_some() {
        body();
        return None;
    }
    let mut command = on_zraster(env::current_exe().unwrap());
    let test = std::thread::current().name().unwrap().to_owned();
    prepare(command.args(["--exact", &test, "--nocapture"]).env(CHILD_VARIABLE, "1"));
    let [output, errors] = streams_of(&mut command);
    assert!(output.contains("1 passed"), "{output}");
    print!("{output}");
    Some(errors)
}
