//! What a dispatch is refused for.

use zraster::{Error, ShaderModule};

use super::{run, wgsl};
use crate::common::*;

const EMPTY: &str = "@compute @workgroup_size(1) fn main() {}";

#[test]
fn each_rule_of_a_dispatch_is_named() {
    let shader = wgsl(EMPTY);
    for (base, counts, id) in [
        ([0; 3], [65_536, 1, 1], "vkCmdDispatch-groupCountX-00386"),
        ([0, 65_535, 0], [1; 3], "vkCmdDispatch-groupCountY-00387"),
        ([0, 0, u32::MAX], [1; 3], "vkCmdDispatch-groupCountZ-00388"),
    ] {
        assert_breaks(run(device(), &shader, 4, |cmd, _| cmd.dispatch_base(base, counts)), id);
    }
    for (offset, id) in [(2, "vkCmdDispatchIndirect-offset-02710"), (8, "vkCmdDispatchIndirect-offset-00407")]
    {
        assert_breaks(
            run(device(), &shader, 4, |cmd, words| cmd.dispatch_indirect(words.slice(offset..))),
            id,
        );
    }
    assert_breaks(device().begin_commands().dispatch([1; 3]), "vkCmdDispatch-None-08606");
    assert_breaks(Target::small().begin().dispatch([1; 3]), "vkCmdDispatch-renderpass");
    let unbound = wgsl(
        "@group(1) @binding(0) var<storage, read_write> x: u32; @compute @workgroup_size(1) fn main() { x = 1; }",
    );
    assert_breaks(run(device(), &unbound, 1, |cmd, _| cmd.dispatch([1; 3])), "vkCmdDraw-None-08114");
}

#[test]
fn a_workgroup_that_the_adapter_cannot_hold_is_refused_by_name() {
    for (source, what) in [
        (EMPTY.replace("(1)", "(32, 32)"), "invocations in a workgroup"),
        (
            format!("var<workgroup> a: array<u32, 5000>; {}", EMPTY.replace("{}", "{ a[1] = 1; }")),
            "workgroup memory",
        ),
    ] {
        let error = device().begin_commands().bind_compute_shader(&wgsl(&source)).unwrap_err();
        assert!(matches!(error, Error::LimitExceeded { .. }) && error.to_string().contains(what), "{error}");
    }
}

#[test]
fn a_module_without_a_compute_shader_says_so() {
    let error = ShaderModule::from_wgsl("a.wgsl", "@fragment fn main() {}").unwrap().compute().unwrap_err();
    assert!(error.to_string().contains("no compute entry point"), "{error}");
}
