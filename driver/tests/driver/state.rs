//! Static against dynamic state, and the rules of the depth controls. `programs/state.c` describes the scripts.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use crate::launch::{FOLDER, on_zraster, output_of};

static PROGRAM: LazyLock<PathBuf> = LazyLock::new(|| {
    std::fs::create_dir_all(FOLDER).unwrap();
    let sources = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/driver/programs");
    for (tool, source, output, flag) in
        [("glslangValidator", "state.vert", "state.vert.spv", "-V"), ("cc", "state.c", "state", "-lvulkan")]
    {
        output_of(
            Command::new(tool).arg(sources.join(source)).args(["-o", output, flag]).current_dir(FOLDER),
        );
    }
    Path::new(FOLDER).join("state")
});

// The ramp's z at the pixels' centres is -1.75, -1.25 and so on up to 1.75. The depth was cleared to 0.5.
const NOTHING: &str = "0.5 0.5 0.5 0.5 0.5 0.5 0.5 0.5";
const CLIPPED: &str = "0.5 0.5 0.5 0.5 0.25 0.75 0.5 0.5";
const CLAMPED: &str = "0 0 0 0 0.25 0.75 1 1";

/// Each script draws the given depths in silence, or else fails and names the given rule.
#[track_caller]
fn check(cases: &[(impl AsRef<str>, &str)]) {
    let output = output_of(on_zraster(&*PROGRAM).args(cases.iter().map(|(script, _)| script.as_ref())));
    let results = Vec::from_iter(output.split_terminator(";\n"));
    assert_eq!(results.len(), cases.len(), "{output}");
    let wrong = cases.iter().zip(results).filter(|((_, wanted), result)| {
        let (errors, end) = result.rsplit_once("=> ").unwrap();
        if wanted.starts_with(char::is_alphabetic) {
            !(errors.contains(&format!("(VUID-{wanted})")) && end.starts_with("vk"))
        } else {
            errors.contains("zraster:") || end != *wanted
        }
    });
    let wrong = Vec::from_iter(wrong.map(|((script, wanted), result)| {
        format!("{}\n  should give {wanted}\n  and gave {result}", script.as_ref())
    }));
    assert!(wrong.is_empty(), "{} of {} are wrong:\n{}", wrong.len(), cases.len(), wrong.join("\n"));
}

/// Each dynamic state, the static state that makes a draw need it, a harmless value, and its rule.
const STATES: [(&str, &str, &str, &str); 39] = [
    ("viewport", "", "0", "vkCmdDraw-None-07831"),
    ("viewports", "", "1", "vkCmdDraw-viewportCount-03417"),
    ("scissor", "", "0", "vkCmdDraw-None-07832"),
    ("scissors", "", "1", "vkCmdDraw-scissorCount-03418"),
    ("input", "", "4", "vkCmdDraw-None-04914"),
    ("stride", "", "4", "vkCmdDraw-pStrides-04913"),
    ("topology", "", "3", "vkCmdDraw-None-07842"),
    ("restart", "", "0", "vkCmdDraw-None-04879"),
    ("provoking", "", "0", "vkCmdDraw-None-07636"),
    ("discard", "", "0", "vkCmdDraw-None-04876"),
    ("polygon", "", "0", "vkCmdDraw-None-07621"),
    ("cull", "", "0", "vkCmdDraw-None-07840"),
    ("front", "", "0", "vkCmdDraw-None-07841"),
    ("width", ",polygon=1", "1", "vkCmdDraw-None-08617"),
    ("clamp", "", "0", "vkCmdDraw-None-07620"),
    ("clip", "", "1", "vkCmdDraw-None-07633"),
    ("negative", "", "0", "vkCmdDraw-None-07639"),
    ("range", ",clamp=1", "0", "vkCmdDraw-None-09650"),
    ("bias_on", "", "0", "vkCmdDraw-None-04877"),
    ("bias", ",bias=0", "0", "vkCmdDraw-None-07834"),
    ("bounds_on", "", "0", "vkCmdDraw-None-07846"),
    ("bounds", ",bounds_on=1", "0:1", "vkCmdDraw-None-07836"),
    ("test", "", "1", "vkCmdDraw-None-07843"),
    ("write", "", "1", "vkCmdDraw-None-07844"),
    ("compare", "", "7", "vkCmdDraw-None-07845"),
    ("stencil_on", "", "0", "vkCmdDraw-None-07847"),
    ("stencil", ",stencil=7", "7", "vkCmdDraw-None-07848"),
    ("compare_mask", ",stencil=2", "1", "vkCmdDraw-None-07837"),
    ("write_mask", ",stencil=7:2", "1", "vkCmdDraw-None-07838"),
    ("reference", ",stencil=2", "1", "vkCmdDraw-None-07839"),
    ("samples", "", "1", "vkCmdDraw-None-07622"),
    ("sample_mask", "", "-1", "vkCmdDraw-None-07623"),
    ("coverage", "", "0", "vkCmdDraw-None-07624"),
    ("logic_on", "", "0", "vkCmdDraw-None-07626"),
    ("logic", ",logic=1", "3", "vkCmdDraw-logicOp-04878"),
    ("blend_on", "", "0", "vkCmdDraw-None-07627"),
    ("blend", ",blend=1", "1", "vkCmdDraw-None-10862"),
    ("color_mask", "", "0", "vkCmdDraw-None-07629"),
    ("constants", ",blend=10", "0", "vkCmdDraw-None-07835"),
];

