//! Files and standard streams in the states that a container or a pipeline leaves them in.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::process::{Command, Stdio};

use super::{command, expect_status, scenes};
use crate::scene::Folder;

/// Runs `script`, and then the command under the same process id.
fn after_script(folder: &Folder, script: &str, arguments: &str) {
    let mut shell = Command::new("sh");
    shell.args(["-c", &format!("{script}; exec \"$0\" {arguments}"), env!("CARGO_BIN_EXE_zraster")]);
    expect_status(shell.current_dir(folder.path("")), 0);
}

/// A pipe whose reader has left.
fn closed() -> Stdio {
    std::io::pipe().unwrap().1.into()
}

#[cfg(target_os = "linux")]
fn full() -> Stdio {
    fs::File::options().write(true).open("/dev/full").unwrap().into()
}

#[test]
fn a_temporary_file_of_an_earlier_run_with_this_process_id_is_no_obstacle() {
    let folder = scenes();
    after_script(&folder, "touch .zraster-$$-0.tmp", "render ramp.json --depth depth.npy");
    assert!(folder.path("depth.npy").is_file());
    assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 4);
}

#[test]
fn a_new_file_follows_the_umask_and_a_replaced_one_keeps_its_permissions() {
    let folder = scenes();
    let script = "touch old.npy; chmod 604 old.npy; umask 027";
    after_script(&folder, script, "render ramp.json --depth new.npy --depth old.npy");
    let mode = |name| folder.path(name).metadata().unwrap().permissions().mode() & 0o777;
    assert_eq!([mode("new.npy"), mode("old.npy")], [0o640, 0o604]);
}

/// Each of these has something to say on standard error.
fn assert_statuses_with(stderr: fn() -> Stdio) {
    let folder = Folder::new();
    folder.write("lines.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\nl 1 2");
    folder.write("scenes/empty.json", r#"{"version": 1, "extent": [1, 1], "commands": []}"#);
    for (arguments, status) in [
        ("render scenes/empty.json", 0),
        ("test scenes", 1),
        ("render absent.json", 2),
        ("render lines.obj --planes 1,0", 2),
        ("no-such-subcommand", 2),
    ] {
        expect_status(command(&folder, arguments).stderr(stderr()), status);
    }
    expect_status(command(&folder, "demo").env("WGPU_ADAPTER_NAME", "no such adapter").stderr(stderr()), 3);
}

#[test]
fn a_closed_standard_error_changes_no_exit_status() {
    assert_statuses_with(closed);
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_standard_error_changes_no_exit_status() {
    assert_statuses_with(full);
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_standard_output_is_a_failure_and_a_reader_that_has_left_is_none() {
    let folder = Folder::new();
    for arguments in ["schema", "--help", "--version"] {
        expect_status(command(&folder, arguments).stdout(closed()), 0);
        let run = expect_status(command(&folder, arguments).stdout(full()), 2);
        crate::scene::assert_mentions(run.stderr, &["cannot write the output"]);
        expect_status(command(&folder, arguments).stdout(full()).stderr(full()), 2);
    }
}
