//! `vulkaninfo`, and the C programs in `programs/`. They need Vulkan's headers, `cc`, `glslangValidator` and
//! `spirv-link`.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use crate::launch::{FOLDER, MANIFEST, on_zraster, output_of};

const SOURCES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/driver/programs");

static BUILT: LazyLock<PathBuf> = LazyLock::new(|| {
    std::fs::create_dir_all(FOLDER).unwrap();
    let build = |tool: &str, source: &str, output: &str, flags: &[&str]| {
        let source = Path::new(SOURCES).join(source);
        output_of(Command::new(tool).arg(source).args(["-o", output]).args(flags).current_dir(FOLDER));
    };
    for shader in ["ramp.vert", "add.frag", "count.frag", "increment.comp", "twice.comp", "formats.comp"] {
        build("glslangValidator", shader, &format!("{shader}.spv"), &["-V"]);
    }
    let renamed = ["-V", "-e", "count", "--source-entrypoint", "main"];
    build("glslangValidator", "count.comp", "count.comp.spv", &renamed);
    output_of(
        Command::new("spirv-link")
            .args(["count.comp.spv", "increment.comp.spv", "-o", "linked.spv"])
            .current_dir(FOLDER),
    );
    for program in ["depth_commands", "objects", "memory"] {
        build("cc", &format!("{program}.c"), program, &["-pthread", "-lvulkan"]);
    }
    FOLDER.into()
});

/// The ramp's z at the pixels' centres is -1.75, -1.25 and so on up to 1.75. The depth was cleared to 0.5.
const DEPTHS: [&str; 6] = [
    // Clipped to [0, 1].
    "0.5 0.5 0.5 0.5 0.25 0.75 0.5 0.5",
    // Clamped instead.
    "0 0 0 0 0.25 0.75 1 1",
    // Clipped to [-1, 1], which becomes [0, 1].
    "0.5 0.5 0.125 0.375 0.625 0.875 0.5 0.5",
    // Clamped to [0.375, 0.625].
    "0.375 0.375 0.375 0.375 0.375 0.625 0.625 0.625",
    // The stored depth is outside the bounds, and then within them.
    "0.5 0.5 0.5 0.5 0.5 0.5 0.5 0.5",
    "0 0 0 0 0.25 0.75 1 1",
];

/// Checks the depths of every round, and returns the bytes that were allocated after each.
fn draw_ramps(threads: usize, rounds: usize) -> Vec<usize> {
    let output =
        output_of(on_zraster(BUILT.join("depth_commands")).args([threads, rounds].map(|n| n.to_string())));
    let bytes = Vec::from_iter(output.lines().map(|line| {
        let (bytes, depths) = line.split_once(' ').unwrap();
        assert_eq!(depths, DEPTHS.join(" "));
        bytes.parse::<usize>().unwrap()
    }));
    assert_eq!(bytes.len(), threads * rounds);
    bytes
}

/// The validation layer prints to standard output too, so what it finds fails the comparison.
fn objects(case: &str) -> String {
    validated(on_zraster(BUILT.join("objects")).arg(case))
}

fn validated(command: &mut Command) -> String {
    output_of(command.env("VK_INSTANCE_LAYERS", "VK_LAYER_KHRONOS_validation")).trim().into()
}

fn memory(case: &str) -> String {
    validated(on_zraster(BUILT.join("memory")).arg(case))
}

/// With buffers that lie in the program's memory, and with the copies that a GPU works on.
fn both_ways(program: &str, case: &str) -> [String; 2] {
    ["0", "1"].map(|copies| {
        validated(on_zraster(BUILT.join(program)).arg(case).env("ZRASTER_COPY_BUFFERS", copies))
    })
}

#[test]
fn vulkaninfo_lists_zraster_alone_with_no_conformance() {
    let output = output_of(&mut on_zraster("vulkaninfo"));
    let lines = Vec::from_iter(output.lines().map(|line| Vec::from_iter(line.split_whitespace()).join(" ")));
    let names = Vec::from_iter(lines.iter().filter(|line| line.starts_with("deviceName")));
    assert_eq!(names, ["deviceName = zraster"]);
    for wanted in ["VK_EXT_depth_clamp_control", "depthBounds = true", "geometryShader = false"] {
        assert!(lines.iter().any(|line| line.starts_with(wanted)), "{wanted}");
    }
    let version = lines.iter().position(|line| line.starts_with("conformanceVersion")).unwrap();
    assert!(lines[version].ends_with("0.0.0.0") || lines[version + 1] == "major = 0");
}

#[test]
fn the_five_depth_commands_draw_on_the_inner_adapter() {
    draw_ramps(1, 1);
}

#[test]
fn threads_create_devices_and_draw_at_once() {
    draw_ramps(4, 3);
}

#[test]
#[cfg(target_env = "gnu")]
fn memory_stays_flat_over_many_instances_and_devices() {
    let bytes = draw_ramps(1, 60);
    // The inner device frees some things a little later, so the least of ten rounds is what is kept.
    let [early, late] = [10, 50].map(|first| *bytes[first..first + 10].iter().min().unwrap());
    // Each round's memory alone is 64 KiB.
    assert!(late < early + 40 * 2048, "{bytes:?}");
}

