//! `zraster run`, with a stand-in for the driver's library. The driver's own tests load the real one.

use super::{command, expect_status};
use crate::scene::{Folder, assert_mentions};

#[test]
#[cfg(unix)]
fn the_program_sees_only_the_driver_and_its_exit_status_is_passed_on() {
    let folder = Folder::new();
    folder.write("show.sh", "cat $VK_DRIVER_FILES; echo \" fast=$ZRASTER_FAST $1\"; exit 7");
    let library = folder.write("stand-in.so", "");
    let run = |arguments: &str, library: &std::path::Path, status| {
        let mut command = command(&folder, arguments);
        expect_status(
            command.env("ZRASTER_VULKAN_LIBRARY", library).env("XDG_CACHE_HOME", folder.path("cache")),
            status,
        )
    };
    assert_mentions(run("run -- sh show.sh --fast", &library, 7).stdout, &["stand-in.so", "fast=0 --fast"]);
    assert_mentions(run("run --fast -- sh show.sh", &library, 7).stdout, &["fast=1"]);
    assert_mentions(run("run -- ./absent", &library, 2).stderr, &["cannot start ./absent"]);
    assert_mentions(
        run("run -- sh show.sh", &folder.path("absent.so"), 2).stderr,
        &["ZRASTER_VULKAN_LIBRARY", "not a file"],
    );
}
