//! More dispatches than can have their bind groups at one time. lavapipe maps memory for each bind group, and a Linux
//! process has 65,530 mappings.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};

use zraster::{Buffer, ClearColor, CommandBuffer, Error, Format, Image, LoadOp, RenderingInfo};

use super::memory::{alone, kibibytes};
use crate::common::*;

const SIDE: u32 = 400;
const DRAWS: u32 = 40_000;
const CLEARED: u32 = u32::MAX;

programs! {
    /// Instance `i` covers pixel `i` with the first word of a storage buffer.
    fn stored_word = shaders(
        "@group(0) @binding(0) var<storage> words: array<u32>;
        @vertex fn vertex(@builtin(vertex_index) corner: u32, @builtin(instance_index) i: u32) -> @builtin(position) vec4f {
            let pixel = vec2f(vec2u(i % 400u, i / 400u)) + 0.25 + 0.7 * vec2f(vec2u(corner & 1u, corner >> 1u));
            return vec4f(pixel / 200.0 - 1.0, 0.5, 1.0);
        }
        @fragment fn fragment() -> @location(0) u32 { return words[0]; }",
    );
}

struct Stage {
    image: Image,
    /// Range `i`, of 256 bytes, holds `i`.
    numbers: Buffer,
}

impl Stage {
    fn new() -> Self {
        let image = device().create_image(Format::R32Uint, SIDE, SIDE).unwrap();
        let numbers = device().create_buffer(&Vec::from_iter((0..DRAWS * 64).map(|word| word / 64))).unwrap();
        Self { image, numbers }
    }

    /// Draw `i` binds range `i` and writes pixel `i`. The first clears the image.
    fn record(&self, draws: Range<u32>, draws_per_pass: usize) -> CommandBuffer {
        let mut cmd = device().begin_commands();
        for pass in Vec::from_iter(draws).chunks(draws_per_pass) {
            let load =
                if pass[0] == 0 { LoadOp::Clear(ClearColor::Uint([CLEARED; 4])) } else { LoadOp::Load };
            cmd.begin_rendering(&RenderingInfo::new().color(&self.image, load)).unwrap();
            cmd.bind_shaders(&stored_word().0, Some(&stored_word().1)).unwrap();
            cmd.set_default_state();
            for &draw in pass {
                let start = 256 * u64::from(draw);
                cmd.bind_buffer(0, 0, self.numbers.slice(start..start + 16)).unwrap();
                cmd.draw(0..3, draw..draw + 1).unwrap();
            }
            cmd.end_rendering().unwrap();
        }
        cmd.end().unwrap()
    }

    #[track_caller]
    fn assert_drawn(&self, draws: u32) {
        let expected = (0..).map(|pixel| if pixel < draws { pixel } else { CLEARED });
        assert_eq!(self.image.read().unwrap().words().iter().zip(expected).position(|(a, b)| *a != b), None);
        assert!(kibibytes("VmHWM") < 1 << 20, "{} KiB", kibibytes("VmHWM"));
    }
}

fn mappings() -> usize {
    std::fs::read_to_string("/proc/self/maps").unwrap().lines().count()
}

#[test]
fn forty_thousand_storage_ranges_draw_while_another_thread_uses_the_device() {
    alone(|| {
        let (stage, other, is_done) = (Stage::new(), Stage::new(), AtomicBool::new(false));
        let (long, short) = (stage.record(0..DRAWS, usize::MAX), other.record(0..3, usize::MAX));
        std::thread::scope(|scope| {
            scope.spawn(|| {
                while !is_done.load(Ordering::Relaxed) {
                    device().submit(&short).unwrap();
                    std::thread::sleep(std::time::Duration::from_millis(20));
                }
            });
            let result = device().submit(&long);
            is_done.store(true, Ordering::Relaxed);
            result.unwrap();
        });
        stage.assert_drawn(DRAWS);
        other.assert_drawn(3);

        // One encoder cannot be cut into pieces.
        let mut encoder = device().wgpu_device().create_command_encoder(&Default::default());
        if let Err(error) = device().encode(&long, &mut encoder) {
            assert!(matches!(error, Error::LimitExceeded { limit: 57_344, .. }), "{error}");
        }
    });
}

#[test]
fn command_buffers_that_are_kept_or_in_flight_share_a_bounded_number_of_bind_groups() {
    alone(|| {
        let stage = Stage::new();
        let buffers =
            Vec::from_iter((0..DRAWS).step_by(400).map(|first| stage.record(first..first + 400, 400)));
        let frames = Vec::from_iter(buffers.iter().map(|commands| device().enqueue(commands).unwrap()));
        frames.into_iter().for_each(|frame| frame.wait().unwrap());
        stage.assert_drawn(DRAWS);
        // The first has lost its bind groups to later ones.
        device().submit(&buffers[0]).unwrap();
        stage.assert_drawn(400);
    });
}

