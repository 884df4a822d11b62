//! Runs Khronos's validator on a user's SPIR-V.
//!
//! A driver may crash on an invalid module, and zraster's own reader checks only what it needs. The validator
//! is a large C++ library, so it is run as the program `spirv-val` and is not linked in.

use std::io::{self, Write};
use std::process::{Command, Stdio};

pub(super) enum Verdict {
    Valid,
    /// With the validator's reason.
    Invalid(String),
    NotInstalled,
}

/// `options` name the optional block layouts that the driver has.
pub(super) fn validate(words: &[u32], options: &[&str]) -> Verdict {
    match run(words, options) {
        Ok(None) => Verdict::Valid,
        Ok(Some(reason)) => Verdict::Invalid(reason),
        Err(error) if error.kind() == io::ErrorKind::NotFound => Verdict::NotInstalled,
        Err(error) => Verdict::Invalid(format!("it could not be run: {error}")),
    }
}

fn run(words: &[u32], options: &[&str]) -> io::Result<Option<String>> {
    let mut command = Command::new("spirv-val");
    command.args(["--target-env", "vulkan1.3"]).args(options).arg("-");
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::piped()).spawn()?;
    // It reads all its input before it writes anything, so this cannot block on a full pipe.
    let written = child.stdin.take().map_or(Ok(()), |mut input| input.write_all(bytemuck::cast_slice(words)));
    let output = child.wait_with_output()?;
    if output.status.success() {
        return written.map(|()| None);
    }
    let reason = String::from_utf8_lossy(&output.stderr);
    Ok(Some(Vec::from_iter(reason.split_whitespace()).join(" ")))
}
