//! Blits, compared with Vulkan's formulas in f64.

use zraster::{Filter, Format, ImageAspects, ImageInfo};

use super::{blank, create, filled, run, texels};

type Corners = [[u32; 3]; 2];

/// The value that a blit gives the destination texel `at`, from a source of `size` texels.
fn expected(source: &[f32], size: [u32; 3], from: Corners, to: Corners, at: [u32; 3], filter: Filter) -> f64 {
    let taps = |axis: usize| {
        let [a, b, c, d] = [from[0], from[1], to[0], to[1]].map(|corner| f64::from(corner[axis]));
        let position = a + (f64::from(at[axis]) + 0.5 - c) * (b - a) / (d - c);
        let position = if filter == Filter::Linear { position - 0.5 } else { position.floor() };
        let weight = position - position.floor();
        let clamped = |texel: f64| texel.clamp(0.0, f64::from(size[axis] - 1)) as u32;
        [(clamped(position.floor()), 1.0 - weight), (clamped(position.floor() + 1.0), weight)]
    };
    let corners = (0..8).map(|corner| [0, 1, 2].map(|axis| taps(axis)[corner >> axis & 1]));
    corners
        .map(|[(x, u), (y, v), (z, w)]| {
            f64::from(source[((z * size[1] + y) * size[0] + x) as usize]) * u * v * w
        })
        .sum()
}

#[test]
fn a_blit_scales_and_mirrors_along_three_axes_as_vulkan_says() {
    let (size, mut random) = ([9, 7, 5], fastrand::Rng::with_seed(1));
    let info = ImageInfo::new_3d(Format::R32Sfloat, 9, 7, 5);
    let source: Vec<f32> = (0..9 * 7 * 5).map(|_| random.f32() + 1.0).collect();
    let from = filled(info.clone(), &source);
    for filter in [Filter::Nearest, Filter::Linear].repeat(30) {
        let [a, b] = [(); 2].map(|()| {
            let ends = size.map(|side| (random.u32(..=side), random.u32(1..=side), side + 1));
            [ends.map(|(start, ..)| start), ends.map(|(start, step, count)| (start + step) % count)]
        });
        let to = create(info.clone());
        run(|cmd| cmd.blit_image(from.region_between(a[0], a[1]), to.region_between(b[0], b[1]), filter));
        for (index, found) in (0..).zip(texels::<f32>(&to)) {
            let at = [index % 9, index / 9 % 7, index / 63];
            let inside = (0..3).all(|axis| (b[0][axis] <= at[axis]) != (b[1][axis] <= at[axis]));
            let wanted = if inside { expected(&source, size, a, b, at, filter) } else { 0.0 };
            assert!(
                (f64::from(found) - wanted).abs() < 1e-6,
                "{found}, not {wanted}: {at:?} of {a:?} to {b:?}"
            );
        }
    }
}

#[test]
fn blits_make_mip_levels_in_linear_light_for_each_layer() {
    let image = create(ImageInfo::new(Format::R8G8B8A8Srgb, 4, 4).array_layers(2).all_mip_levels());
    let checks = (0..16).map(|texel| [255 * ((texel + texel / 4) % 2); 4]);
    image.level(0).unwrap().write_texels(&Vec::<[u8; 4]>::from_iter(checks.chain([[77; 4]; 16]))).unwrap();
    run(|cmd| {
        (1..3).try_for_each(|level| {
            cmd.blit_image(&image.level(level - 1)?, &image.level(level)?, Filter::Linear)
        })
    });
    // Half of white is code 187.52 in sRGB. Alpha is linear, and its half rounds up.
    assert_eq!(texels::<[u8; 4]>(&image.level(2).unwrap()), [[188, 188, 188, 128], [77; 4]]);
}

#[test]
fn a_blit_reads_and_writes_one_image() {
    let image = filled(ImageInfo::new(Format::R32Sfloat, 6, 1), &[1.0_f32, 2.0, 0.0, 0.0, 0.0, 0.0]);
    run(|cmd| {
        cmd.blit_image(
            image.region([0; 3], [2, 1, 1]),
            image.region_between([6, 0, 0], [2, 1, 1]),
            Filter::Nearest,
        )
    });
    assert_eq!(texels::<f32>(&image), [1.0, 2.0, 2.0, 2.0, 1.0, 1.0]);
}

#[test]
fn a_blit_of_one_aspect_keeps_the_other() {
    let [from, to] = [1, 2].map(|width| blank(Format::D16UnormS8Uint, width, 1));
    run(|cmd| {
        cmd.clear_depth_stencil_image(&from, 1.0, 3)?;
        cmd.clear_depth_stencil_image(&to, 0.2, 4)?;
        cmd.blit_image(
            &from.aspect(ImageAspects::STENCIL)?,
            &to.aspect(ImageAspects::STENCIL)?,
            Filter::Nearest,
        )
    });
    assert_eq!(to.read().unwrap().words(), [13107, 3, 13107, 3]);
}

#[test]
fn an_empty_destination_gets_nothing_and_an_empty_source_repeats_the_texel_at_its_edge() {
    let image = filled(ImageInfo::new(Format::R32Sfloat, 4, 1), &[1.0_f32, 2.0, 3.0, 4.0]);
    let volume = filled(ImageInfo::new_3d(Format::R32Sfloat, 1, 1, 2), &[5.0_f32, 6.0]);
    let samples = create(ImageInfo::new(Format::R32Sfloat, 4, 1).samples(zraster::SampleCount::Four));
    run(|cmd| {
        for extent in [[0, 1, 1], [2, 0, 1]] {
            cmd.blit_image(&image, image.region([1, 0, 0], extent), Filter::Linear)?;
            cmd.resolve_image(samples.region([0; 3], extent), image.region([0; 3], extent))?;
        }
        cmd.blit_image(&image, volume.region([0, 0, 2], [1, 1, 0]), Filter::Nearest)?;
        cmd.blit_image(image.region([3, 1, 0], [0, 0, 1]), image.region([0; 3], [2, 1, 1]), Filter::Nearest)
    });
    assert_eq!(texels::<f32>(&image), [4.0, 4.0, 3.0, 4.0]);
    assert_eq!(texels::<f32>(&volume), [5.0, 6.0]);
}
