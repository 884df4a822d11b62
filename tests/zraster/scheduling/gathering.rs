//! Small buffers are gathered into one. None is copied again unless it may have changed.

use zraster::{Buffer, CommandBuffer, CommandEncoder, Device, Format, Rect2D};

use crate::common::*;

const COLUMNS: u8 = 24;

/// Each column is drawn from a buffer of its own. The device is too, so that no other test displaces the copies.
struct Columns {
    target: Target,
    buffers: Vec<Buffer>,
    commands: CommandBuffer,
}

fn shaded(red: u8) -> Vec<Vertex> {
    colored(&flat(0.5), [f32::from(red) / 255.0, 0.0, 0.0, 1.0])
}

impl Columns {
    fn new(device: &Device, first_red: u8) -> Self {
        let target = Target::new(device, [COLUMNS.into(), 1], Format::R8G8B8A8Unorm, Format::D32Sfloat);
        // Any other clear value may be written by a copy.
        let target = target.cleared_to(0.0);
        let buffers =
            Vec::from_iter((0..COLUMNS).map(|x| device.create_buffer(&shaded(first_red + x)).unwrap()));
        let commands = target.record(|cmd| Self::draw(cmd, &buffers));
        Self { target, buffers, commands }
    }

    fn draw(cmd: &mut CommandEncoder, buffers: &[Buffer]) {
        cmd.set_depth_test_enable(false);
        for (x, buffer) in (0..).zip(buffers) {
            cmd.set_scissor(Rect2D { x, y: 0, width: 1, height: 1 }).unwrap();
            cmd.bind_vertex_buffer(0, buffer).unwrap();
            cmd.draw(0..3, 0..1).unwrap();
        }
    }

    fn reds(&self) -> Vec<u8> {
        self.target.colors().iter().map(|color| color[0]).collect()
    }

    fn copies(&self) -> u32 {
        submit(&self.target.device, &self.commands).copies
    }
}

programs! {
    /// Sets the red of the three vertices in a storage buffer to 1.
    fn reddening = with_fragment("
        @group(0) @binding(0) var<storage, read_write> vertices: array<vec4f>;
        @fragment fn main() -> @location(0) vec4f {
            for (var at = 1; at < 6; at += 2) { vertices[at].r = 1.0; }
            return vec4f();
        }");
}

#[test]
fn a_buffer_is_copied_again_after_each_kind_of_write_and_only_then() {
    let device = &settled(&own_device());
    let columns = Columns::new(device, 0);
    let Columns { target, buffers, .. } = &columns;
    assert_eq!([columns.copies(), columns.copies()], [COLUMNS.into(), 0]);
    assert_eq!(
        submit(device, &target.record(|cmd| Columns::draw(cmd, buffers))).copies,
        0,
        "in a new recording"
    );

    let mut expected = Vec::from_iter(0..COLUMNS);
    let mut assert_changed = |x: usize, red, copies: [u32; 2]| {
        expected[x] = red;
        assert_eq!([columns.copies(), columns.copies()], copies, "column {x}");
        assert_eq!(columns.reds(), expected);
    };
    let transfer = |commands: &dyn Fn(&mut CommandEncoder) -> zraster::Result<()>| {
        let mut cmd = device.begin_commands();
        commands(&mut cmd).unwrap();
        device.submit(&cmd.end().unwrap()).unwrap();
    };
    buffers[1].write(0, &shaded(101)).unwrap();
    assert_changed(1, 101, [1, 0]);
    transfer(&|cmd| cmd.update_buffer(&buffers[2], &shaded(102)));
    assert_changed(2, 102, [1, 0]);
    transfer(&|cmd| cmd.copy_buffer(&buffers[1], &buffers[3]));
    assert_changed(3, 101, [1, 0]);
    transfer(&|cmd| {
        [16, 48, 80].into_iter().try_for_each(|at| cmd.fill_buffer(buffers[4].slice(at..at + 4), 0))
    });
    assert_changed(4, 0, [1, 0]);
    let image = device.create_image(Format::R32G32B32A32Sfloat, 6, 1).unwrap();
    image.write_texels(&shaded(105)).unwrap();
    transfer(&|cmd| cmd.copy_image_to_buffer(&image, &buffers[5]));
    assert_changed(5, 105, [1, 0]);
    target.render(|cmd| {
        target.bind(cmd, &State { shaders: reddening, ..ALWAYS }, Via::ShaderObjects);
        cmd.bind_buffer(0, 0, &buffers[6]).unwrap();
        Columns::draw(cmd, &buffers[..1]);
    });
    assert_changed(6, 255, [1, 0]);
    // Once wgpu can reach a buffer, any frame may find it changed.
    let raw = buffers[7].wgpu_buffer().clone();
    for red in [107, 108] {
        device.wgpu_queue().write_buffer(&raw, 0, bytemuck::cast_slice(&shaded(red)));
        assert_changed(7, red, [1, 1]);
    }
}

#[test]
fn frames_that_take_turns_keep_their_own_buffers_even_if_one_is_submitted_late() {
    let device = &settled(&own_device());
    let [first, second] = [0, 100].map(|red| Columns::new(device, red));
    assert_eq!([first.copies(), second.copies(), first.copies()], [COLUMNS.into(), COLUMNS.into(), 0]);

    let mut encoder = device.wgpu_device().create_command_encoder(&Default::default());
    let encoded = device.encode(&first.commands, &mut encoder).unwrap();
    first.buffers[0].write(0, &shaded(50)).unwrap();
    second.copies();
    device.wgpu_queue().submit([encoder.finish()]);
    encoded.check().unwrap();
    assert_eq!(first.reds(), Vec::from_iter([50].into_iter().chain(1..COLUMNS)));
    second.copies();
    assert_eq!(second.reds(), Vec::from_iter(100..100 + COLUMNS));
}
