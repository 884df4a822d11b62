//! Linking against a mock kernel. What linked shaders compute is tested through the public API.

use std::fs;
use std::process::Command;

use naga::valid::{Capabilities, ValidationFlags, Validator};
use naga::{Expression, Function, Handle, MathFunction, Module, Statement};

use super::{Linkage, Memory, Route, link};
use crate::shader::{
    Derivatives, ImageAccess, NumericType, Operations, ResourceKind, Shader, ShaderModule, TextureDimension,
    walk,
};

/// Links, and requires plain WebGPU compute from which naga writes valid SPIR-V.
pub(in crate::shader) fn link_and_validate(shader: &Shader) -> Module {
    link_with(shader, true, Vec::new())
}

fn link_with(shader: &Shader, uses_lod: bool, memory: Vec<Memory>) -> Module {
    let parse = |source| naga::front::wgsl::parse_str(source).unwrap();
    let route = |access: &ImageAccess| {
        let is_plain = matches!(
            shader.interface().resources[access.image].kind,
            ResourceKind::Texture {
                dimension: TextureDimension::D2,
                kind: NumericType::Float,
                multisampled: false,
                ..
            }
        );
        let is_ours = !is_plain || access.operations.intersects(Operations::COMPARE | Operations::QUERY_LOD);
        Route {
            uses_lod,
            is_tame: false,
            routines: is_ours.then(|| parse(include_str!("mock_routines.wgsl"))),
        }
    };
    let linkage = Linkage { memory, routes: shader.interface().image_accesses.iter().map(route).collect() };
    let mut linked = link(parse(include_str!("mock_kernel.wgsl")), shader, &linkage).unwrap();
    naga::compact::compact(&mut linked, naga::compact::KeepUnused::No);
    let info = Validator::new(ValidationFlags::all(), Capabilities::empty()).validate(&linked).unwrap();
    let words = naga::back::spv::write_vec(&linked, &info, &Default::default(), None).unwrap();
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, bytemuck::cast_slice(&words)).unwrap();
    let verdict = Command::new("spirv-val").args(["--target-env", "vulkan1.1"]).arg(file.path()).output();
    let verdict = verdict.expect("spirv-val is not installed; it is in the package spirv-tools");
    assert!(verdict.status.success(), "{}", String::from_utf8_lossy(&verdict.stderr));
    linked
}

fn fragment(source: &str) -> Shader {
    ShaderModule::from_wgsl("test.wgsl", source).unwrap().fragment().unwrap()
}

fn calls_to(module: &Module, name: &str) -> usize {
    let is_named = |callee: Handle<Function>| module.functions[callee].name.as_deref() == Some(name);
    let statements = walk::functions(module).flat_map(walk::statements);
    statements
        .filter(|v| matches!(*v.statement, Statement::Call { function, .. } if is_named(function)))
        .count()
}

#[test]
fn every_vertex_input_and_output_links() {
    let source = "enable clip_distances;
        struct Push { scale: mat3x2f, shifts: mat2x4f, count: i32 }
        var<immediate> push: Push;
        const TABLE = array(1.0, 2.0);
        override gain = 2.0;
        var<private> total = vec2(1.0, TABLE[1]);
        struct In { @location(3) b: vec2i, @builtin(instance_index) instance: u32 }
        struct Out {
            @builtin(position) position: vec4f,
            @builtin(clip_distances) clip: array<f32, 2>,
            @location(1) @interpolate(flat) id: u32,
        }
        @vertex fn main(@location(0) a: vec3f, in: In, @builtin(vertex_index) i: u32) -> Out {
            var start = vec2(1.0, 2.0);
            total += push.scale * a * gain + modf(start).fract;
            return Out(vec4(total, vec2f(in.b)) + push.shifts[i], array(TABLE[i], a.y), in.instance);
        }";
    let shader = ShaderModule::from_wgsl("test.wgsl", source).unwrap().vertex().unwrap();
    assert_eq!(shader.interface().push_constant_size, 32 + 32 + 4);
    assert_eq!(shader.interface().clip_distances, 2);
    assert_eq!(calls_to(&link_and_validate(&shader), "user_main"), 1);
}

