//! Every adapter gives the same bits, and these tests would notice if one did not.

use zraster::{Device, Options, RenderPath};

use super::accuracy::{self, EXACT, INPUTS, RESULTS};
use super::{evaluate, reproducible_device, shade};
use crate::common::{device, digest};
use crate::glsl::generator::{self, COLUMNS, Floats};
use crate::glsl::with_naga;

#[test]
fn every_function_gives_the_same_bits_on_every_adapter() {
    assert_eq!(digest(&RESULTS.concat()), 0xe57ffab639869a48);
}

#[test]
fn a_compute_shader_has_the_bits_of_a_fragment_shader() {
    let expressions = ["a * b + c", "sin(a)", "pow(a, b)", "a / b"];
    let stores =
        String::from_iter(expressions.map(|one| format!("results[at] = bitcast<u32>({one}); at += count;")));
    let shader = crate::compute::wgsl(&format!(
        "@group(0) @binding(0) var<storage, read_write> results: array<u32>;
        @group(0) @binding(1) var<storage> inputs: array<u32>;
        @compute @workgroup_size(1) fn main(@builtin(global_invocation_id) id: vec3u) {{
            let count = arrayLength(&inputs) / 3;
            var at = id.x;
            let v = bitcast<vec3f>(vec3(inputs[3 * at], inputs[3 * at + 1], inputs[3 * at + 2]));
            let a = v.x; let b = v.y; let c = v.z;
            {stores}
        }}"
    ));
    let inputs = &INPUTS[INPUTS.len() - 4096..];
    let found =
        crate::compute::run(&reproducible_device(), &shader, expressions.len() * inputs.len(), |cmd, _| {
            cmd.bind_buffer(0, 1, &device().create_buffer(inputs)?)?;
            cmd.dispatch([inputs.len() as u32, 1, 1])
        });
    assert!(found.unwrap() == evaluate(&reproducible_device(), "", &expressions, inputs).concat());
}

/// Through naga, whose output does not change with the version of glslang that is installed.
fn generated_programs(device: &Device, seeds: std::ops::Range<u64>) -> u64 {
    let extent = [COLUMNS, (seeds.end - seeds.start) as u32];
    let shader = with_naga(&generator::shader(seeds, Floats::Any)).unwrap();
    digest(shade(device, extent, &shader).unwrap().words())
}

#[test]
fn generated_programs_with_floats_give_the_same_bits_on_every_adapter() {
    let gpu_path = device().with_options(Options::new().reproducible(true).render_path(RenderPath::Gpu));
    assert_eq!(
        [generated_programs(&reproducible_device(), 0..3), generated_programs(&gpu_path, 3..6)],
        [0x6af6e86daca771f2, 0x7ad695e4009709b8]
    );
}

/// Run it on two adapters, and compare what they print.
#[test]
#[ignore = "prints digests of many programs, for comparing adapters"]
fn print_digests_of_many_generated_programs() {
    for first in (6..106).step_by(5) {
        println!("digest {first}: {:016x}", generated_programs(&reproducible_device(), first..first + 5));
    }
}

#[test]
fn a_fused_multiply_add_or_the_adapters_own_sine_would_be_noticed() {
    let fused: Vec<u32> = INPUTS.iter().map(|&[a, b, c]| a.mul_add(b, c).to_bits()).collect();
    let ordinary = INPUTS.len() - 4096..;
    assert_eq!(EXACT[0].0, "a * b + c");
    assert_ne!(digest(&fused[ordinary.clone()]), digest(&RESULTS[0][ordinary.clone()]));

    let sine = accuracy::expressions().iter().position(|&name| name == "sin(a)").unwrap();
    let adapters_own = evaluate(device(), "", &["sin(a)"], &INPUTS).remove(0);
    assert_ne!(digest(&adapters_own[ordinary.clone()]), digest(&RESULTS[sine][ordinary]));
}

#[test]
fn the_adapter_meets_the_assumptions_and_gives_the_usual_digest() {
    let report = zraster::reproducible::check(device()).unwrap();
    assert!(report.holds(), "{report}");
    assert_eq!(report.digest, 0x31b74df8ab97764f);
}