#[test]
fn thousands_of_render_passes_keep_no_bind_group_afterwards() {
    alone(|| {
        let stage = Stage::new();
        let commands = stage.record(0..2000, 1);
        assert!(device().submit_with_statistics(&commands).unwrap().dispatches > 8192);
        stage.assert_drawn(2000);
        assert!(mappings() < 2000, "{}", mappings());
    });
}

#[test]
fn a_long_buffer_that_is_refused_leaves_its_image_as_it_was() {
    let (stage, usage) = (Stage::new(), wgpu::BufferUsages::STORAGE | wgpu::BufferUsages::COPY_SRC);
    let descriptor = wgpu::BufferDescriptor { label: None, size: 16, usage, mapped_at_creation: false };
    let last = device().wgpu_device().create_buffer(&descriptor);
    let mut cmd = device().begin_commands();
    cmd.begin_rendering(&RenderingInfo::new().color(&stage.image, LoadOp::Clear(ClearColor::Uint([1; 4]))))
        .unwrap();
    cmd.bind_shaders(&stored_word().0, Some(&stored_word().1)).unwrap();
    cmd.set_default_state();
    let ranges = (0..9000).map(|draw| stage.numbers.slice(256 * draw..));
    for range in ranges.chain([device().import_buffer(&last).unwrap().slice(..)]) {
        cmd.bind_buffer(0, 0, range).unwrap();
        cmd.draw(0..3, 0..1).unwrap();
    }
    cmd.end_rendering().unwrap();
    last.destroy();
    assert!(matches!(device().submit(&cmd.end().unwrap()), Err(Error::Wgpu(_))));
    assert!(stage.image.read().unwrap().words().iter().all(|word| *word == 0));
}

#[test]
#[cfg(feature = "native")]
fn the_native_driver_draws_eighty_thousand_descriptor_sets_or_is_refused_them() {
    alone(|| {
        let (stage, driver) = (Stage::new(), zraster::native::Device::new(device()).unwrap());
        let commands = stage.record(0..DRAWS, usize::MAX);
        let _first = driver.prepare(&commands).unwrap();
        match driver.prepare(&commands) {
            Ok(second) => second.submit().unwrap(),
            Err(error) => assert!(error.to_string().contains("57344 descriptor sets"), "{error}"),
        }
    });
}

#[test]
fn tens_of_thousands_of_clears_and_fills_take_little_memory() {
    alone(|| {
        // A copy of this image for each clear would take 2 GB.
        let stage =
            Stage { image: device().create_image(Format::R32Uint, 128, 128).unwrap(), ..Stage::new() };
        let mut cmd = device().begin_commands();
        for round in 1..=30_000 {
            cmd.clear_color_image(&stage.image, ClearColor::Uint([CLEARED - 30_000 + round; 4])).unwrap();
            cmd.fill_buffer(stage.numbers.slice(4 * u64::from(round)..140_004), round).unwrap();
        }
        device().submit(&cmd.end().unwrap()).unwrap();
        stage.assert_drawn(0);
        let expected = (0..DRAWS * 64).map(|word| if word <= 35_000 { word.min(30_000) } else { word / 64 });
        assert!(stage.numbers.read::<u32>().unwrap().into_iter().eq(expected));
    });
}

/// The processor time that this thread has spent outside the kernel, which other tests do not add to.
fn thread_ticks() -> u64 {
    let stat = std::fs::read_to_string("/proc/thread-self/stat").unwrap();
    stat.rsplit_once(") ").unwrap().1.split(' ').nth(11).unwrap().parse().unwrap()
}

#[test]
fn planning_takes_time_in_proportion_to_the_queries() {
    let (image, pool) = (Stage::new().image, device().create_query_pool(64_000).unwrap());
    let time = |queries: u32| {
        let mut cmd = device().begin_commands();
        cmd.begin_rendering(&RenderingInfo::new().color(&image, LoadOp::Load)).unwrap();
        cmd.bind_shaders(&stored_word().0, None).unwrap();
        cmd.set_default_state();
        for query in 0..queries {
            cmd.begin_query(&pool, query).unwrap();
            cmd.draw(0..3, 0..1).unwrap();
            cmd.end_query().unwrap();
        }
        cmd.end_rendering().unwrap();
        let (commands, start) = (cmd.end().unwrap(), thread_ticks());
        device().prepare(&commands).unwrap();
        thread_ticks() - start
    };
    let [_compiling, few, many] = [1, 4_000, 64_000].map(time);
    // In proportion it is 16 times.
    assert!(many < 40 * few, "{few} ticks, and then {many}");
}
