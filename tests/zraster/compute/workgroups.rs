//! Workgroups: their numbers, their memory and their barriers.

use zraster::{ComputeShaderInfo, Error, Fault, ShaderModule};

use super::{run, wgsl};
use crate::common::*;

#[test]
fn each_invocation_has_vulkans_numbers_from_the_base_on() {
    let shader = wgsl(
        "@group(0) @binding(0) var<storage, read_write> out: array<vec4u>;
        fn digits(v: vec3u) -> u32 { return dot(v, vec3u(10000, 100, 1)); }
        @compute @workgroup_size(2, 1, 3) fn main(
            @builtin(local_invocation_index) index: u32, @builtin(local_invocation_id) local: vec3u,
            @builtin(workgroup_id) group: vec3u, @builtin(global_invocation_id) global: vec3u,
            @builtin(num_workgroups) counts: vec3u,
        ) {
            out[(group.y - 7) * 6 + index] = vec4u(digits(local), digits(group), digits(global), digits(counts));
        }",
    );
    let digits = |x: u32, y: u32, z: u32| 10_000 * x + 100 * y + z;
    let expected = combinations!(y in 7..9, z in 0..3, x in 0..2)
        .into_iter()
        .flat_map(|(y, z, x)| [digits(x, 0, z), digits(5, y, 9), digits(10 + x, y, 27 + z), digits(1, 2, 1)]);
    let found = run(device(), &shader, 48, |cmd, _| cmd.dispatch_base([5, 7, 9], [1, 2, 1]));
    assert_eq!(found.unwrap(), Vec::from_iter(expected));
}

#[test]
fn workgroup_memory_starts_as_zeros_and_barriers_order_a_sum_in_it() {
    let source = "
        override SIZE: u32 = 1;
        @group(0) @binding(0) var<storage, read_write> sums: array<u32>;
        var<workgroup> parts: array<u32, SIZE>;
        @compute @workgroup_size(SIZE)
        fn main(@builtin(local_invocation_index) i: u32, @builtin(global_invocation_id) id: vec3u) {
            parts[i] += id.x;
            for (var half = SIZE / 2; half > 0; half /= 2) {
                workgroupBarrier();
                if i < half { parts[i] += parts[i + half]; }
            }
            let sum = workgroupUniformLoad(&parts[0]);
            if i == SIZE - 1 { sums[id.x / SIZE] = sum; }
        }";
    let module = ShaderModule::from_wgsl("sum.wgsl", source).unwrap();
    let shader = module.compute_shader(&ComputeShaderInfo::new().constant("SIZE", 128.0)).unwrap();
    assert_eq!(shader.workgroup_size(), [128, 1, 1]);
    let expected = Vec::from_iter((0..20).map(|group| (128 * group..128 * (group + 1)).sum::<u32>()));
    assert_eq!(run(device(), &shader, 20, |cmd, _| cmd.dispatch([20, 1, 1])).unwrap(), expected);
}

#[test]
fn an_indirect_dispatch_reads_what_the_one_before_it_wrote() {
    let shader = wgsl(
        "@group(0) @binding(0) var<storage, read_write> words: array<atomic<u32>>;
        @compute @workgroup_size(1) fn main() { atomicAdd(&words[1], 1); }",
    );
    let found = run(device(), &shader, 4, |cmd, words| {
        cmd.update_buffer(words, &[0_u32, 1, 2, 1])?;
        cmd.dispatch([4, 0, 4])?;
        // Each dispatch adds twice the count that it reads.
        (0..3).try_for_each(|_| cmd.dispatch_indirect(words.slice(4..)))
    });
    assert_eq!(found.unwrap(), [0, 27, 2, 1]);
}

#[test]
fn an_endless_loop_is_a_fault() {
    let shader = wgsl(
        "@group(0) @binding(0) var<storage, read_write> words: array<u32>;
        @compute @workgroup_size(1) fn main() { while words[0] == 0 { words[1]++; } }",
    );
    let found = run(device(), &shader, 2, |cmd, _| cmd.dispatch([1; 3]));
    // llvmpipe before Mesa 25 ends the loop first, which is a fault of its own.
    assert!(matches!(found, Err(Error::Fault(Fault::RunawayLoop | Fault::DriverLoopCap))), "{found:?}");
}
