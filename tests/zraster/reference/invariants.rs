//! Ways of drawing one scene that must give the same bytes.

use zraster::{Options, PrimitiveTopology, Rect2D};

use super::check;
use super::scene::{Draw, Scene};
use super::strategy::wild_scene;
use crate::common::{Target, Via};

/// Compares `other` with the ordinary way of drawing, at the samples that `counts` picks.
fn same_where(name: &str, counts: impl Fn([f64; 2]) -> bool, other: impl Fn(&Scene) -> Target) {
    check(name, 60, wild_scene(), |scene| {
        let (plain, other) =
            (scene.render(scene.options(), Via::ShaderObjects).words(), other(scene).words());
        for (image, plain_words, other_words) in
            [("colour", &plain[0], &other[0]), ("depth", &plain[1], &other[1])]
        {
            let position = |word: usize| scene.sample_position(word * plain[0].len() / plain_words.len());
            let differs = |word: &usize| plain_words[*word] != other_words[*word] && counts(position(*word));
            if let Some(word) = (0..plain_words.len()).find(differs) {
                let (from, to) = (plain_words[word], other_words[word]);
                return Err(format!(
                    "{name} changes {image} at {:?} from {from:#x} to {to:#x}",
                    position(word)
                ));
            }
        }
        Ok(())
    });
}

fn same_under(name: &str, change: impl Fn(Options) -> Options) {
    same_where(name, |_| true, |scene| scene.render(change(scene.options()), Via::ShaderObjects));
}

fn with_draws(scene: &Scene, draws: impl Iterator<Item = Draw>) -> Target {
    Scene { draws: draws.collect(), ..scene.clone() }.render(scene.options(), Via::ShaderObjects)
}

#[test]
fn the_batch_size_changes_no_byte() {
    for primitives in [1, 4] {
        same_under(&format!("batches-of-{primitives}"), |options| options.max_batch_primitives(primitives));
    }
}

#[test]
fn the_scratch_budget_changes_no_byte() {
    same_under("small-budget", |options| options.scratch_budget(1 << 20));
}

#[test]
fn fast_paths_change_no_byte() {
    same_under("general-path", |options| options.fast_paths(false));
}

#[test]
fn static_and_dynamic_state_agree() {
    for via in [Via::StaticPipeline, Via::DynamicPipeline] {
        same_where(&format!("{via:?}"), |_| true, |scene| scene.render(scene.options(), via));
    }
}

#[test]
fn a_draw_for_each_primitive_changes_no_byte() {
    use PrimitiveTopology::*;
    let split = |Draw { state, vertices }: &Draw| {
        let count = vertices.len();
        let primitives: Vec<Vec<usize>> = match state.topology {
            PointList => (0..count).map(|i| vec![i]).collect(),
            LineList => (0..count / 2).map(|i| vec![2 * i, 2 * i + 1]).collect(),
            LineStrip => (0..count - 1).map(|i| vec![i, i + 1]).collect(),
            TriangleStrip => (0..count - 2).map(|i| vec![i, i + 1 + i % 2, i + 2 - i % 2]).collect(),
            TriangleFan => (0..count - 2).map(|i| vec![i + 1, i + 2, 0]).collect(),
            _ => (0..count / 3).map(|i| vec![3 * i, 3 * i + 1, 3 * i + 2]).collect(),
        };
        let mut state = *state;
        state.topology = [PointList, LineList, TriangleList][primitives[0].len() - 1];
        let draw =
            |corners: &Vec<usize>| Draw { state, vertices: corners.iter().map(|i| vertices[*i]).collect() };
        primitives.iter().map(draw).collect::<Vec<_>>()
    };
    same_where("split-draws", |_| true, |scene| with_draws(scene, scene.draws.iter().flat_map(split)));
}

#[test]
fn a_scissor_changes_no_value_within_it() {
    let inside = |[x, y]: [f64; 2]| (11.0..37.0).contains(&x) && (13.0..30.0).contains(&y);
    let narrowed = |draw: &Draw| {
        let mut draw = draw.clone();
        draw.state.scissor.get_or_insert(Rect2D { x: 11, y: 13, width: 26, height: 17 });
        draw
    };
    same_where("scissor", inside, |scene| with_draws(scene, scene.draws.iter().map(narrowed)));
}

/// So the file that a failure leaves behind shows that failure.
#[cfg(feature = "scene")]
#[test]
fn a_scenes_file_draws_the_same_bytes() {
    use proptest::strategy::Strategy;
    // A scene file gives the resolved images only.
    let scenes = wild_scene().prop_map(|scene| Scene { multisampled: false, ..scene });
    check("scene-file", 40, scenes, |scene| {
        let file = zraster::scene::Scene::parse(&scene.to_json(), "random.json")
            .map_err(|error| error.to_string())?;
        let target = scene.render(scene.options(), Via::ShaderObjects);
        let frame = file.record(&target.device).unwrap();
        target.device.submit(&frame.commands).unwrap();
        let words =
            [&frame.colors[0], &frame.depth.unwrap()].map(|image| image.read().unwrap().words().to_vec());
        if words == target.words() { Ok(()) } else { Err("the file draws other bytes".into()) }
    });
}
