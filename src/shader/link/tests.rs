//! Linking against a mock kernel. What linked shaders compute is tested through the public API.

use std::fs;
use std::process::Command;

use naga::valid::{Capabilities, ValidationFlags, Validator};
use naga::{Function, Handle, Module, Statement};

use super::link;
use crate::shader::{Shader, ShaderModule, walk};

/// Links, and requires plain WebGPU compute from which naga writes valid SPIR-V.
pub(in crate::shader) fn link_and_validate(shader: &Shader) -> Module {
    let source =
        concat!(include_str!("mock_kernel.wgsl"), include_str!("../../../wgsl/rules/depth_sampling.wgsl"));
    let linked = link(naga::front::wgsl::parse_str(source).unwrap(), shader).unwrap();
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

#[test]
fn a_site_has_a_slot_for_each_call_path_or_32_in_a_loop() {
    let shader = fragment(
        "@group(0) @binding(0) var image: texture_cube<f32>;
        @group(0) @binding(1) var linear: sampler;
        fn inner(x: f32) -> f32 { return fwidth(x); }
        fn outer(x: f32) -> f32 { return inner(x) + inner(2.0 * x); }
        @fragment fn main(@location(0) v: vec4f) -> @location(0) vec4f {
            var sum = dpdxCoarse(v) * outer(v.x) * outer(v.y) * inner(v.z);
            if v.w < 0.0 { discard; }
            for (var i = 0; i < 2; i++) { sum += textureSampleBias(image, linear, v.xyz, 1.0); }
            return sum + textureGather(0, image, linear, v.xyz);
        }",
    );
    assert_eq!(shader.interface().derivative_sites, 3);
    assert_eq!(shader.interface().derivative_slots, 1 + 5 + 32);
    assert_eq!(calls_to(&link_and_validate(&shader), "quad_derivatives"), 3);
}

#[test]
fn depth_textures_need_no_derivatives_and_comparison_samplers_no_binding() {
    let shader = fragment(
        "@group(2) @binding(7) var nearest: sampler;
        @group(0) @binding(5) var map: texture_depth_2d;
        @group(0) @binding(1) var less: sampler_comparison;
        fn lit(t: texture_depth_2d, s: sampler_comparison, p: vec3f) -> f32 {
            return textureSampleCompare(t, s, p.xy, p.z, vec2(1, -1));
        }
        @fragment fn main(@location(0) p: vec3f) -> @location(0) vec4f {
            let plain = textureSample(map, nearest, p.xy) + textureSampleLevel(map, nearest, p.xy, 0);
            let gathered = textureGatherCompare(map, less, p.xy, p.z) + textureGather(map, nearest, p.xy);
            return gathered * lit(map, less, p) * plain * textureLoad(map, vec2(0), 0);
        }",
    );
    assert_eq!(shader.interface().derivative_sites, 0);
    let linked = link_and_validate(&shader);
    let bound = linked.global_variables.iter().filter_map(|(_, g)| Some((g.name.as_deref()?, g.binding?)));
    let bound: Vec<_> = bound.filter(|(_, at)| at.group == 1).map(|(name, at)| (name, at.binding)).collect();
    assert_eq!(bound, [("user_nearest", 2), ("user_map", 1)]);
}