#[test]
fn a_draw_names_each_dynamic_state_that_was_never_set() {
    check(&STATES.map(|(state, needs, _, id)| (format!("bind,{state}{needs} draw"), id)));
}

#[test]
fn a_static_pipeline_makes_each_earlier_value_undefined() {
    check(
        &STATES
            .map(|(state, needs, value, id)| (format!("{state}={value} bind bind,{state}{needs} draw"), id)),
    );
}

#[test]
fn a_setter_never_overrides_static_state() {
    let setters = STATES.iter().filter(|(state, ..)| *state != "stride");
    let script =
        |(state, _, value, _): &(_, _, _, _)| (format!("bind {state}={value} draw"), "vkCmdDraw-None-08608");
    check(&Vec::from_iter(setters.map(script)));
    check(&[
        ("bind,viewport viewports=1 draw", "vkCmdDraw-None-08608"),
        ("bind,stride stride=4 input=4 draw", "vkCmdDraw-None-08608"),
        ("bind clamp=1 split draw", "vkCmdDraw-None-08608"),
        ("bind clamp=1 bind draw", CLIPPED),
        ("clamp=1 bind draw", CLIPPED),
        ("bind clamp=1 bind,clamp draw", CLAMPED),
        ("bind stride=12 draw", CLIPPED),
    ]);
}

#[test]
fn values_set_before_the_bind_outlast_passes_pipelines_and_steps_on_the_host() {
    let states = STATES.iter().filter(|(state, ..)| !["viewports", "scissors"].contains(state));
    let setters = String::from_iter(states.clone().map(|(state, _, value, _)| format!("{state}={value} ")));
    let bind = states.fold("bind".to_owned(), |bind, (state, ..)| bind + "," + state);
    check(&[
        (format!("{setters}{bind} draw"), CLIPPED),
        (format!("{setters}split {bind} pass {bind} clamp=1 split split clip=0 draw"), CLAMPED),
        (format!("( {setters}{bind} clamp=1 clip=0 draw )"), CLAMPED),
    ]);
}

#[test]
fn viewports_scissors_and_strides_are_set_in_parts() {
    let two = "bind,viewport,scissor,count=2";
    check(&[
        // The first viewport maps z to [0.5, 1], and the first scissor starts at pixel 5.
        (
            format!("viewport=1 scissor=1 {two} viewport=0:0.5 scissor=0:5 draw"),
            "0.5 0.5 0.5 0.5 0.5 0.875 0.5 0.5",
        ),
        (format!("{two} viewport=1 scissor=0 scissor=1 draw"), "vkCmdDraw-None-07831"),
        (format!("{two} viewport=0 viewport=1 scissor=0 draw"), "vkCmdDraw-None-07832"),
        ("viewport=1 viewport=0 bind,viewport draw".into(), CLIPPED),
        ("viewports=1 bind,viewport bind,viewports draw".into(), "vkCmdDraw-viewportCount-03417"),
        ("bind,viewports,scissors viewports=2 scissors=1 draw".into(), "vkCmdDraw-viewportCount-03419"),
        ("bind,count=17".into(), "VkPipelineViewportStateCreateInfo-viewportCount-01218"),
        ("viewport=16".into(), "vkCmdSetViewport-firstViewport-01223"),
        ("scissor=16".into(), "vkCmdSetScissor-firstScissor-00592"),
        ("bind,stride,clamp=1 stride=12 draw".into(), "0 0 0 0 0 0 0 0"),
        ("bind,input,stride,clamp=1 input=12 stride=4 draw".into(), CLAMPED),
    ]);
}

