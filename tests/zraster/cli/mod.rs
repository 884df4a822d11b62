//! The `zraster` command, run as a user runs it: outputs and exit statuses.

mod inspect;
#[cfg(unix)]
mod outputs;
mod render;
mod report;
mod run;
mod test;

use std::fs;
use std::process::Command;

use crate::scene::{Folder, RAMP_SCENE, assert_mentions};

/// Two triangles whose edges miss every pixel centre, and which any driver can draw.
const PLAIN_SCENE: &str = include_str!("../../../golden-images/intersection.json");

struct Run {
    stdout: String,
    stderr: String,
}

/// The command, in `folder`, with `arguments` split at spaces.
fn command(folder: &Folder, arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_zraster"));
    command
        .current_dir(folder.path(""))
        .args(arguments.split(' '))
        .env_remove(zraster::golden::UPDATE_VARIABLE);
    command
}

#[track_caller]
fn expect_status(command: &mut Command, status: i32) -> Run {
    let output = command.output().unwrap();
    let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert_eq!(output.status.code(), Some(status), "{command:?}\n{stdout}\n{stderr}");
    Run { stdout, stderr }
}

#[track_caller]
fn zraster(folder: &Folder, arguments: &str, status: i32) -> Run {
    expect_status(&mut command(folder, arguments), status)
}

/// A folder with ramp.json and plain.json.
fn scenes() -> Folder {
    let folder = Folder::new();
    folder.write("ramp.json", RAMP_SCENE);
    folder.write("plain.json", PLAIN_SCENE);
    folder
}

#[test]
fn bad_input_exits_with_2_names_the_cause_and_writes_nothing() {
    let folder = scenes();
    folder.write("typo.json", RAMP_SCENE.replace("min_depth", "min_dept"));
    folder.write("reversed.json", RAMP_SCENE.replace("0.125, 0.625", "0.625, 0.125"));
    folder.write("flat.json", r#"{"version": 1, "extent": [1, 1], "commands": []}"#);
    folder.write("out.png", "old");
    for (arguments, cause) in [
        ("absent.json", "absent.json: cannot be read"),
        ("typo.json", "typo.json, line 7, at commands[0].set_viewport: unknown key `min_dept`"),
        ("reversed.json", "VUID-VkDepthClampRangeEXT-pDepthClampRange-00999"),
        ("ramp.json --depth absent/depth.npy", "the folder absent does not exist"),
        ("ramp.json --depth depth.exr", "must end in .png or .npy"),
        ("ramp.json --depth out.png", "given for two outputs"),
        ("ramp.json --depth ./out.png", "given for two outputs"),
        ("ramp.json --stencil stencil.npy", "no depth attachment with stencil"),
        ("ramp.json --color second.png", "1 colour attachment"),
        ("ramp.json --depth-clamp", "do not apply to a scene file"),
        ("ramp.json --path fast", "choose auto, fastest, general, cpu or gpu"),
        ("flat.json --depth depth.npy", "no depth attachment"),
    ] {
        assert_mentions(zraster(&folder, &format!("render --color out.png {arguments}"), 2).stderr, &[cause]);
    }
    assert_eq!(fs::read(folder.path("out.png")).unwrap(), b"old");
    assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 6);
}

#[test]
fn a_scene_with_nothing_to_check_is_no_pass() {
    let folder = Folder::new();
    folder.write(
        "bare.json",
        r#"{"version": 1, "extent": [1, 1], "color": null, "images": {"i": {"format": "r8_unorm"}}, "commands": []}"#,
    );
    assert_mentions(zraster(&folder, "compare bare.json", 2).stderr, &["no attachment", "--all-images"]);
    assert_mentions(zraster(&folder, "compare bare.json --all-images", 2).stderr, &["no attachment"]);
    assert_mentions(zraster(&folder, "test .", 2).stderr, &["no attachment or query"]);
}

#[test]
fn comparing_all_images_leaves_out_one_that_no_command_uses() {
    let folder = Folder::new();
    folder.write(
        "spare.json",
        r#"{"version": 1, "extent": [2, 2], "images": {"spare": {"format": "r8_unorm"}, "drawn": {"format": "r8_unorm"}},
        "commands": [{"begin_rendering": {"color_attachments": [{"image": "drawn"}]}}, "end_rendering"]}"#,
    );
    let report = zraster(&folder, "compare spare.json --all-images", 0).stdout;
    assert!(report.contains("drawn: ") && !report.contains("spare"), "{report}");
}

#[test]
fn without_an_adapter_the_status_is_3_and_the_message_says_how_to_get_one() {
    let folder = scenes();
    for arguments in
        ["render ramp.json", "bench ramp.json", "compare ramp.json", "test .", "demo", "adapters", "report"]
    {
        let run = expect_status(command(&folder, arguments).env("WGPU_ADAPTER_NAME", "no such adapter"), 3);
        assert_mentions(run.stderr, &["no usable adapter", "mesa-vulkan-drivers"]);
    }
}

#[test]
fn the_flag_chooses_the_path_before_the_variable_does() {
    let folder = scenes();
    let bench = |flags: &str, variable: &str, status| {
        let arguments = format!("bench ramp.json --backend compute --frames 1{flags}");
        expect_status(command(&folder, &arguments).env("ZRASTER_PATH", variable), status)
    };
    assert_mentions(bench("", "gpu", 0).stdout, &["gpu path"]);
    assert_mentions(bench(" --path general", "gpu", 0).stdout, &["general path"]);
    assert_mentions(
        bench("", "fast", 2).stderr,
        &["ZRASTER_PATH", "choose auto, fastest, general, cpu or gpu"],
    );
}

#[test]
fn help_names_every_subcommand_and_exit_status() {
    let help = zraster(&Folder::new(), "--help", 0).stdout;
    for name in
        ["demo", "render", "explain", "bench", "compare", "test", "run", "adapters", "report", "schema"]
    {
        assert_mentions(&help, &[&format!("\n  {name} ")]);
    }
    assert_mentions(help, &["3  no usable device", "4  a fault in zraster"]);
}
