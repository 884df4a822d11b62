//! Checks of every kernel that need no device: it translates to each of naga's back ends, and agrees
//! with the host on layouts and numbers.

use std::collections::BTreeSet;

use naga::valid::{Capabilities, ModuleInfo, ValidationFlags, Validator};

use super::compile::build_module;
use super::interpreter;
use super::key::*;
use super::layout;
use super::shape::Shape;
use crate::compose::Source;
use crate::shader::{Memory, ResourceKind};
use crate::{Format, RenderPath, SampleCount};

/// Those that the path of `shape` can use.
fn every_kind_of_kernel(shape: &Shape) -> Vec<KernelKey> {
    let depth = |format, negative| Some(DepthKind { format, negative });
    let fragment = |pixel_pass, color, depth: Option<DepthKind>, explain| {
        let [_, shader] = UserShader::examples();
        KernelKey::Fragment(FragmentKey {
            pixel_pass,
            shader: Some(shader),
            input_words: vec![4],
            colors: vec![Some(color)],
            depth,
            stencil: depth.is_some(),
            output: OutputKey { alpha_to_coverage: explain, ..Default::default() },
            shades_samples: explain,
            query: true,
            explain,
        })
    };
    let (stencil, blended) = (depth(Format::D24UnormS8Uint, false), Blending::BySourceAlpha);
    let ordered = if shape.is_gpu() { PixelPass::OrderedTiles } else { PixelPass::OrderedBlocks };
    let mut keys = vec![
        KernelKey::Visibility { depth: stencil, stencil: true, color: true },
        KernelKey::Visibility { depth: depth(Format::D32Sfloat, true), stencil: false, color: false },
        fragment(PixelPass::Visibility { writes_color: true }, Format::R8G8B8A8Unorm, None, false),
        fragment(ordered(blended), Format::B8G8R8A8Srgb, stencil, false),
    ];
    if shape.path == RenderPath::General {
        let KernelKey::Fragment(whole) =
            fragment(PixelPass::GeneralInStages, Format::B8G8R8A8Srgb, stencil, false)
        else {
            panic!("no fragment kernel")
        };
        let (shade, merge) = whole.into_stages();
        keys = vec![KernelKey::Find, KernelKey::Fragment(shade), KernelKey::Merge(merge)];
        keys.push(KernelKey::Interpreter { restarts: true });
        keys.push(fragment(PixelPass::General, Format::R16G16B16A16Sfloat, stencil, true));
    } else if !shape.is_gpu() {
        keys.push(fragment(PixelPass::OrderedFragments(blended), Format::R16G16B16A16Sfloat, stencil, false));
    }
    keys.extend((0..3).map(|phase| KernelKey::RestartScan { phase, corners: 3 }));
    keys.extend(ScheduleKey::examples(shape).into_iter().map(KernelKey::Schedule));
    keys.extend(VertexKey::examples().into_iter().map(KernelKey::Vertex));
    keys.extend(SetupKey::examples().into_iter().map(KernelKey::Setup));
    keys.push(compute_kernel());
    keys.extend(TransferKey::examples().into_iter().map(KernelKey::Transfer));
    keys
}

fn compute_kernel() -> KernelKey {
    const SHADER: &str = "
        @group(0) @binding(0) var<storage, read_write> out: array<f32>;
        var<workgroup> shared_values: array<f32, 8>;
        @compute @workgroup_size(8) fn main(@builtin(local_invocation_index) index: u32) {
            shared_values[index] = sin(out[index]);
            workgroupBarrier();
            out[index] = shared_values[7 - index];
        }";
    let module = crate::ShaderModule::from_wgsl("shader.wgsl", SHADER).unwrap();
    KernelKey::Compute(UserShader::example(module.compute().unwrap().0, false))
}

fn validate(module: &naga::Module, source: &Source) -> ModuleInfo {
    let mut validator = Validator::new(ValidationFlags::all(), Capabilities::empty());
    validator.validate(module).unwrap_or_else(|error| {
        let offset =
            error.spans().last().and_then(|(span, _)| span.to_range()).map_or(0, |range| range.start);
        panic!("{}: {error:?}", source.compose().unwrap().place_of(offset))
    })
}

