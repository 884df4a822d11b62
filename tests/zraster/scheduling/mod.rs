//! However draws are gathered into dispatches and pixels shared out, the bytes are those of the general path,
//! which takes one sample at a time.

mod bindings;
mod binning;
mod first_frames;
mod fragments;
mod gathering;
mod in_flight;
mod indirect;
mod layers;
mod paths;
mod tiles;

use zraster::{CommandEncoder, Device, Format, Options, RenderPath};

use crate::common::*;

/// Triangles in perspective, up to `size` of the target wide.
fn scattered(count: usize, size: f32, seed: u64) -> Vec<Vertex> {
    let mut rng = fastrand::Rng::with_seed(seed);
    let mut four = || [(); 4].map(|()| rng.f32());
    let mut vertices = Vec::new();
    for _ in 0..count {
        let [x, y, scale, _] = four();
        for _ in 0..3 {
            let [dx, dy, z, w] = four();
            let place = |at: f32, offset: f32| 2.0 * at - 1.0 + (2.0 * offset - 1.0) * scale * size;
            vertices.push([[place(x, dx), place(y, dy), z, 1.0].map(|value| value * (0.5 + w)), four()]);
        }
    }
    vertices
}

fn target_with(device: &Device, options: Options, extent: [u32; 2]) -> Target {
    Target::new(&device.with_options(options), extent, Format::R8G8B8A8Unorm, Format::D24UnormS8Uint)
}

fn on(path: RenderPath) -> Options {
    Options::new().render_path(path)
}

fn general() -> Options {
    Options::new().fast_paths(false)
}

fn draw_on(target: &Target, cmd: &mut CommandEncoder, state: &State, vertices: &[Vertex]) {
    target.bind(cmd, state, Via::ShaderObjects);
    cmd.bind_vertex_buffer(0, &target.device.create_buffer(vertices).unwrap()).unwrap();
    cmd.draw(0..vertices.len() as u32, 0..1).unwrap();
}

/// The target's words, which must show that a tenth of it or more was drawn on.
#[track_caller]
fn drawn_words(target: &Target) -> [Vec<u32>; 2] {
    let words = target.words();
    let drawn = words[0].iter().filter(|word| **word != 0).count();
    assert!(10 * drawn >= words[0].len(), "only {drawn} of {} words are drawn", words[0].len());
    words
}

#[track_caller]
fn assert_same(actual: &[Vec<u32>; 2], expected: &[Vec<u32>; 2], case: std::fmt::Arguments) {
    for (name, (actual, expected)) in ["colour", "depth"].into_iter().zip(actual.iter().zip(expected)) {
        let wrong = Vec::from_iter((0..expected.len()).filter(|at| actual[*at] != expected[*at]));
        if let Some(&at) = wrong.first() {
            let (count, actual, expected) = (wrong.len(), actual[at], expected[at]);
            panic!("{count} words of {name} differ. Word {at} is {actual:#x}, not {expected:#x}: {case}");
        }
    }
}
