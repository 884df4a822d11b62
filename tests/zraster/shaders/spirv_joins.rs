//! Branches that meet again before their construct's merge block.

use super::assembly::{Assembly, store_color};
use super::canvas::Canvas;

fn expect(body: &str, results: [&str; 4], expected: impl Fn(u32, u32) -> [u32; 4]) {
    let body = format!("{body}\n{}", store_color(results));
    let shader = Assembly { body: &body, ..Assembly::default() }.shader();
    // Mesa's own reader fails on some of these.
    Canvas::new(&shader, |_| ())
        .without_native()
        .expect(|x, y| expected(x as u32, y as u32).map(|n| n as f32));
}

#[test]
fn the_two_sides_of_a_selection_may_share_their_last_blocks() {
    let body = "%left = OpULessThan %bool %x %3u
        OpSelectionMerge %merge None  OpBranchConditional %left %yes %no
        %yes = OpLabel  OpBranch %join
        %no = OpLabel  %more = OpIAdd %uint %y %5u  OpBranch %join
        %join = OpLabel  %k = OpPhi %uint %2u %yes %more %no  %tenfold = OpIMul %uint %k %10u  OpBranch %merge
        %merge = OpLabel";
    expect(body, ["%k", "%tenfold", "%0u", "%0u"], |x, y| {
        let k = if x < 3 { 2 } else { y + 5 };
        [k, 10 * k, 0, 0]
    });
}

#[test]
fn joins_run_in_the_order_of_their_branches_and_may_be_skipped() {
    let body = "%left = OpULessThan %bool %x %4u  %top = OpULessThan %bool %y %4u  %same = OpIEqual %bool %x %y
        OpSelectionMerge %merge None  OpBranchConditional %left %test %first
        %test = OpLabel  OpBranchConditional %top %first %aside
        %last = OpLabel  %b = OpPhi %uint %7u %aside %sum %first  %product = OpIMul %uint %b %3u  OpBranch %merge
        %aside = OpLabel  OpBranch %last
        %first = OpLabel  %a = OpPhi %uint %1u %start %2u %test  %sum = OpIAdd %uint %a %10u
        OpBranchConditional %same %merge %last
        %merge = OpLabel  %result = OpPhi %uint %product %last %sum %first";
    expect(body, ["%result"; 4], |x, y| {
        let sum = if x < 4 { 12 } else { 11 };
        [if x < 4 && y >= 4 {
            21
        } else if x == y {
            sum
        } else {
            3 * sum
        }; 4]
    });
}

#[test]
fn a_join_in_a_loop_runs_only_in_the_rounds_that_reach_it_and_may_itself_be_a_loop() {
    let body = "OpBranch %header
        %header = OpLabel  %i = OpPhi %uint %0u %start %next %continue  %sum = OpPhi %uint %0u %start %carried %continue
        %early = OpULessThan %bool %i %x  %skips = OpIEqual %bool %i %y
        OpLoopMerge %done %continue None  OpBranchConditional %early %before %after
        %before = OpLabel  OpBranch %join
        %after = OpLabel  OpBranchConditional %skips %continue %join
        %join = OpLabel  %n = OpPhi %uint %1u %before %10u %after %doubled %join
        %doubled = OpIAdd %uint %n %n  %small = OpULessThan %bool %doubled %4u
        OpLoopMerge %joined %join None  OpBranchConditional %small %join %joined
        %joined = OpLabel  %more = OpIAdd %uint %sum %doubled  OpBranch %continue
        %continue = OpLabel  %carried = OpPhi %uint %more %joined %sum %after
        %next = OpIAdd %uint %i %1u  %again = OpULessThan %bool %next %6u  OpBranchConditional %again %header %done
        %done = OpLabel";
    expect(body, ["%carried"; 4], |x, y| {
        [(0..6).map(|i| if i < x { 4 } else { 20 * u32::from(i != y) }).sum(); 4]
    });
}