/// With a slot for each binding and with bounds checks, as wgpu asks for it on Metal.
fn to_msl(name: &str, module: &naga::Module, info: &ModuleInfo, lang_version: (u8, u8)) -> String {
    use naga::back::msl;
    use naga::proc::{BoundsCheckPolicies, BoundsCheckPolicy};
    let bound = module.global_variables.iter().filter_map(|(_, global)| Some((global.binding?, global.ty)));
    let slots = bound.zip(1..).map(|((binding, ty), slot)| {
        let mut target = msl::BindTarget { mutable: true, ..Default::default() };
        match module.types[ty].inner {
            naga::TypeInner::Image { .. } => target.texture = Some(slot),
            naga::TypeInner::Sampler { .. } => target.sampler = Some(msl::BindSamplerTarget::Resource(slot)),
            // A binding array lies in an argument buffer.
            _ => target.buffer = Some(slot),
        }
        (binding, target)
    });
    let resources =
        msl::EntryPointResources { resources: slots.collect(), sizes_buffer: Some(0), ..Default::default() };
    let (index, binding_array) = (BoundsCheckPolicy::Restrict, BoundsCheckPolicy::Unchecked);
    let options = msl::Options {
        lang_version,
        per_entry_point_map: [(module.entry_points[0].name.clone(), resources)].into(),
        fake_missing_bindings: false,
        bounds_check_policies: BoundsCheckPolicies { index, buffer: index, image_load: index, binding_array },
        ..Default::default()
    };
    let (text, translated) = msl::write_string(module, info, &options, &Default::default()).expect(name);
    assert!(
        translated.entry_point_names.iter().all(Result::is_ok),
        "{name}: {:?}",
        translated.entry_point_names
    );
    text
}

#[test]
fn every_kernel_needs_no_capability_and_translates_to_spirv_msl_and_hlsl() {
    use naga::back::{hlsl, spv};
    let shapes = [
        Shape { old_llvmpipe: true, ..Shape::CPU },
        Shape { reproducible: true, ..Shape::GENERAL.with_samples(SampleCount::Four) },
        Shape::GPU.with_samples(SampleCount::Four),
        Shape { reproducible: true, ..Shape::GPU },
    ];
    for shape in shapes {
        for mut key in every_kind_of_kernel(&shape) {
            if let (KernelKey::Fragment(key), true) = (&mut key, shape.reproducible) {
                key.shader = key.shader.take().map(|user| UserShader::example(user.shader, true));
            }
            let name = key.file(&shape);
            let module =
                build_module(&key, &key.own_shape(shape)).unwrap_or_else(|error| panic!("{name}: {error}"));
            let info = validate(&module, &key.source(&key.own_shape(shape)));
            assert!(workgroup_bytes(&module) <= layout::WORKGROUP_BYTES, "{name}");
            spv::write_vec(&module, &info, &Default::default(), None).expect(name);
            to_msl(name, &module, &info, (2, 3));

            let (mut text, options, pipeline) = (
                String::new(),
                hlsl::Options { special_constants_binding: Some(Default::default()), ..Default::default() },
                Default::default(),
            );
            let translated =
                hlsl::Writer::new(&mut text, &options, &pipeline).write(&module, &info, None).expect(name);
            assert!(translated.entry_point_names.iter().all(Result::is_ok), "{name} in HLSL");
            // On Direct3D 12, naga gives this built-in its value only within the entry point itself. A dispatch's
            // kernel reads it there, and no other may.
            assert!(
                matches!(key, KernelKey::Compute(_))
                    || !text.contains("_NagaConstants.other") && !reads_num_workgroups(&module),
                "{name} in HLSL"
            );
        }
    }
}

#[test]
fn kernels_with_binding_arrays_and_subgroups_translate_to_spirv_msl_and_hlsl() {
    use naga::back::{hlsl, spv};
    let capabilities = Capabilities::SUBGROUP
        | Capabilities::TEXTURE_AND_SAMPLER_BINDING_ARRAY
        | Capabilities::TEXTURE_AND_SAMPLER_BINDING_ARRAY_NON_UNIFORM_INDEXING;
    let (shade, any) = (PixelPass::Visibility { writes_color: true }, Blending::Any);
    for (shape, pixel_pass, reproducible) in [
        (Shape::CPU, PixelPass::OrderedSubgroups(any), false),
        (Shape::CPU, PixelPass::OrderedSubgroups(any), true),
        (Shape::CPU, PixelPass::OrderedBlocks(any), false),
        (Shape::GENERAL, PixelPass::General, false),
        (Shape::GPU, shade, false),
        (Shape::GPU, PixelPass::OrderedTiles(any), true),
    ] {
        let mut keys = every_kind_of_kernel(&shape);
        let Some(KernelKey::Fragment(mut key)) =
            keys.drain(..).find(|key| matches!(key, KernelKey::Fragment(_)))
        else {
            panic!("no fragment kernel")
        };
        let mut user = UserShader::example(key.shader.unwrap().shader, reproducible);
        let is_texture = |kind: &ResourceKind| matches!(kind, ResourceKind::Texture { .. });
        let resources = user.shader.interface().resources.iter();
        user.memory = resources
            .map(|resource| if is_texture(&resource.kind) { Memory::InArray } else { Memory::AsDeclared })
            .collect();
        (key.shader, key.pixel_pass) = (Some(user), pixel_pass);
        let key = KernelKey::Fragment(key);
        let (name, shape) = (key.file(&shape), key.own_shape(Shape { reproducible, ..shape }));
        let module = build_module(&key, &shape).expect(name);
        let info = Validator::new(ValidationFlags::all(), capabilities)
            .subgroup_stages(naga::valid::ShaderStages::COMPUTE)
            .subgroup_operations(naga::valid::SubgroupOperationSet::all())
            .validate(&module)
            .expect(name);
        spv::write_vec(&module, &info, &spv::Options { lang_version: (1, 3), ..Default::default() }, None)
            .expect(name);
        // wgpu offers binding arrays from this version on.
        let text = to_msl(name, &module, &info, (3, 0));
        assert!(text.contains("NagaArgumentBufferWrapper<metal::texture2d"), "{name} in MSL");
        let (mut text, options, pipeline) = (String::new(), Default::default(), Default::default());
        hlsl::Writer::new(&mut text, &options, &pipeline).write(&module, &info, None).expect(name);
        assert!(text.contains("NonUniformResourceIndex"), "{name} in HLSL");
    }
}

