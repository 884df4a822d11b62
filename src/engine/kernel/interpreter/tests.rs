//! The translation of control flow, on a model of the interpreter. tests/zraster/first_frames.rs runs the real one.

use super::op::Op;
use super::*;
use crate::engine::kernel::layout::PROGRAM_END;

fn translated(text: &str) -> Result<Vec<Texel>> {
    let text = format!("@group(0) @binding(3) var<storage, read_write> words: array<u32>; {text}");
    translate("test", &naga::front::wgsl::parse_str(&text).unwrap())
}

/// Runs a kernel on the words of scratch memory.
fn run<const COUNT: usize>(text: &str, mut words: [u32; COUNT]) -> [u32; COUNT] {
    let (program, mut registers, mut at) = (translated(text).unwrap(), [0xdead_u32; 64], 0);
    while at != PROGRAM_END {
        let texel = program[at as usize];
        let [a, b, c] = [1, 2, 3].map(|index| match texel[0] & (0x80 << index) {
            0 => texel[index],
            _ => registers[texel[index] as usize],
        });
        let is = |op: Op| texel[0] & 0xff == op as u32;
        at = if is(Op::Jump) && a == 0 { b } else { at + 1 };
        registers[texel[0] as usize >> 16] = match () {
            _ if is(Op::Add) => a.wrapping_add(b),
            _ if is(Op::Multiply) => a * b,
            _ if is(Op::Xor) => a ^ b,
            _ if is(Op::Equal) => (a == b).into(),
            _ if is(Op::Less) => (a < b).into(),
            _ if is(Op::Select) => [a, b][c as usize],
            _ if is(Op::LoadScratch) => words[a as usize],
            _ if is(Op::StoreScratch) => std::mem::replace(&mut words[a as usize], b),
            _ if is(Op::Jump) => 0xdead,
            _ => panic!("the model lacks {texel:?}"),
        };
    }
    words
}

const MAIN: &str = "@compute @workgroup_size(1) fn main()";

#[test]
fn variables_that_swap_in_a_loop_keep_both_values() {
    let text = format!(
        "{MAIN} {{ var pair = vec2(0u, 1u); var turns = vec3(1u, 2u, 3u);
         for (var round = 0u; round < words[0]; round++) {{ pair = vec2(pair.y, pair.x + pair.y); turns = turns.zxy; }}
         words[0] = pair.x; words[1] = turns.x; words[2] = turns.y; }}"
    );
    assert_eq!(run(&text, [10, 0, 0]), [55, 3, 1]);
    assert_eq!(run(&text, [0, 0, 0]), [0, 1, 2]);
}

#[test]
fn a_return_leaves_only_its_own_call_even_from_within_a_loop() {
    let text = format!(
        "fn root(square: u32) -> u32 {{
             for (var guess = 0u; guess < 9u; guess++) {{ if guess * guess == square {{ return guess; }} }}
             return 99u; }}
         {MAIN} {{ words[0] = root(words[0]) + 100u * root(words[1]); }}"
    );
    assert_eq!(run(&text, [49, 9])[0], 307);
    assert_eq!(run(&text, [50, 0])[0], 99);
}

#[test]
fn a_loop_sees_what_its_callees_store_through_pointers_and_to_globals() {
    let text = format!(
        "var<private> calls = 5u;
         fn double(value: ptr<function, u32>) {{ *value *= 2u; calls++; }}
         {MAIN} {{ var value = 1u; var round = 0u;
             loop {{ if round == 2u {{ continue; }} double(&value); continuing {{ round++; break if round == words[0]; }} }}
             words[0] = value; words[1] = calls; }}"
    );
    assert_eq!(run(&text, [4, 0]), [8, 8]);
}

#[test]
fn a_result_is_not_reused_past_the_branch_that_made_it_nor_a_load_past_a_store() {
    let text = format!(
        "{MAIN} {{ let a = words[0]; if a == 1u {{ words[1] = a * 7u; }}
             words[0] = a * 7u; words[2] = words[0] + vec3(10u, 20u, 30u)[a]; }}"
    );
    assert_eq!(run(&text, [2, 0, 0]), [14, 0, 44]);
    assert_eq!(run(&text, [1, 0, 0]), [7, 7, 27]);
}

#[test]
fn what_the_interpreter_lacks_is_named() {
    let error =
        translated(&format!("{MAIN} {{ words[0] = reverseBits(words[1]); }}")).unwrap_err().to_string();
    assert!(error.contains("test cannot be interpreted") && error.contains("ReverseBits"), "{error}");
}
