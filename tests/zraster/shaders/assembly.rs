//! Fragment shaders in SPIR-V assembly, for what glslang never writes.

use std::fs;
use std::process::Command;

use zraster::{Shader, ShaderModule};

/// The parts of a shader that a test supplies.
#[derive(Default)]
pub struct Assembly<'a> {
    /// Extensions, and the capabilities before them.
    pub extensions: &'a str,
    /// Execution modes and decorations.
    pub decorations: &'a str,
    pub declarations: &'a str,
    /// Follows the definitions of `%x` and `%y`, the pixel's column and row, and of `%zero`, which no
    /// compiler can know. All three are `%uint`. It must store `%color`. The first block is `%start`.
    pub body: &'a str,
    pub functions: &'a str,
}

impl Assembly<'_> {
    /// `%0u` to `%9u`, `%10u` and `%100u` are declared.
    pub fn text(&self) -> String {
        let Self { extensions, decorations, declarations, body, functions } = self;
        let numbers: String =
            (0..=10).chain([100]).map(|n| format!("%{n}u = OpConstant %uint {n}\n")).collect();
        format!(
            "OpCapability Shader
            {extensions}
            %glsl = OpExtInstImport \"GLSL.std.450\"
            OpMemoryModel Logical GLSL450
            OpEntryPoint Fragment %main \"main\" %position %color
            OpExecutionMode %main OriginUpperLeft
            {decorations}
            OpDecorate %position BuiltIn FragCoord
            OpDecorate %color Location 0
            %void = OpTypeVoid  %procedure = OpTypeFunction %void  %bool = OpTypeBool
            %uint = OpTypeInt 32 0  %int = OpTypeInt 32 1  %float = OpTypeFloat 32
            %vec2 = OpTypeVector %float 2  %vec4 = OpTypeVector %float 4  %uvec4 = OpTypeVector %uint 4
            %in = OpTypePointer Input %vec4  %position = OpVariable %in Input
            %out = OpTypePointer Output %vec4  %color = OpVariable %out Output
            {numbers}
            {declarations}
            %main = OpFunction %void None %procedure
            %start = OpLabel
            %centre = OpLoad %vec4 %position  %pixel = OpConvertFToU %uvec4 %centre
            %x = OpCompositeExtract %uint %pixel 0  %y = OpCompositeExtract %uint %pixel 1
            %zero = OpCompositeExtract %uint %pixel 2
            {body}
            OpReturn
            OpFunctionEnd
            {functions}"
        )
    }

    /// The shader, which must be valid for Vulkan.
    pub fn shader(&self) -> Shader {
        let binary = assemble(&self.text(), true);
        ShaderModule::from_spirv("test.spv", &binary).unwrap().fragment().unwrap()
    }
}

pub fn assemble(text: &str, must_be_valid: bool) -> Vec<u8> {
    let directory = tempfile::tempdir().unwrap();
    fs::write(directory.path().join("in"), text).unwrap();
    let run = |tool: &str, arguments: &[&str]| {
        let mut command = Command::new(tool);
        command.current_dir(&directory).args(["--target-env", "vulkan1.1"]).args(arguments);
        let output = command.output().expect("the package spirv-tools is not installed");
        assert!(output.status.success(), "{tool}: {}", String::from_utf8_lossy(&output.stderr));
    };
    run("spirv-as", &["in", "-o", "out"]);
    if must_be_valid {
        run("spirv-val", &["out"]);
    }
    fs::read(directory.path().join("out")).unwrap()
}

/// Stores four unsigned integers as the colour.
pub fn store_color([r, g, b, a]: [&str; 4]) -> String {
    format!(
        "%integers = OpCompositeConstruct %uvec4 {r} {g} {b} {a}
        %floats = OpConvertUToF %vec4 %integers
        OpStore %color %floats"
    )
}
