//! `OpUndef` of any type, and the words in which valid modules are refused.

use zraster::ShaderModule;

use super::assembly::{Assembly, assemble, store_color};
use super::canvas::Canvas;
use super::errors::assert_unsupported;

const TYPES: &str = "%image = OpTypeImage %float 2D 0 0 0 1 Unknown  %sampler = OpTypeSampler
    %combined = OpTypeSampledImage %image  %images = OpTypeArray %image %2u
    %pointer = OpTypePointer Function %uint  %matrix = OpTypeMatrix %vec4 4
    %record = OpTypeStruct %matrix %bool %uint
    %many = OpConstant %uint 100000  %huge = OpTypeArray %record %many  %double = OpTypeFloat 64";

#[test]
fn an_undefined_value_of_any_type_is_harmless_while_nothing_depends_on_it() {
    let types = ["image", "sampler", "combined", "images", "pointer", "matrix", "record", "huge", "double"];
    let undefined = |prefix| types.map(|ty| format!("%{prefix}_{ty} = OpUndef %{ty}\n")).concat();
    let assembly = Assembly {
        extensions: "OpCapability Float64",
        declarations: &format!("{TYPES} {} %takes_two = OpTypeFunction %uint %image %uint", undefined("global")),
        body: &format!(
            "{}
            %copy = OpCopyObject %sampler %local_sampler
            %filled = OpCompositeInsert %record %y %local_record 2  %member = OpCompositeExtract %uint %filled 2
            %passed = OpFunctionCall %uint %second %global_image %x
            %never = OpINotEqual %bool %zero %0u
            OpSelectionMerge %merge None  OpBranchConditional %never %dead %merge
            %dead = OpLabel  %place = OpVectorShuffle %vec2 %centre %centre 0 1
            %paired = OpSampledImage %combined %local_image %copy
            %texel = OpImageSampleImplicitLod %vec4 %paired %place
            %other = OpImageSampleImplicitLod %vec4 %global_combined %place
            OpStore %color %texel  OpReturn
            %merge = OpLabel
            {}",
            undefined("local"),
            store_color(["%passed", "%member", "%0u", "%1u"])
        ),
        functions: "%second = OpFunction %uint None %takes_two
            %unused = OpFunctionParameter %image  %kept = OpFunctionParameter %uint
            %entry = OpLabel  OpReturnValue %kept  OpFunctionEnd",
        ..Assembly::default()
    };
    // Mesa's own reader fails on an undefined image.
    Canvas::new(&assembly.shader(), |_| ()).without_native().expect(|x, y| [x, y, 0.0, 1.0]);
}

#[test]
fn a_module_that_spirv_val_accepts_is_refused_as_unsupported_and_not_as_invalid() {
    let texture = "OpDecorate %texture DescriptorSet 0  OpDecorate %texture Binding 0";
    let image =
        "%image = OpTypeImage %float 2D 0 0 0 1 Unknown  %bound = OpTypePointer UniformConstant %image
        %texture = OpVariable %bound UniformConstant";
    let returns_image = format!("{image} %getter = OpTypeFunction %image");
    for (assembly, named) in [
        (
            Assembly {
                decorations: texture,
                declarations: &returns_image,
                body: "%got = OpFunctionCall %image %get",
                functions: "%get = OpFunction %image None %getter  %entry = OpLabel
                    %loaded = OpLoad %image %texture  OpReturnValue %loaded  OpFunctionEnd",
                ..Assembly::default()
            },
            "an image or a sampler that is stored, chosen, returned",
        ),
        (
            Assembly {
                declarations: "%none = OpSpecConstantOp %uint ISub %1u %1u  %empty = OpTypeArray %uint %none
                    %private = OpTypePointer Private %empty  %list = OpVariable %private Private",
                body: "%all = OpLoad %empty %list",
                ..Assembly::default()
            },
            "an array with a length of 0",
        ),
        (
            Assembly {
                extensions: "OpCapability Int16  OpCapability StorageBuffer16BitAccess",
                decorations: "OpDecorate %block Block  OpMemberDecorate %block 0 Offset 2
                    OpDecorate %buffer DescriptorSet 0  OpDecorate %buffer Binding 0",
                declarations: "%short = OpTypeInt 16 0  %block = OpTypeStruct %short
                    %stored = OpTypePointer StorageBuffer %block  %buffer = OpVariable %stored StorageBuffer",
                body: "%all = OpLoad %block %buffer",
                ..Assembly::default()
            },
            "storageBuffer16BitAccess",
        ),
        (
            Assembly {
                decorations: "OpDecorate %block Block  OpMemberDecorate %block 0 Offset 0
                    OpDecorate %buffer DescriptorSet 0  OpDecorate %buffer Binding 0",
                declarations: "%block = OpTypeStruct %uint  %whole = OpTypePointer Uniform %block
                    %word = OpTypePointer Uniform %uint  %buffer = OpVariable %whole Uniform",
                body: "%count = OpAccessChain %word %buffer %0u  %old = OpAtomicIAdd %uint %count %1u %0u %x",
                ..Assembly::default()
            },
            "an atomic operation on",
        ),
    ] {
        let binary = assemble(&assembly.text(), true);
        assert_unsupported(
            ShaderModule::from_spirv("valid.spv", &binary).and_then(|module| module.fragment()),
            named,
        );
    }
}

#[test]
fn an_opcode_that_is_newer_than_zraster_is_named_by_its_number() {
    let mut binary = assemble(&Assembly::default().text(), true);
    binary.splice(20..20, (1u32 << 16 | 60_000).to_le_bytes());
    assert_unsupported(ShaderModule::from_spirv("new.spv", &binary), "the opcode with the number 60000");
}
