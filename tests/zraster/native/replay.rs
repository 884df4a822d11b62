//! The back end itself, against worked-out values.

use zraster::native::{self, Comparison, Features, Tolerance};
use zraster::{DepthClampRange, Format, LoadOp, Pixels, RenderingInfo, SampleCount, Viewport};

use super::{assert_unsupported, assert_valid, driver, has, replay};
use crate::common::{ADD, GREEN, RAMP, RED, Target, bind_defaults, device, draw, flat, unrestricted_device};

fn first_row(target: &Target, commands: &zraster::CommandBuffer) -> Vec<f32> {
    replay(commands).read(&target.depth).unwrap().depth().unwrap()[..8].to_vec()
}

#[test]
fn the_driver_is_among_the_listed_adapters() {
    let names: Vec<_> = native::adapters().unwrap().into_iter().map(|adapter| adapter.name).collect();
    assert!(names.contains(&driver().adapter().name), "{names:?}");
    assert_eq!(native::Device::on_adapter(&names[0].to_uppercase(), false).unwrap().adapter().name, names[0]);
    assert!(matches!(native::Device::on_adapter("no such adapter", false), Err(native::Error::NoDriver(_))));
}

#[test]
fn clip_is_the_inverse_of_clamp_until_it_is_given() {
    let clipped = [1.0, 1.0, 0.125, 0.375, 0.625, 0.875, 1.0, 1.0];
    let clamped = [0.0, 0.0, 0.125, 0.375, 0.625, 0.875, 1.0, 1.0];
    for (clamp, clip, expected) in
        [(false, None, clipped), (true, None, clamped), (true, Some(true), clipped)]
    {
        let target = Target::small();
        let commands = target.record(|cmd| {
            cmd.set_depth_clamp_enable(clamp);
            clip.inspect(|clip| cmd.set_depth_clip_enable(*clip));
            draw(cmd, &RAMP, RED);
        });
        let row = first_row(&target, &commands);
        assert!(row.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-5), "{clamp} {clip:?}: {row:?}");
    }
}

#[test]
fn a_replay_starts_from_the_images_contents_and_never_writes_them() {
    for format in driver().adapter().depth_formats.iter().copied() {
        let image = device().create_image(format, 5, 3).unwrap();
        let scale =
            if matches!(format, Format::D32Sfloat | Format::D32SfloatS8Uint) { 0x0400_0001 } else { 4001 };
        let sample =
            |index: u32| [index * scale, index + 200].into_iter().take(1 + usize::from(format.has_stencil()));
        let words = (0..15).flat_map(sample).collect();
        let pixels = Pixels::from_words(format, [5, 3], SampleCount::One, words).unwrap();
        image.write(&pixels).unwrap();
        let pass = |load| {
            let mut cmd = device().begin_commands();
            let stencil = if load == LoadOp::Load { LoadOp::Load } else { LoadOp::Clear(0) };
            cmd.begin_rendering(&RenderingInfo::new().depth_stencil(&image, load, stencil)).unwrap();
            cmd.end_rendering().unwrap();
            replay(&cmd.end().unwrap()).read(&image).unwrap()
        };
        assert_eq!(pass(LoadOp::Load).words(), pixels.words(), "{format:?}");
        assert_eq!(pass(LoadOp::Clear(1.0)).depth().unwrap(), [1.0; 15], "{format:?}");
        assert_eq!(image.read().unwrap(), pixels);
    }
}

#[test]
fn each_submission_runs_the_commands_again() {
    let image = device().create_image(Format::R8G8B8A8Unorm, 2, 2).unwrap();
    let mut cmd = device().begin_commands();
    cmd.begin_rendering(&RenderingInfo::new().color(&image, LoadOp::Load)).unwrap();
    bind_defaults(&mut cmd);
    cmd.set_color_blend_enable(0, true).unwrap();
    cmd.set_color_blend_equation(0, ADD).unwrap();
    draw(&mut cmd, &flat(0.5), [0.2; 4]);
    cmd.end_rendering().unwrap();
    let replay = replay(&cmd.end().unwrap());
    replay.submit().unwrap();
    assert_eq!(replay.read(&image).unwrap().words(), [u32::from_le_bytes([102; 4]); 4]);
    let other = device().create_image(Format::R8G8B8A8Unorm, 2, 2).unwrap();
    assert!(matches!(replay.read(&other), Err(native::Error::NotUsed("image"))));
    assert_valid();
}