#[test]
fn a_users_function_with_a_kernels_name_is_not_taken_for_the_kernels() {
    let linked = link_and_validate(&fragment(
        "var<private> shader_out: f32;
        fn shader_discard() { shader_out = 1.0; }
        fn run_shader() -> f32 { shader_discard(); return shader_out; }
        @fragment fn main() -> @location(0) f32 { return run_shader(); }",
    ));
    assert_eq!(calls_to(&linked, "shader_discard"), 0);
    assert_eq!(calls_to(&linked, "run_shader"), 1);
}

#[test]
fn every_write_to_storage_is_guarded_and_every_loop_is_watched() {
    let shader = fragment(
        "struct Data { count: atomic<u32>, values: array<f32> }
        @group(0) @binding(0) var<storage, read_write> data: Data;
        fn checked(x: f32) -> f32 { if x < 0.0 { discard; } return x; }
        @fragment fn main(@builtin(position) p: vec4f, @builtin(front_facing) front: bool) {
            var local = f32(front);
            for (var i = 0; i < 3; i += i32(checked(p.x))) { local += checked(p.y); }
            data.values[atomicAdd(&data.count, 1u)] = local;
            atomicStore(&data.count, 0u);
            while !atomicCompareExchangeWeak(&data.count, 0u, 1u).exchanged {}
        }",
    );
    let interface = shader.interface();
    assert!(interface.discards && interface.writes_memory && interface.has_loops);
    let linked = link_and_validate(&shader);
    assert_eq!(calls_to(&linked, "shader_may_write"), 4);
    assert_eq!(calls_to(&linked, "shader_loop_must_end"), 2);
    assert_eq!(calls_to(&linked, "shader_discard"), 1);
}

/// How many expressions of the function that runs on a quad are of some kind.
fn count_on_quad(module: &Module, is_counted: impl Fn(&Expression) -> bool) -> usize {
    let function = walk::functions(module).find(|f| f.name.as_deref() == Some("run_shader_on_quad")).unwrap();
    function.expressions.iter().filter(|(_, expression)| is_counted(expression)).count()
}

const TEXTURED: &str = "@group(0) @binding(0) var image: texture_2d<f32>;
    @group(0) @binding(1) var linear: sampler;";

#[test]
fn a_quad_runs_only_what_feeds_a_derivative() {
    let shader = fragment(&format!(
        "{TEXTURED}
        @fragment fn main(@location(0) v: vec4f) -> @location(0) vec4f {{
            var light = sin(v.z);
            for (var i = 0; i < 8; i++) {{ light += sin(light); }}
            let warp = textureSample(image, linear, v.xy).xy;
            let color = textureSample(image, linear, cos(warp));
            if sin(light) < 0.0 {{ return vec4(0.0); }}
            return color * light;
        }}"
    ));
    let linked = link_and_validate(&shader);
    let math =
        |wanted| count_on_quad(&linked, |e| matches!(*e, Expression::Math { fun, .. } if fun == wanted));
    assert_eq!([math(MathFunction::Sin), math(MathFunction::Cos)], [0, 4]);
    assert_eq!(count_on_quad(&linked, |e| matches!(e, Expression::ImageSample { .. })), 4);
    assert_eq!(calls_to(&linked, "shader_loop_must_end"), 1);
}

