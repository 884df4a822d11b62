//! Refused work, a lost device, the caller's error handler, and many threads.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use zraster::{Buffer, CommandBuffer, Device, Error, Format, Options};

use crate::common::*;

fn small_on(device: &Device) -> Target {
    Target::new(device, [8, 8], Format::R8G8B8A8Unorm, Format::D32Sfloat)
}

fn triangle_on(device: &Device, color: [f32; 4]) -> Buffer {
    device.create_buffer(&colored(&flat(0.5), color)).unwrap()
}

fn record(target: &Target, vertices: &Buffer) -> CommandBuffer {
    target.record(|cmd| {
        cmd.bind_vertex_buffer(0, vertices).unwrap();
        cmd.draw(0..3, 0..1).unwrap();
    })
}

#[test]
fn end_returns_the_first_refusal_and_the_images_stay_as_they_were() {
    let target = Target::small();
    let before = target.render(|cmd| draw(cmd, &RAMP, GREEN)).words();
    let mut cmd = target.begin();
    draw(&mut cmd, &flat(0.0), RED);
    assert!(cmd.set_depth_bounds(0.75, 0.25).is_err() && cmd.end_query().is_err());
    cmd.end_rendering().unwrap();
    assert_breaks(cmd.end(), "vkCmdSetDepthBounds-minDepthBounds-10912");
    assert_eq!(target.words(), before);
    target.render(|cmd| draw(cmd, &flat(0.5), RED)).assert_rows("RRRRRRRR");
}

#[test]
fn a_budget_too_small_to_draw_in_is_refused_before_anything_is_cleared() {
    let target = Target::small();
    let before = target.render(|cmd| draw(cmd, &RAMP, GREEN)).words();
    let target = target.with_options(Options::new().scratch_budget(0));
    let error = target.device.submit(&record(&target, &triangle_on(device(), RED))).unwrap_err();
    assert!(!error.is_device_failure() && error.to_string().contains("scratch"), "{error}");
    assert_eq!(target.words(), before);
}

#[test]
fn a_lost_device_is_an_error_at_every_call_that_needs_it() {
    let (wgpu_device, queue) = open_wgpu();
    let device = Device::from_wgpu(&wgpu_device, &queue).unwrap();
    let (target, vertices) = (small_on(&device), triangle_on(&device, RED));
    let [submitted, fresh] = [(); 2].map(|()| record(&target, &vertices));
    device.submit(&submitted).unwrap();
    wgpu_device.destroy();
    let results = [
        device.submit(&submitted),
        device.submit(&fresh),
        target.color.read().map(drop),
        vertices.read::<u8>().map(drop),
        device.create_image(Format::D16Unorm, 8, 8).and_then(|image| image.read()).map(drop),
        device.create_buffer(&[0_u32]).and_then(|buffer| buffer.read::<u32>()).map(drop),
    ];
    assert!(results.iter().all(|result| matches!(result, Err(Error::DeviceLost))), "{results:#?}");
}

#[test]
fn wgpus_refusals_come_back_as_errors_and_leave_the_callers_handler_alone() {
    let (wgpu_device, queue) = open_wgpu();
    let calls = Arc::new(AtomicUsize::new(0));
    let counter = calls.clone();
    wgpu_device.on_uncaptured_error(Arc::new(move |_| _ = counter.fetch_add(1, Ordering::Relaxed)));
    let device = Device::from_wgpu(&wgpu_device, &queue).unwrap();
    let (target, destroyed) = (small_on(&device), triangle_on(&device, RED));
    let good = record(&target, &triangle_on(&device, GREEN));
    let [submitted, fresh] = [(); 2].map(|()| record(&target, &destroyed));
    device.submit(&submitted).unwrap();
    device.submit(&good).unwrap();

    destroyed.wgpu_buffer().destroy();
    let results = [
        device.submit(&submitted),
        device.submit(&fresh),
        destroyed.write(0, &[0_u32]),
        destroyed.read::<u8>().map(drop),
    ];
    assert!(results.iter().all(|result| matches!(result, Err(Error::Wgpu(_)))), "{results:#?}");
    target.assert_rows("GGGGGGGG");
    device.submit(&record(&target, &triangle_on(&device, BLUE))).unwrap();
    target.assert_rows("BBBBBBBB");
    assert_eq!(calls.load(Ordering::Relaxed), 0);

    queue.write_buffer(destroyed.wgpu_buffer(), 0, &[0; 4]);
    assert_eq!(calls.load(Ordering::Relaxed), 1);
}

