//! The sample mask, alpha to coverage and sample shading.

use zraster::{CommandEncoder, Format, Outcome, ShaderStage};

use super::draw_both_ways;
use crate::common::*;
use crate::shaders::canvas::spirv;

fn one_pixel() -> Target {
    Target::multisampled([1, 1], Format::R8G8B8A8Unorm, Format::D32SfloatS8Uint)
}

/// A bit for each sample that has both its depth and its colour written. None may have only one.
fn written_samples(target: &Target) -> u32 {
    let [colors, _] = target.words();
    let written: Vec<bool> = target.depths().iter().map(|depth| *depth != 1.0).collect();
    assert_eq!(colors.iter().map(|color| *color != 0).collect::<Vec<_>>(), written);
    written.iter().rev().fold(0, |mask, written| mask << 1 | u32::from(*written))
}

#[test]
fn the_sample_mask_keeps_only_its_samples() {
    for (target, samples) in [(one_pixel(), 0b1111), (Target::sized(1, 1), 1)] {
        for mask in [0, 0b0001, 0b0110, 0b1011, 0xffff_fff0, u32::MAX] {
            let setter = |cmd: &mut CommandEncoder| {
                cmd.set_sample_mask(mask);
                Ok(())
            };
            draw_both_ways(&target, ALWAYS, |info| info.sample_mask(mask), setter, &colored(&flat(0.5), RED));
            assert_eq!(written_samples(&target), mask & samples);
        }
    }
}

#[test]
fn alpha_to_coverage_keeps_the_nearest_share_of_samples() {
    let cases = [
        (-1.0, 0, 0),
        (0.0, 0, 0),
        (0.1, 0, 0),
        (0.2, 1, 0),
        (0.45, 2, 0),
        (0.55, 2, 1),
        (0.8, 3, 1),
        (1.0, 4, 1),
        (7.0, 4, 1),
    ];
    for (alpha, of_four, of_one) in cases {
        for (target, kept) in [(one_pixel(), of_four), (Target::sized(1, 1), of_one)] {
            let setter = |cmd: &mut CommandEncoder| {
                cmd.set_alpha_to_coverage_enable(true);
                Ok(())
            };
            let vertices = colored(&flat(0.5), [1.0, 0.0, 0.0, alpha]);
            draw_both_ways(&target, ALWAYS, |info| info.alpha_to_coverage_enable(true), setter, &vertices);
            assert_eq!(written_samples(&target), (1 << kept) - 1, "alpha {alpha}");
        }
    }
}

#[test]
fn sample_shading_takes_the_inputs_at_each_sample() {
    // Red is 200 times x within the pixel, and the samples lie at x = 0.375, 0.875, 0.125 and 0.625.
    let vertices = flat(0.5).map(|position| [position, [(position[0] + 1.0) * 100.0 / 255.0, 0.0, 0.0, 1.0]]);
    for (share, reds) in
        [(0.0, [100; 4]), (0.25, [100; 4]), (0.3, [75, 175, 25, 125]), (1.0, [75, 175, 25, 125])]
    {
        let setter = |cmd: &mut CommandEncoder| {
            cmd.set_sample_shading_enable(true);
            cmd.set_min_sample_shading(share)
        };
        let target = one_pixel();
        draw_both_ways(
            &target,
            ALWAYS,
            |info| info.sample_shading_enable(true).min_sample_shading(share),
            setter,
            &vertices,
        );
        assert_eq!(target.words()[0], reds.map(|red| 0xff00_0000 | red), "{share}");
    }
}

#[test]
fn an_input_that_is_listed_but_never_read_still_asks_for_sample_shading() {
    for (declaration, mention, invocations) in [
        ("", "gl_SampleID;", 4),
        ("", "gl_SamplePosition;", 4),
        ("layout(location = 0) sample in vec4 tint;", "tint;", 4),
        ("layout(location = 0) in vec4 tint;", "tint;", 1),
    ] {
        let code = format!(
            "layout(binding = 0) buffer Log {{ uint count; }}; {declaration}
            void main() {{ {mention} atomicAdd(count, 1u); color = vec4(1.0); }}"
        );
        let fragment = spirv(ShaderStage::Fragment, &code, &[]).unwrap().fragment().unwrap();
        let log = device().create_buffer(&[0u32]).unwrap();
        one_pixel().render(|cmd| {
            cmd.bind_shaders(&pass_through().0, Some(&fragment)).unwrap();
            cmd.bind_buffer(0, 0, &log).unwrap();
            draw(cmd, &flat(0.5), [1.0; 4]);
        });
        assert_eq!(log.read::<u32>().unwrap(), [invocations], "{declaration} {mention}");
    }
}

#[test]
fn explain_follows_the_first_sample_that_the_mask_leaves() {
    let target = one_pixel();
    let commands = target.record(|cmd| {
        cmd.set_sample_mask(0b1100);
        draw(cmd, &flat(0.5), RED);
        cmd.set_alpha_to_coverage_enable(true);
        draw(cmd, &flat(0.25), [1.0, 0.0, 0.0, 0.5]);
        // This one covers only the first sample.
        draw(cmd, &quad([-1.0; 2], [0.0; 2], 0.25), RED);
    });
    let fragments = device().explain(&commands, &target.color, [0, 0]).unwrap().fragments;
    let seen: Vec<_> = fragments.iter().map(|fragment| (fragment.sample, fragment.outcome)).collect();
    assert_eq!(seen, [(2, Outcome::Passed), (2, Outcome::Discard), (0, Outcome::SampleMask)]);
}