#[test]
fn each_call_is_a_site_and_one_in_a_loop_puts_the_whole_shader_in_step() {
    let shader = fragment(&format!(
        "{TEXTURED}
        fn inner(x: f32) -> f32 {{ return fwidth(x); }}
        fn outer(x: f32) -> f32 {{ return inner(x) + inner(2.0 * x); }}
        @fragment fn main(@location(0) v: vec4f) -> @location(0) vec4f {{
            var sum = dpdxCoarse(v) * outer(v.x) * outer(v.y) * inner(1.0);
            if v.w < 0.0 {{ discard; }}
            for (var i = 0; i < 2; i++) {{ sum += textureSampleBias(image, linear, v.xy, 1.0); }}
            return sum + textureGather(0, image, linear, v.xy);
        }}"
    ));
    let interface = shader.interface();
    assert_eq!(interface.derivative_sites, 1 + 5 + 1);
    assert_eq!(
        [true, false].map(|uses_lod| interface.derivatives([uses_lod])),
        [Derivatives::InStep, Derivatives::Recorded]
    );
    assert_eq!(calls_to(&link_with(&shader, true, Vec::new()), "user_main"), 0);
    assert_eq!(calls_to(&link_with(&shader, false, Vec::new()), "derivative_site"), 1 + 5);
}

#[test]
fn a_sample_whose_level_does_not_matter_takes_no_derivative() {
    let shader = fragment(&format!(
        "{TEXTURED}
        @fragment fn main(@location(0) v: vec2f) -> @location(0) vec4f {{ return textureSample(image, linear, v); }}"
    ));
    assert_eq!(calls_to(&link_with(&shader, false, Vec::new()), "quad_derivatives"), 0);
}

#[test]
fn a_function_is_copied_for_each_texture_that_it_is_passed() {
    let shader = fragment(
        "@group(2) @binding(7) var nearest: sampler;
        @group(0) @binding(5) var map: texture_depth_2d;
        @group(0) @binding(6) var other: texture_depth_2d;
        @group(0) @binding(1) var less: sampler_comparison;
        fn lit(t: texture_depth_2d, p: vec3f, s: sampler_comparison) -> f32 {
            return textureSampleCompareLevel(t, s, p.xy, p.z, vec2(1, -1));
        }
        @fragment fn main(@location(0) p: vec3f) -> @location(0) vec4f {
            let plain = textureSample(map, nearest, p.xy) + textureSampleLevel(map, nearest, p.xy, 0);
            let gathered = textureGatherCompare(map, less, p.xy, p.z) + textureGather(map, nearest, p.xy);
            return gathered * lit(map, p, less) * lit(other, p, less) * plain * textureLoad(map, vec2(0), 0);
        }",
    );
    let pairs = shader.interface().image_accesses.iter().map(|access| (access.image, access.sampler));
    assert_eq!(Vec::from_iter(pairs), [(1, None), (1, Some(0)), (1, Some(3)), (2, Some(0))]);
    let linked = link_and_validate(&shader);
    assert_eq!(
        ["image_1_sample_at_lod", "image_3_sample_at_lod"].map(|name| calls_to(&linked, name)),
        [1, 1]
    );
}

#[test]
fn a_block_that_is_read_at_constant_offsets_can_be_inlined() {
    let shader = fragment(
        "struct Block { tint: vec4f, turn: mat3x3f, gain: f32 }
        @group(0) @binding(0) var<uniform> fixed: Block;
        @group(0) @binding(1) var<uniform> indexed: array<vec4f, 4>;
        @fragment fn main(@builtin(position) p: vec4f) -> @location(0) vec4f {
            return fixed.tint * fixed.turn[1].x * indexed[u32(p.x)];
        }",
    );
    let [fixed, indexed] = &shader.interface().resources[..] else { panic!("two resources") };
    assert!(fixed.inlinable && !indexed.inlinable);
    assert_eq!((&fixed.kind, fixed.padded_size), (&ResourceKind::UniformBuffer { min_size: 68 }, 80));
    let linked = link_with(&shader, true, vec![Memory::Inlined, Memory::AsDeclared]);
    let bound =
        linked.global_variables.iter().filter_map(|(_, global)| global.binding.filter(|at| at.group == 1));
    assert_eq!(Vec::from_iter(bound.map(|at| at.binding)), [1]);
}