#[test]
fn a_secondary_buffer_inherits_no_state_and_leaves_none() {
    check(&[
        ("bind ( draw )", "vkCmdDraw-None-08606"),
        ("( bind ) draw", "vkCmdDraw-None-08606"),
        ("clamp=1 ( bind,clamp draw )", "vkCmdDraw-None-07620"),
        ("( clamp=1 ) bind,clamp draw", "vkCmdDraw-None-07620"),
        ("viewport=0 ( bind,viewport draw )", "vkCmdDraw-None-07831"),
        ("bind ( clamp=1 ) bind draw", CLIPPED),
    ]);
}

#[test]
fn state_that_cannot_affect_a_draw_may_be_unset_or_hold_anything() {
    check(&[
        (
            "bind,width,range,bias,bounds,stencil,compare_mask,write_mask,reference,logic,blend,constants draw",
            CLIPPED,
        ),
        ("bind,constants,blend=1 draw", CLIPPED),
        ("bind,constants constants=nan draw", CLIPPED),
        ("bind,blend=1,constants=nan,logic=0:99,bounds=2:-1 draw", CLIPPED),
        // The test always passes and increments, for which wgpu sets no reference.
        ("bind,reference,stencil=7:3 draw", CLIPPED),
        ("bind,topology,topology=10 topology=10 topology=3 draw", CLIPPED),
        ("bind,range,range=1 draw", CLIPPED),
        ("bind,bounds_on,bounds=-1:2 bounds_on=1 draw", CLIPPED),
        ("bind,discard=1,viewport,scissor,cull,clamp,test,samples,color_mask draw", NOTHING),
        ("bind,discard,cull,clamp,test,samples discard=1 draw", NOTHING),
        ("bind,discard=1,clip draw", "vkCmdDraw-None-07633"),
        (
            "without,clamp,clip,negative,bounds bind,clamp,clip,negative,bounds_on,clamp=1,negative=1 draw",
            CLIPPED,
        ),
        ("without,range bind,clamp=1,range draw", CLAMPED),
        ("without,clamp,bounds bind,clamp,bounds_on clamp=0 bounds_on=0 draw", CLIPPED),
    ]);
}

#[test]
fn a_pipeline_does_not_disturb_the_state_that_it_omits() {
    // Only what is less than the stored 0.5 is written.
    let less = "0.5 0.5 0.5 0.5 0.25 0.5 0.5 0.5";
    check(&[
        ("compare=1 bind,depth_format=0 bind,compare draw", less),
        ("compare=1 viewport=0 bind,discard=1 draw bind,compare,viewport draw", less),
        ("bind,discard=1 compare=1 viewports=2 draw", NOTHING),
        ("bind,discard=1 draw bind,compare draw", "vkCmdDraw-None-07845"),
        ("bind,discard=1 draw bind,viewport draw", "vkCmdDraw-None-07831"),
    ]);
}

