//! Checks of every kernel that need no device: it translates to each of naga's back ends, and agrees
//! with the host on layouts and numbers.

use std::collections::BTreeSet;

use naga::valid::{Capabilities, ModuleInfo, ValidationFlags, Validator};

use super::fragment_path::{Blending, FragmentPath};
use super::kernel::build_module;
use super::kernel_key::{DepthKind, FragmentKey, KernelKey, UserShader};
use super::layout;
use super::shape::Shape;
use crate::{Format, SampleCount, Shader, ShaderModule, VertexFormat};

const SHADERS: &str = "
    @group(0) @binding(0) var colors: texture_2d<f32>;
    @group(0) @binding(1) var filtering: sampler;
    @group(0) @binding(2) var shadows: texture_depth_2d;
    @group(0) @binding(3) var comparing: sampler_comparison;
    struct Vertex { @builtin(position) position: vec4<f32>, @location(0) uv: vec2<f32> }
    @vertex fn vertex(@location(0) position: vec4<f32>, @location(1) uv: vec2<f32>) -> Vertex {
        return Vertex(position, uv);
    }
    @fragment fn fragment(in: Vertex) -> @location(0) vec4<f32> {
        var color = textureSample(colors, filtering, in.uv) * textureSampleCompare(shadows, comparing, in.uv, in.position.z);
        while color.a > 2.0 { color *= 0.5; }
        if color.a == 0.0 { discard; }
        return color;
    }";

fn every_kind_of_kernel() -> Vec<KernelKey> {
    let module = ShaderModule::from_wgsl("shaders.wgsl", SHADERS).unwrap();
    let user =
        |shader: Shader| UserShader { filterable: vec![true; shader.interface().resources.len()], shader };
    let depth = |format, negative| Some(DepthKind { format, negative });
    let fragment = |path, color, depth, samples, explain| {
        let shader = Some(user(module.fragment().unwrap()));
        KernelKey::Fragment(FragmentKey {
            path,
            shader,
            input_words: vec![4],
            colors: vec![color],
            depth,
            samples,
            query: true,
            explain,
        })
    };
    let attributes = vec![(VertexFormat::R16G16B16A16Sfloat, 0), (VertexFormat::R8G8Snorm, 1)];
    let (one, four, stencil) = (SampleCount::One, SampleCount::Four, Format::D24UnormS8Uint);
    let mut keys = vec![
        KernelKey::Vertex { shader: user(module.vertex().unwrap()), attributes, restarts: true },
        KernelKey::Setup { restarts: false, explain: false },
        KernelKey::Setup { restarts: true, explain: true },
        KernelKey::Bin,
        KernelKey::Join,
        KernelKey::Visibility { depth: depth(Format::D16Unorm, false), color: true },
        KernelKey::Visibility { depth: depth(Format::D32Sfloat, true), color: false },
        fragment(FragmentPath::Visibility { writes_color: true }, Format::R8G8B8A8Unorm, None, one, false),
        fragment(
            FragmentPath::OrderedBlocks(Blending::BySourceAlpha),
            Format::B8G8R8A8Srgb,
            depth(stencil, false),
            one,
            false,
        ),
        fragment(FragmentPath::OrderedSamples, Format::R16G16B16A16Sfloat, depth(stencil, false), four, true),
        KernelKey::Indirect,
        KernelKey::Clear,
        KernelKey::Resolve(Format::R8G8B8A8Srgb),
        KernelKey::DepthToTexture(stencil),
        KernelKey::DepthFromTexture(stencil),
    ];
    keys.extend((0..3).map(|phase| KernelKey::RestartScan { phase, corners: 3 }));
    keys
}

fn validate(module: &naga::Module, name: &str) -> ModuleInfo {
    let mut validator = Validator::new(ValidationFlags::all(), Capabilities::empty());
    validator.validate(module).unwrap_or_else(|error| panic!("{name}: {error:?}"))
}

#[test]
fn every_kernel_needs_no_capability_and_translates_to_spirv_msl_and_hlsl() {
    use naga::back::{hlsl, msl, spv};
    for shape in [Shape { old_llvmpipe: true, ..Shape::CPU }, Shape::GPU] {
        for key in every_kind_of_kernel() {
            let name = key.file();
            let module =
                build_module(&key, &key.own_shape(shape)).unwrap_or_else(|error| panic!("{name}: {error}"));
            let info = validate(&module, name);
            spv::write_vec(&module, &info, &Default::default(), None).expect(name);

            let options = msl::Options { lang_version: (2, 3), ..Default::default() };
            let (_, translated) =
                msl::write_string(&module, &info, &options, &Default::default()).expect(name);
            assert!(translated.entry_point_names.iter().all(Result::is_ok), "{name} in MSL");

            let (mut text, options, pipeline) = (String::new(), hlsl::Options::default(), Default::default());
            let translated =
                hlsl::Writer::new(&mut text, &options, &pipeline).write(&module, &info, None).expect(name);
            assert!(translated.entry_point_names.iter().all(Result::is_ok), "{name} in HLSL");
        }
    }
}

#[test]
fn shared_structs_and_constants_are_the_same_in_rust_and_wgsl() {
    let mut checked = BTreeSet::new();
    for key in every_kind_of_kernel() {
        let module = naga::front::wgsl::parse_str(&key.source(&Shape::GPU).wgsl()).unwrap();
        for (name, size, fields) in layout::layouts() {
            let Some((_, ty)) = module.types.iter().find(|(_, ty)| ty.name.as_deref() == Some(name)) else {
                continue;
            };
            let naga::TypeInner::Struct { members, span } = &ty.inner else { panic!("{name} is no struct") };
            let members: Vec<_> = members
                .iter()
                .map(|member| (member.name.as_deref().unwrap(), member.offset as usize))
                .collect();
            // WGSL pads by itself.
            let named = |fields: Vec<(&str, usize)>| {
                format!("{:?}", Vec::from_iter(fields.iter().filter(|field| field.0 != "padding")))
            };
            assert_eq!((named(members), *span as usize), (named(fields), size), "{name}");
            checked.insert(name);
        }
        for &(name, value) in layout::CONSTANTS {
            let Some((_, constant)) = module.constants.iter().find(|(_, c)| c.name.as_deref() == Some(name))
            else {
                continue;
            };
            assert_eq!(
                module.global_expressions[constant.init],
                naga::Expression::Literal(naga::Literal::U32(value)),
                "{name}"
            );
            checked.insert(name);
        }
    }
    assert_eq!(checked.len(), layout::layouts().len() + layout::CONSTANTS.len(), "only found {checked:?}");
}

/// SwiftShader's compile time doubles with each two-armed branch in a loop, and naga makes one of each.
#[test]
fn no_kernel_short_circuits() {
    for key in every_kind_of_kernel() {
        let source = key.source(&Shape::CPU);
        assert!(!source.wgsl().contains("&&") && !source.wgsl().contains("||"), "{}", key.file());
    }
}