#[test]
fn single_samples_are_read_back_at_their_standard_positions() {
    let image = |format| device().create_multisampled_image(format, 1, 1, SampleCount::Four).unwrap();
    let (color, depth) = (image(Format::B8G8R8A8Unorm), image(Format::D32SfloatS8Uint));
    let info = RenderingInfo::new().clear_color(&color, GREEN).depth_stencil(
        &depth,
        LoadOp::Clear(1.0),
        LoadOp::Clear(9),
    );
    let mut cmd = device().begin_commands();
    cmd.begin_rendering(&info).unwrap();
    bind_defaults(&mut cmd);
    // The left half, where samples 0 and 2 lie.
    draw(&mut cmd, &[[0.0, -9.0, 0.5, 1.0], [0.0, 9.0, 0.5, 1.0], [-9.0, 0.0, 0.5, 1.0]], RED);
    cmd.end_rendering().unwrap();
    let replay = replay(&cmd.end().unwrap());
    assert_eq!(replay.read(&color).unwrap().words(), [0xffff_0000, 0xff00_ff00, 0xffff_0000, 0xff00_ff00]);
    let depth = replay.read(&depth).unwrap();
    assert_eq!((depth.depth().unwrap(), depth.stencil().unwrap()), (vec![0.5, 1.0, 0.5, 1.0], vec![9; 4]));
    assert_valid();
}

#[test]
fn a_user_clamp_range_is_applied_or_refused_unless_it_is_the_viewports() {
    let target = Target::small();
    let record = |min| {
        target.record(|cmd| {
            cmd.set_viewport(Viewport::new(8, 8).with_depth(0.75, 0.25)).unwrap();
            cmd.set_depth_clamp_enable(true);
            cmd.set_depth_clamp_range(DepthClampRange::UserDefined { min, max: 0.75 }).unwrap();
            draw(cmd, &RAMP, RED);
        })
    };
    let row = first_row(&target, &record(0.25));
    assert_eq!([row[0], row[7]], [0.75, 0.25]);
    if has(Features::DEPTH_CLAMP_CONTROL) {
        assert_eq!(first_row(&target, &record(0.5))[7], 0.5);
    } else {
        assert_unsupported(&record(0.5), "VK_EXT_depth_clamp_control");
    }
}

#[test]
fn depth_bounds_are_tested_or_refused_unless_they_pass_everything() {
    let target = Target::small();
    let record = |max| {
        target.record(|cmd| {
            cmd.set_depth_bounds_test_enable(true);
            cmd.set_depth_bounds(0.0, max).unwrap();
            draw(cmd, &flat(0.25), RED);
        })
    };
    assert_eq!(first_row(&target, &record(1.0)), [0.25; 8]);
    if has(Features::DEPTH_BOUNDS) {
        assert_eq!(first_row(&target, &record(0.5)), [1.0; 8]);
    } else {
        assert_unsupported(&record(0.5), "depthBounds");
    }
}

#[test]
fn a_depth_format_is_drawn_or_refused_by_name() {
    for format in [Format::D16Unorm, Format::X8D24Unorm, Format::D24UnormS8Uint] {
        let target = Target::new(device(), [8, 8], Format::R8G8B8A8Unorm, format);
        let commands = target.record(|cmd| draw(cmd, &flat(0.0), RED));
        if driver().adapter().depth_formats.contains(&format) {
            assert_eq!(first_row(&target, &commands), [0.0; 8]);
        } else {
            assert_unsupported(&commands, &format!("{format:?}"));
        }
    }
}

#[test]
fn depth_leaves_zero_to_one_only_with_an_unrestricted_range() {
    for (device, ends) in [(device().clone(), [0.0, 1.0]), (unrestricted_device(), [-0.375, 1.375])] {
        let target = Target::new(&device, [8, 8], Format::R8G8B8A8Unorm, Format::D32Sfloat);
        let commands = target.record(|cmd| {
            cmd.set_depth_clip_enable(false);
            cmd.set_depth_compare_op(zraster::CompareOp::Always);
            draw(cmd, &RAMP, RED);
        });
        let row = first_row(&target, &commands);
        assert_eq!([row[0], row[7]], ends);
    }
}

#[test]
fn indices_past_the_end_of_their_buffer_are_refused() {
    let commands = Target::small().record(|cmd| {
        draw(cmd, &RAMP, RED);
        cmd.bind_index_buffer(&device().create_buffer(&[1_u32, 2]).unwrap(), zraster::IndexType::Uint32)
            .unwrap();
        cmd.draw_indexed(0..3, 0, 0..1).unwrap();
    });
    assert_unsupported(&commands, "indices past the end");
}

#[test]
fn a_comparison_counts_each_sample_once_and_never_forgives_stencil() {
    let pixels = |samples: [(f32, u32); 4]| {
        let words = samples.iter().flat_map(|(depth, stencil)| [depth.to_bits(), *stencil]).collect();
        Pixels::from_words(Format::D32SfloatS8Uint, [2, 2], SampleCount::One, words).unwrap()
    };
    let ours = pixels([(0.5, 1); 4]);
    let theirs = pixels([(0.5, 1), (0.5005, 1), (0.502, 1), (0.5, 2)]);
    let found = Comparison::new(&ours, &theirs, Tolerance::new().depth(1e-3)).unwrap();
    assert_eq!(
        [found.identical(), found.within_tolerance(), found.different(), found.near_edge()],
        [1, 1, 2, 0]
    );
    let red: Vec<_> = found.difference_image().pixels().map(|pixel| pixel.0 == [255, 0, 0, 255]).collect();
    assert_eq!(red, [false, false, true, true]);
}