#[test]
fn each_depth_control_needs_its_features() {
    check(&[
        ("without,dynamic3 clamp=0", "vkCmdSetDepthClampEnableEXT-None-09423"),
        ("without,dynamic3 clip=0", "vkCmdSetDepthClipEnableEXT-None-09423"),
        ("without,dynamic3 negative=0", "vkCmdSetDepthClipNegativeOneToOneEXT-None-09423"),
        ("without,clamp clamp=1", "vkCmdSetDepthClampEnableEXT-depthClamp-07449"),
        ("without,clamp,dynamic3 bind,clamp clamp=1 draw", "vkCmdSetDepthClampEnableEXT-depthClamp-07449"),
        ("without,clip clip=0", "vkCmdSetDepthClipEnableEXT-depthClipEnable-07451"),
        ("without,negative negative=0", "vkCmdSetDepthClipNegativeOneToOneEXT-depthClipControl-07453"),
        ("without,bounds ( bounds_on=1 )", "vkCmdSetDepthBoundsTestEnable-depthBounds-10010"),
        ("without,version13,dynamic1 bounds_on=0", "vkCmdSetDepthBoundsTestEnable-None-08971"),
        ("without,version13 bind,bounds_on bounds_on=1 draw", CLIPPED),
        ("without,dynamic1 bind,bounds_on bounds_on=1 draw", CLIPPED),
        ("without,bias_clamp bias=1", "vkCmdSetDepthBias-depthBiasClamp-00790"),
        ("without,bias_clamp bind,bias=1", "VkGraphicsPipelineCreateInfo-pDynamicStates-00754"),
        ("without,clamp bind,clamp=1", "VkPipelineRasterizationStateCreateInfo-depthClampEnable-00782"),
        (
            "without,negative bind,negative=1",
            "VkPipelineViewportDepthClipControlCreateInfoEXT-negativeOneToOne-06470",
        ),
        (
            "without,bounds bind,bounds_on=1",
            "VkPipelineDepthStencilStateCreateInfo-depthBoundsTestEnable-00598",
        ),
        ("without,version13,dynamic1 bind,bounds_on", "VkGraphicsPipelineCreateInfo-pDynamicStates-03378"),
        (
            "without,dynamic3 bind,clamp",
            "VkGraphicsPipelineCreateInfo-extendedDynamicState3DepthClampEnable-07371",
        ),
        (
            "without,dynamic3 bind,clip",
            "VkGraphicsPipelineCreateInfo-extendedDynamicState3DepthClipEnable-07384",
        ),
        (
            "without,dynamic3 bind,negative",
            "VkGraphicsPipelineCreateInfo-extendedDynamicState3DepthClipNegativeOneToOne-07390",
        ),
    ]);
}

#[test]
fn the_values_of_the_depth_controls_are_checked_even_if_nothing_is_drawn() {
    check(&[
        ("early bind draw", "vkCmdSetDepthClampEnableEXT-commandBuffer-recording"),
        ("range=1", "vkCmdSetDepthClampRangeEXT-pDepthClampRange-09647"),
        ("range=7:0:1", "vkCmdSetDepthClampRangeEXT-depthClampMode-parameter"),
        ("bind,range=1", "VkPipelineViewportDepthClampControlCreateInfoEXT-pDepthClampRange-09646"),
        ("bind,range=7:0:1", "VkPipelineViewportDepthClampControlCreateInfoEXT-depthClampMode-parameter"),
        ("range=1:1:0", "VkDepthClampRangeEXT-pDepthClampRange-00999"),
        ("range=1:-1:1", "VkDepthClampRangeEXT-pDepthClampRange-09648"),
        ("range=1:0:2", "VkDepthClampRangeEXT-pDepthClampRange-09649"),
        ("bind,range=1:1:0", "VkDepthClampRangeEXT-pDepthClampRange-00999"),
        ("bind,range=1:-1:1", "VkDepthClampRangeEXT-pDepthClampRange-09648"),
        ("bind,range=1:0:2", "VkDepthClampRangeEXT-pDepthClampRange-09649"),
        ("bounds=-1:1", "vkCmdSetDepthBounds-minDepthBounds-00600"),
        ("bounds=0:2", "vkCmdSetDepthBounds-maxDepthBounds-00601"),
        ("bounds=1:0", "vkCmdSetDepthBounds-minDepthBounds-10912"),
        ("bind,bounds_on=1,bounds=0:2", "VkGraphicsPipelineCreateInfo-pDynamicStates-02510"),
        ("bind,bounds_on=1,bounds=1:0", "VkGraphicsPipelineCreateInfo-pDynamicStates-10913"),
        ("bind,bounds_on,bounds=1:0", "VkGraphicsPipelineCreateInfo-pDynamicStates-10913"),
        ("bind,clip=1:1", "VkPipelineRasterizationDepthClipStateCreateInfoEXT-flags-zerobitmask"),
        (
            "without,range_limit bounds=-1:2 bind,bounds,bounds_on=1,clamp=1,range=1:-1:1.5 draw",
            "-1 -1 -0.75 -0.25 0.25 0.75 1.25 1.5",
        ),
    ]);
}

#[test]
fn a_depth_clear_reads_only_the_depth() {
    check(&[("clears", "1 0.125 0.25 0.25 0.375 0.375 0.375 0.375")]);
}
