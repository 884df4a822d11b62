//! What happens to a shader's floats outside it, where adapters would differ on denormals and NaN.

use zraster::{Filter, Format, Image, LoadOp, RenderingInfo, SampleCount};

use super::reproducible_device;
use crate::common::{OVER, bind_defaults, digest};

#[test]
fn interpolation_blending_resolves_and_blits_give_the_same_bits_for_any_float() {
    let device = reproducible_device();
    let format = Format::R32G32B32A32Sfloat;
    let samples = device.create_multisampled_image(format, 16, 16, SampleCount::Four).unwrap();
    let [resolved, halved] = [16, 7].map(|side| device.create_image(format, side, side).unwrap());

    // Red is always tiny, green may be infinite or NaN, and the other two are ordinary.
    let mut random = fastrand::Rng::with_seed(3);
    let vertex = |index: u32| {
        let w = 1.0 + random.f32();
        let position = [(random.f32() * 2.0 - 1.0) * w, (random.f32() * 2.0 - 1.0) * w, 0.5, w];
        let tiny = f32::from_bits(random.u32(..) & 0x83ff_ffff);
        let special =
            [f32::from_bits(0xffc1_2345), f32::INFINITY, -f32::INFINITY].get(index as usize / 3).copied();
        [position, [tiny, special.unwrap_or(0.25), random.f32(), random.f32()]]
    };
    let vertices: Vec<[[f32; 4]; 2]> = (0..60).map(vertex).collect();

    let mut cmd = device.begin_commands();
    cmd.begin_rendering(&RenderingInfo::new().resolved_color(&samples, LoadOp::Load, &resolved)).unwrap();
    bind_defaults(&mut cmd);
    cmd.set_color_blend_enable(0, true).unwrap();
    cmd.set_color_blend_equation(0, OVER).unwrap();
    cmd.bind_vertex_buffer(0, &device.create_buffer(&vertices).unwrap()).unwrap();
    cmd.draw(0..60, 0..1).unwrap();
    cmd.end_rendering().unwrap();
    cmd.blit_image(&resolved, &halved, Filter::Linear).unwrap();
    device.submit(&cmd.end().unwrap()).unwrap();

    let words = [&samples, &resolved, &halved].map(|image: &Image| image.read().unwrap().words().to_vec());
    for words in &words {
        let floats = || words.iter().map(|&bits| f32::from_bits(bits));
        assert!(floats().any(f32::is_nan) && floats().any(|value| value != 0.0 && value.abs() < 1e-37));
        assert!(
            floats()
                .all(|value| !value.is_subnormal() && (!value.is_nan() || value.to_bits() == 0x7fc0_0000))
        );
    }
    assert_eq!(digest(&words.concat()), 0x2578a68abc9e49df);
}
