//! Several frames in the queue at once.

use zraster::{Error, Fault, Options};

use crate::common::*;

#[test]
fn each_read_sees_the_frame_before_it_in_whatever_order_they_are_awaited() {
    let target = Target::small();
    let vertices = device().create_buffer(&colored(&flat(0.0), RED)).unwrap();
    let commands = target.record(|cmd| {
        cmd.bind_vertex_buffer(0, &vertices).unwrap();
        cmd.draw(0..3, 0..1).unwrap();
    });
    let frames = [0.125, 0.25, 0.5, 0.75].map(|z| {
        vertices.write(0, &colored(&flat(z), RED)).unwrap();
        (z, device().enqueue(&commands).unwrap(), target.depth.enqueue_read().unwrap())
    });
    for (index, (z, frame, depth)) in frames.into_iter().rev().enumerate() {
        assert!(index == 0 || (frame.is_ready() && depth.is_ready()), "a later frame is done");
        let pixels = if index % 2 == 0 { depth.wait() } else { pollster::block_on(depth.wait_async()) };
        assert_eq!(pixels.unwrap().depth().unwrap(), [z; 64]);
        frame.wait().unwrap();
    }
}

#[test]
fn a_fault_belongs_to_the_frame_that_met_it() {
    let target = Target::small().with_options(Options::new().max_indirect_primitives(10));
    let arguments = device().create_buffer(&[0_u32; 4]).unwrap();
    let commands = target.record(|cmd| {
        bind_vertices(cmd, &colored(&flat(0.5), RED));
        cmd.draw_indirect(&arguments, 1, 16).unwrap();
    });
    let [before, faulty, after] = [10, 11, 1].map(|instances: u32| {
        arguments.write(0, &[3, instances, 0, 0]).unwrap();
        target.device.enqueue(&commands).unwrap()
    });
    after.wait().unwrap();
    assert!(matches!(faulty.wait(), Err(Error::Fault(Fault::TooManyIndirectPrimitives { limit: 10, .. }))));
    before.wait().unwrap();
}
