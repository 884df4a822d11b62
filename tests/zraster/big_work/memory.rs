//! These read the process's memory, so each runs in a process of its own.

use std::process::Command;

use zraster::{BufferInfo, Error, Format, ImageInfo, SampleCount};

use crate::common::*;

pub fn alone(test: impl FnOnce()) {
    if std::env::var_os("ZRASTER_TEST_ALONE").is_some() {
        return test();
    }
    let mut child = Command::new(std::env::current_exe().unwrap());
    child
        .args(["--exact", "--nocapture", "--include-ignored", std::thread::current().name().unwrap()])
        .env("ZRASTER_TEST_ALONE", "1");
    let output = child.output().unwrap();
    let log = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    println!("{log}");
    assert!(output.status.success() && log.contains("1 passed"));
}

pub fn kibibytes(field: &str) -> u64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    status.split_once(field).unwrap().1.split_whitespace().nth(1).unwrap().parse().unwrap()
}

#[test]
fn memory_is_flat_over_ten_thousand_frames() {
    alone(|| {
        let frames = |count: u32| {
            for frame in 0..count {
                // Left to itself, a software adapter would compile its fast path at some frame.
                let target =
                    Target::new(&settled(device()), [8, 8], Format::R8G8B8A8Unorm, Format::D32Sfloat);
                let z = frame as f32 / 16_384.0;
                let state = State { clamp_range: user_range(z, z), ..CLAMPED };
                assert_eq!(
                    target.paint_via(Via::ALL[frame as usize % 3], &[(state, &RAMP, RED)]).depths(),
                    [z; 64]
                );
            }
            (kibibytes("VmRSS"), device().scratch_bytes(), device().kernel_count())
        };
        let (before, after) = (frames(500), frames(10_000));
        println!("resident KiB, scratch bytes and kernels: {before:?}, then {after:?}");
        // A leak of half a kibibyte a frame would show.
        assert!(after.0 < before.0 + 4096 && (after.1, after.2) == (before.1, before.2));
    });
}

#[test]
#[ignore = "lavapipe 25 does not report a failed allocation; run this on lavapipe-22"]
fn running_out_of_memory_is_an_error_and_the_device_goes_on() {
    alone(|| {
        let works = || _ = Target::small().render(|cmd| draw(cmd, &flat(0.5), RED)).assert_rows("RRRRRRRR");
        works();
        // A software adapter shares the heap, so leave some room that is too small for its blocks.
        let cap = format!("--as={}", (kibibytes("VmSize") << 10) + (1 << 30) + (96 << 20));
        assert!(
            Command::new("prlimit")
                .args([&cap, "--pid", &std::process::id().to_string()])
                .status()
                .unwrap()
                .success()
        );
        // 4 GiB each.
        let image =
            |_| device().create_multisampled_image(Format::R32G32B32A32Sfloat, 8192, 8192, SampleCount::Four);
        let images = (0..256).map(image).collect::<Result<Vec<_>, _>>();
        assert!(matches!(images, Err(Error::OutOfMemory)), "{:?}", images.map(|images| images.len()));
        works();
    });
}

#[test]
fn uploads_are_not_held_until_the_next_submission() {
    alone(|| {
        let bytes = vec![7_u8; 1 << 20];
        let buffer = device().create_buffer_with(&BufferInfo::new(1 << 20)).unwrap();
        let texture = ImageInfo::new(Format::R8G8B8A8Unorm, 512, 512);
        let uploads: [(&str, &dyn Fn()); 3] = [
            ("dropped buffers", &|| drop(device().create_buffer(&bytes).unwrap())),
            ("writes to a buffer", &|| buffer.write(0, &bytes).unwrap()),
            ("dropped textures", &|| drop(device().create_texture_with(&texture, &bytes).unwrap())),
        ];
        for (what, upload) in uploads {
            (0..1200).for_each(|_| upload());
            assert!(kibibytes("VmHWM") < 900 << 10, "1,200 MiB of {what} took {} KiB", kibibytes("VmHWM"));
        }
        assert!(buffer.read::<u8>().unwrap() == bytes);
    });
}