#[test]
fn every_form_of_setup_and_binning_can_be_interpreted() {
    let flags = |bits: u32| [1, 2, 4, 8].map(|bit| bits & bit != 0);
    let setups = (0..16).map(flags).map(|[filled, reads_outputs, restarts, explain]| {
        KernelKey::Setup(SetupKey { general: false, filled, reads_outputs, restarts, explain })
    });
    let shape = Shape { interprets: true, ..Shape::GENERAL };
    let keys = setups.chain(ScheduleKey::examples(&shape).into_iter().map(KernelKey::Schedule));
    let interpreted = Vec::from_iter(keys.filter(|key| key.own_shape(shape).interprets));
    assert_eq!(interpreted.len(), 16 + 5);
    for key in interpreted {
        interpreter::translate(key.file(&shape), &build_module(&key, &key.own_shape(shape)).unwrap())
            .unwrap();
    }
}

fn workgroup_bytes(module: &naga::Module) -> u32 {
    let shared =
        module.global_variables.iter().filter(|(_, global)| global.space == naga::AddressSpace::WorkGroup);
    shared.map(|(_, global)| module.types[global.ty].inner.size(module.to_ctx()).next_multiple_of(16)).sum()
}

fn reads_num_workgroups(module: &naga::Module) -> bool {
    let wanted = Some(naga::Binding::BuiltIn(naga::BuiltIn::NumWorkGroups));
    module.entry_points[0].function.arguments.iter().any(|argument| match &module.types[argument.ty].inner {
        naga::TypeInner::Struct { members, .. } => members.iter().any(|member| member.binding == wanted),
        _ => argument.binding == wanted,
    })
}

/// Two invocations may raise one fault, and a third read it, all within a dispatch.
#[test]
fn fault_flags_are_atomic_and_the_header_is_as_long_as_the_host_thinks() {
    let module = Source::new("memory/scratch").compose().unwrap().parse().unwrap();
    let (_, scratch) = module.types.iter().find(|(_, ty)| ty.name.as_deref() == Some("Scratch")).unwrap();
    let naga::TypeInner::Struct { members, .. } = &scratch.inner else { panic!("Scratch is no struct") };
    let naga::TypeInner::Array { base, .. } = module.types[members[0].ty].inner else { panic!("no array") };
    assert_eq!(members.last().unwrap().offset, 4 * layout::HEADER_WORDS);
    assert_eq!(module.types[base].inner, naga::TypeInner::Atomic(naga::Scalar::U32));
}

#[test]
fn shared_structs_and_constants_are_the_same_in_rust_and_wgsl() {
    let mut checked = BTreeSet::new();
    // A kernel drops the declarations that it does not use, but a file that is the root keeps its own.
    let roots =
        ["memory/draw_entry", "memory/draw_table", "memory/scratch", "memory/srgb_tables"].map(Source::new);
    let shaped = ["schedule/dispatch_sizes", "gpu/tile"].map(|file| {
        let mut source = Source::new(file);
        Shape::GPU.declare(source.flag("DEPTH", false));
        source
    });
    let mut facts = Source::new("sampling/image_facts");
    facts.count("IMAGE_FACTS_BINDING", 0).count("IMAGE_ACCESS", 0).count("IMAGE_ACCESSES", 1);
    facts.flag("IS_VOLUME", false);
    let roots = roots.into_iter().chain(shaped).chain([facts]);
    let of_path = |shape: Shape| every_kind_of_kernel(&shape).into_iter().map(move |key| key.source(&shape));
    for source in [Shape::GENERAL, Shape::CPU, Shape::GPU].into_iter().flat_map(of_path).chain(roots) {
        let module = source.compose().unwrap().parse().unwrap();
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
        for (name, value) in layout::constants() {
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
    let names =
        layout::layouts().into_iter().map(|layout| layout.0).chain(layout::constants().map(|pair| pair.0));
    assert_eq!(Vec::from_iter(names.filter(|name| !checked.contains(name))), [""; 0], "not found in WGSL");
}
