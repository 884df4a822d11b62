//! `zraster run`, with a stand-in for the driver's library. The driver's own tests load the real one.
#![cfg(unix)]

use std::io::{BufRead, BufReader};
use std::os::unix::process::ExitStatusExt;
use std::process::{Command, Stdio};

use super::{command, expect_status};
use crate::scene::{Folder, assert_mentions};

const MAKE_DEVICE: &str = "printf . >> $ZRASTER_JOURNAL/devices";

/// `zraster run`, with these options, on a shell script.
fn run(folder: &Folder, options: &str, script: &str) -> Command {
    folder.write("program.sh", script);
    let mut command = command(folder, &format!("run {options}-- sh program.sh --fast"));
    command
        .env("ZRASTER_VULKAN_LIBRARY", folder.write("stand-in.so", ""))
        .env("XDG_CACHE_HOME", folder.path("cache"));
    command
}

#[test]
fn the_program_sees_only_the_driver_and_its_exit_status_is_passed_on() {
    let (folder, script) = (Folder::new(), "cat $VK_DRIVER_FILES; echo \" fast=$ZRASTER_FAST $1\"; exit 7");
    assert_mentions(
        expect_status(&mut run(&folder, "", script), 7).stdout,
        &["stand-in.so", "fast=0 --fast"],
    );
    assert_mentions(
        expect_status(&mut run(&folder, "--fast --require-device ", script), 7).stdout,
        &["fast=1"],
    );
    assert_mentions(expect_status(&mut run(&folder, "./absent ", ""), 2).stderr, &["cannot start ./absent"]);
    let without_library = expect_status(run(&folder, "", "").env("ZRASTER_VULKAN_LIBRARY", "absent.so"), 2);
    assert_mentions(without_library.stderr, &["ZRASTER_VULKAN_LIBRARY", "not a file"]);
}

#[test]
fn a_program_that_makes_no_device_is_reported_with_how_far_it_got() {
    let folder = Folder::new();
    for (events, reason) in [
        ("", "never loaded the driver"),
        ("loaded \\n", "made no Vulkan instance"),
        ("loaded \\ninstance \\nlacks RAYS\\n", "asked in vain about RAYS"),
        ("instance \\nrefused vkCreateDevice: this\\n", "refused vkCreateDevice: this"),
    ] {
        let script = format!("printf '{events}' > $ZRASTER_JOURNAL/events");
        let warned = expect_status(&mut run(&folder, "", &script), 0).stderr;
        assert_mentions(warned, &["warning: the program made no zraster device", reason]);
        assert_mentions(
            expect_status(&mut run(&folder, "--require-device ", &script), 3).stderr,
            &["error:", reason],
        );
    }
    assert_eq!(expect_status(&mut run(&folder, "--require-device ", MAKE_DEVICE), 0).stderr, "");
}

#[test]
fn opengl_has_no_adapter_to_offer() {
    let (folder, script) =
        (Folder::new(), format!("WGPU_BACKEND=gl {} adapters --check", env!("CARGO_BIN_EXE_zraster")));
    assert_mentions(expect_status(&mut run(&folder, "", &script), 3).stderr, &["adapter"]);
}

#[test]
fn frames_that_are_missing_stale_or_lost_are_reported() {
    let (folder, options) = (Folder::new(), "--frames out/new --stop-after 3 ");
    let script = format!(
        "{MAKE_DEVICE}; printf .. > $ZRASTER_JOURNAL/frames; cd /; touch $ZRASTER_FRAMES/frame-0000$ZRASTER_STOP_AFTER.png"
    );
    assert_mentions(
        expect_status(&mut run(&folder, options, &script), 0).stderr,
        &["presented 2 frames", "frame-00003.png and any later"],
    );
    let script = format!("{MAKE_DEVICE}; printf . > $ZRASTER_JOURNAL/lost-frames");
    assert_mentions(expect_status(&mut run(&folder, options, &script), 2).stderr, &["could not be written"]);
    assert_mentions(
        expect_status(&mut run(&folder, "--frames program.sh ", ""), 2).stderr,
        &["cannot create program.sh"],
    );
}

#[test]
fn a_signal_reaches_the_program_and_one_that_ends_it_ends_the_command() {
    let folder = Folder::new();
    assert_eq!(run(&folder, "", "kill -TERM $$").output().unwrap().status.signal(), Some(15));
    let script = "trap 'exit 9' TERM; echo ready; while sleep 0.1; do :; done";
    let mut running = run(&folder, "", script).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    BufReader::new(running.stdout.take().unwrap()).lines().next();
    expect_status(Command::new("sh").args(["-c", &format!("kill -TERM {}", running.id())]), 0);
    assert_eq!(running.wait().unwrap().code(), Some(9));
}
