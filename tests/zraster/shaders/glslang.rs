//! Real compiler output, made when the tests run.

use std::fs;
use std::process::Command;

/// Plain, with line numbers, with full debug information, for Vulkan 1.3, and optimized.
pub const OPTIONS: [&[&str]; 5] = [&[], &["-g"], &["-gVS"], &["--target-env", "vulkan1.3"], &["-Os"]];

/// The extension of `name`, `.vert` or `.frag`, gives the stage.
pub fn compile(name: &str, source: &str, options: &[&str]) -> Vec<u8> {
    let directory = tempfile::tempdir().unwrap();
    fs::write(directory.path().join(name), source).unwrap();
    let output = Command::new("glslangValidator")
        .current_dir(&directory)
        .args(["-V", name, "-o", "out.spv"])
        .args(options)
        .output()
        .expect("glslangValidator is not installed; scripts/test installs it");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stdout));
    fs::read(directory.path().join("out.spv")).unwrap()
}
