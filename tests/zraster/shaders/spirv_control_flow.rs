//! Branches, phis and calls in SPIR-V. Each pixel takes its own path.

use zraster::ShaderStage::Fragment;
use zraster::{ShaderError, ShaderModule};

use super::assembly::{Assembly, assemble, store_color};
use super::canvas::{Canvas, spirv};

fn expect(assembly: &Assembly, expected: impl Fn(u32, u32) -> [u32; 4]) {
    Canvas::new(&assembly.shader(), |_| ()).expect(|x, y| expected(x as u32, y as u32).map(|n| n as f32));
}

#[test]
fn a_branch_from_nested_switches_leaves_or_continues_the_loop_around_them() {
    let body = format!(
        "OpBranch %header
        %header = OpLabel
        %i = OpPhi %uint %0u %start %next %continue
        %sum = OpPhi %uint %0u %start %carried %continue
        OpLoopMerge %done %continue None  OpBranch %outer
        %outer = OpLabel  %to_x = OpISub %uint %x %i
        OpSelectionMerge %after_outer None  OpSwitch %to_x %after_outer 0 %inner 1 %again_early 7 %give_up
        %again_early = OpLabel  OpBranch %continue
        %give_up = OpLabel  OpBranch %done
        %inner = OpLabel  %doubled = OpIMul %uint %sum %2u
        OpSelectionMerge %after_inner None  OpSwitch %y %after_inner 1 %leave 2 %skip
        %leave = OpLabel  OpBranch %done
        %skip = OpLabel  OpBranch %continue
        %after_inner = OpLabel  OpBranch %after_outer
        %after_outer = OpLabel  %more = OpIAdd %uint %sum %10u  OpBranch %continue
        %continue = OpLabel
        %carried = OpPhi %uint %more %after_outer %doubled %skip %sum %again_early
        %next = OpIAdd %uint %i %1u  %again = OpULessThan %bool %next %6u
        OpBranchConditional %again %header %done
        %done = OpLabel
        %result = OpPhi %uint %doubled %leave %carried %continue %100u %give_up
        {}",
        store_color(["%result", "%i", "%sum", "%0u"])
    );
    expect(&Assembly { body: &body, ..Assembly::default() }, |x, y| {
        let (mut i, mut sum) = (0, 0);
        loop {
            let carried = match (x.wrapping_sub(i), y) {
                (7, _) => return [100, i, sum, 0],
                (0, 1) => return [2 * sum, i, sum, 0],
                (0, 2) => 2 * sum,
                (1, _) => sum,
                _ => sum + 10,
            };
            if i == 5 {
                return [carried, i, sum, 0];
            }
            (i, sum) = (i + 1, carried);
        }
    });
}

#[test]
fn cases_fall_through_in_any_order_and_the_default_among_them() {
    let code = "void main() {
        int x = int(gl_FragCoord.x), y = int(gl_FragCoord.y), a = 0, b = 0, c = 0;
        switch (x) { case 5: a += 1; default: a += 10; case 0: case 3: a += 100; break; case 1: a += 1000; }
        switch (x - 4) { default: b += 1; if (y == 2) break; case -1: b += 10; case -4: b += 100; }
        for (int i = 0; i < 3; i++) {
            switch (x + i) { case 4: if (y < 3) continue; case 2: c += 1; default: c *= 2; case 6: c += 5; }
            c += 1;
        }
        color = vec4(a, b, c, 0);
    }";
    for options in [&[][..], &["-Os"]] {
        Canvas::new(&spirv(Fragment, code, options).unwrap().fragment().unwrap(), |_| ()).expect(|x, y| {
            let a = [100, 1000, 110, 100, 110, 111, 110, 110][x as usize];
            let b = match (x as u32, y as u32) {
                (0, _) => 100,
                (3, _) => 110,
                (_, 2) => 1,
                _ => 111,
            };
            let c = (0..3).fold(0, |c, i| match x as u32 + i {
                4 if y < 3.0 => c,
                4 | 2 => (c + 1) * 2 + 6,
                6 => c + 6,
                _ => c * 2 + 6,
            });
            [a, b, c, 0].map(|n| n as f32)
        });
    }
}