#[test]
fn a_missing_inner_adapter_is_an_error_and_zraster_never_opens_itself() {
    for (drivers, cause) in [(Path::new("absent.json"), "absent.json"), (&**MANIFEST, "it is zraster itself")]
    {
        let mut command = on_zraster(BUILT.join("depth_commands"));
        let output = command.args(["1", "1"]).env("ZRASTER_INNER_DRIVERS", drivers).output().unwrap();
        let errors = String::from_utf8_lossy(&output.stderr);
        assert_eq!(output.status.code(), Some(1), "{errors}");
        assert!(
            errors.contains("zraster: vkCreateDevice: no inner adapter") && errors.contains(cause),
            "{errors}"
        );
        // That is VK_ERROR_INITIALIZATION_FAILED.
        assert!(errors.ends_with(": -3\n"), "{errors}");
    }
}

#[test]
fn a_secondary_buffer_reads_an_earlier_subpass_into_a_linear_image_and_is_counted() {
    assert_eq!(objects("subpasses"), "1 1 1 1 42 42 1 1 2 1");
}

#[test]
fn buffers_on_one_memory_see_each_others_writes_and_the_hosts() {
    assert_eq!(both_ways("objects", "aliases"), ["5 1 5 2"; 2]);
    assert_eq!(both_ways("memory", "overlaps"), ["30"; 2]);
    assert_eq!(both_ways("memory", "aliased_dispatches"), ["12 23"; 2]);
}

#[test]
fn a_dispatch_keeps_the_stores_and_atomics_of_overlapping_views() {
    assert_eq!(memory("twice"), "100 100 100 7 9 133 100 100 100");
    assert_eq!(memory("formats"), "100 100 100 7 513 100 100 100 100");
}

#[test]
fn a_submission_touches_only_the_ranges_that_its_commands_name() {
    assert_eq!(both_ways("memory", "short_range"), ["130 230"; 2]);
    assert_eq!(memory("large_image"), "7 8");
}

#[test]
fn on_a_software_adapter_a_dispatch_touches_only_what_its_shader_does() {
    assert_eq!(memory("long_range"), "130 230");
}

#[test]
fn an_indirect_dispatch_reads_what_the_device_has_just_written() {
    assert_eq!(both_ways("memory", "indirect"), ["5"; 2]);
}

#[test]
fn thousands_of_buffers_in_one_allocation_are_recorded_within_a_second() {
    // The validation layer would add time of its own.
    assert_eq!(output_of(on_zraster(BUILT.join("memory")).arg("many_buffers")), "3000 0");
}

#[test]
fn a_submission_waits_for_a_timeline_value_from_the_host() {
    assert_eq!(objects("timeline"), "0 0 0 1 1 9");
}

#[test]
fn a_dispatch_binds_one_buffer_as_uniform_and_as_storage() {
    assert_eq!(objects("ranges"), "11 13");
}

#[test]
fn images_and_texel_buffers_of_one_32_bit_integer_have_atomics() {
    assert_eq!(objects("atomic_formats"), "1 1 1 1 0 0");
    assert_eq!(objects("atomics"), "7 -2");
}

#[test]
fn a_dispatch_needs_only_the_bindings_that_its_entry_point_reaches() {
    assert_eq!(objects("entry_points"), "11 13 7 -2");
}

#[test]
fn a_draw_whose_range_ends_past_32_bits_is_refused_by_name() {
    for what in ["vertex", "instance"] {
        let output = on_zraster(BUILT.join("objects")).arg(format!("last_{what}")).output().unwrap();
        let errors = String::from_utf8_lossy(&output.stderr);
        assert_eq!(output.stdout, b"-8", "{errors}");
        assert!(errors.contains(&format!("not supported: a draw whose first {what} plus")), "{errors}");
    }
}

#[test]
fn the_end_of_a_render_pass_orders_a_read_of_the_same_memory() {
    assert_eq!(both_ways("objects", "dependency"), ["7"; 2]);
}

#[test]
fn a_query_goes_on_when_a_draw_gives_its_pass_four_samples() {
    assert_eq!(objects("samples"), "8 8");
}

#[test]
fn the_blend_state_is_ignored_when_no_colour_attachment_has_a_format() {
    // The validation layer of Vulkan 1.3.239 follows the dangling pointer itself.
    assert_eq!(output_of(on_zraster(BUILT.join("objects")).arg("undefined_color")), "1");
}

#[test]
fn an_unsupported_command_is_named_and_fails_its_command_buffer() {
    let output = on_zraster(BUILT.join("objects")).arg("unsupported").output().unwrap();
    // That is VK_ERROR_FEATURE_NOT_PRESENT.
    assert_eq!(output.stdout, b"-8");
    assert!(String::from_utf8_lossy(&output.stderr).contains("vkCmdDrawIndirectCount: not supported"));
}