#[test]
fn a_command_buffer_keeps_what_it_uses_alive() {
    let (commands, color) = {
        let target = small_on(&own_device());
        ((target.device.clone(), record(&target, &triangle_on(&target.device, RED))), target.color)
    };
    commands.0.submit(&commands.1).unwrap();
    assert_eq!(color.read().unwrap().words(), [0xff00_00ff; 64]);
}

#[test]
fn eight_threads_get_the_images_that_one_does() {
    let frame = |device: &Device, number: u32| {
        let target =
            Target::new(device, [16 + 24 * (number % 8), 40], Format::R8G8B8A8Unorm, Format::D32Sfloat);
        let vertex = |index: u32| {
            let [x, y, z] = [1.3, 2.9, 0.7].map(|rate| ((index + 1000 * number) as f32 * rate).sin());
            [[x, y, z, 1.0], [x, y, z, 1.0]]
        };
        let vertices = device.create_buffer(&(0..30 + 3 * number).map(vertex).collect::<Vec<_>>()).unwrap();
        target.render(|cmd| {
            cmd.set_depth_clamp_enable(number.is_multiple_of(3));
            cmd.bind_vertex_buffer(0, &vertices).unwrap();
            cmd.draw(0..30 + 3 * number, 0..1).unwrap();
        });
        target.words()
    };
    let frames = |device: &Device, thread: u32| {
        (0..10).map(|round| frame(device, 8 * round + thread)).collect::<Vec<_>>()
    };
    // A new device, so that the threads also race to compile.
    let shared = &own_device();
    let together = std::thread::scope(|scope| {
        let threads: Vec<_> = (0..8).map(|thread| scope.spawn(move || frames(shared, thread))).collect();
        threads.into_iter().map(|thread| thread.join().unwrap()).collect::<Vec<_>>()
    });
    assert!(together.iter().flatten().all(|[color, _]| color.iter().any(|word| *word != 0)));
    assert!(together == (0..8).map(|thread| frames(device(), thread)).collect::<Vec<_>>());
}

#[test]
fn eight_threads_may_submit_one_command_buffer() {
    let target = Target::small();
    let mut cmd = device().begin_commands();
    cmd.begin_rendering(&zraster::RenderingInfo::new().color(&target.color, zraster::LoadOp::Load)).unwrap();
    target.draw_layers(&mut cmd, Via::ShaderObjects, &[(ADDITIVE, &flat(0.5), ONE_STEP)]);
    cmd.end_rendering().unwrap();
    let commands = cmd.end().unwrap();
    std::thread::scope(|scope| {
        for _ in 0..8 {
            scope.spawn(|| (0..20).for_each(|_| device().submit(&commands).unwrap()));
        }
    });
    assert_eq!(target.colors(), [[160; 4]; 64]);
}

/// The public types cross threads.
const _: fn() = || {
    use zraster::*;
    fn shareable<T: Send + Sync + 'static>() {}
    shareable::<(Device, Buffer, BufferSlice, Image, Pixels, Texture, QueryPool, Error)>();
    shareable::<(Pipeline, PipelineInfo, Shader, ShaderModule, RenderingInfo)>();
    shareable::<(CommandEncoder, CommandEncoder<Secondary>, CommandBuffer, SecondaryCommandBuffer)>();
};