#[test]
fn the_phis_of_a_block_all_change_at_once_and_outlive_their_loop() {
    let body = format!(
        "OpBranch %loop
        %loop = OpLabel
        %a = OpPhi %uint %x %start %b %loop
        %b = OpPhi %uint %100u %start %a %loop
        %i = OpPhi %uint %0u %start %next %loop
        %next = OpIAdd %uint %i %1u  %stop = OpUGreaterThanEqual %bool %i %y
        OpLoopMerge %done %loop None  OpBranchConditional %stop %done %loop
        %done = OpLabel
        {}",
        store_color(["%a", "%b", "%i", "%next"])
    );
    let expected = |x, y: u32| if y.is_multiple_of(2) { [x, 100, y, y + 1] } else { [100, x, y, y + 1] };
    expect(&Assembly { body: &body, ..Assembly::default() }, expected);
}

#[test]
fn a_load_keeps_its_value_and_an_initializer_runs_at_each_call() {
    let assembly = Assembly {
        declarations: "%private = OpTypePointer Private %uint  %shared = OpVariable %private Private %7u
            %local = OpTypePointer Function %uint  %takes_pointer = OpTypeFunction %uint %private",
        body: &format!(
            "%before = OpLoad %uint %shared
            %first = OpFunctionCall %uint %bump %shared  %second = OpFunctionCall %uint %bump %shared
            %after = OpLoad %uint %shared
            {}",
            store_color(["%before", "%first", "%second", "%after"])
        ),
        functions: "%bump = OpFunction %uint None %takes_pointer  %target = OpFunctionParameter %private
            %entry = OpLabel  %own = OpVariable %local Function %3u
            %old = OpLoad %uint %own  OpStore %own %100u
            %given = OpLoad %uint %target  %total = OpIAdd %uint %given %old  OpStore %target %total
            OpReturnValue %given  OpFunctionEnd",
        ..Assembly::default()
    };
    expect(&assembly, |_, _| [7, 7, 10, 13]);
}

#[test]
fn a_long_chain_of_operations_is_not_too_deep() {
    let chain: String = (1..=1000).map(|n| format!("%v{n} = OpIAdd %uint %v{} %y\n", n - 1)).collect();
    let body = format!("%v0 = OpCopyObject %uint %x\n{chain}{}", store_color(["%v1000"; 4]));
    expect(&Assembly { body: &body, ..Assembly::default() }, |x, y| [x + 1000 * y; 4]);
}

#[test]
fn broken_structure_is_refused_even_in_a_function_that_nothing_calls() {
    let unused = |blocks| format!("%unused = OpFunction %void None %procedure {blocks} OpFunctionEnd");
    for (body, functions, words) in [
        ("", unused("%a = OpLabel OpBranch %start"), "not in its function"),
        ("", unused("%a = OpLabel OpReturn OpReturn"), "a block must end"),
        ("", unused("%a = OpLabel %x = OpUndef %uint OpReturn"), "defined twice"),
        ("", unused("%a = OpLabel %b = OpFunctionCall %void %nothing OpReturn"), "is not defined"),
        ("%a = OpFunctionCall %void %main", String::new(), "calls itself"),
        ("OpBranch %a %a = OpLabel OpBranch %start %b = OpLabel", String::new(), "structured control flow"),
        ("%a = OpIAdd %float %x %y", String::new(), "do not fit"),
    ] {
        let binary = assemble(&Assembly { body, functions: &functions, ..Assembly::default() }.text(), false);
        match ShaderModule::from_spirv("broken.spv", &binary).and_then(|module| module.fragment()) {
            Err(ShaderError::Invalid { message, .. }) if message.contains(words) => {}
            other => panic!("expected `{words}`, not {other:?}"),
        }
    }
}
