//! What a snapshot costs from an empty shader cache: whole processes of `zraster render`, beside `--backend native`.

use std::fs;
use std::process::Command;
use std::time::Instant;

use serde_json::{Value, json};

use crate::frames::measure::MOST_DIFFERENT;
use crate::snapshot_files::{ADDED, Folder, SUITE};
use crate::tables::header;
use crate::{Bench, Result};

/// Each time is the least of so many runs, which other load on the machine disturbs least.
const RUNS: usize = 5;

/// In milliseconds: zraster's, and the driver's.
type Times = [f64; 2];

#[derive(Clone, Copy, PartialEq)]
enum Start {
    Cold,
    Reproducible,
    /// With what an earlier run has left in the cache.
    Warm,
}

/// Prints the table, and returns how many rows it had.
pub fn table(bench: &Bench) -> Result<usize> {
    if !bench.wants("cold") {
        return Ok(0);
    }
    let (folder, mut rows) = (&Folder::new()?, 0);
    let mut row = |name: &str, [ours, native]: Times| {
        println!("| {name} | {ours:.0} | {native:.0} | {:.2} |", ours / native);
        rows += 1;
    };
    header(&["From an empty cache", "zraster", "Native", "Ratio"]);
    let suite =
        |start: Start| SUITE.iter().map(move |(name, _)| time(bench, folder, &folder.scene(name)?, start));
    let each = suite(Start::Cold).collect::<Result<Vec<_>>>()?;
    for ((name, description), times) in SUITE.iter().zip(&each) {
        row(&format!("{name}: {description}"), *times);
    }
    row("**the suite of those eight**", sum(&each));
    row("the suite in the reproducible mode", sum(&suite(Start::Reproducible).collect::<Result<Vec<_>>>()?));
    row("the suite again, with a warm cache", sum(&suite(Start::Warm).collect::<Result<Vec<_>>>()?));

    for [width, height] in [[256, 256], [1920, 1080]] {
        let mut scene = folder.scene("textured")?;
        scene["extent"] = json!([width, height]);
        row(&format!("textured at {width}x{height}"), time(bench, folder, &scene, Start::Cold)?);
    }
    let base = time(bench, folder, &folder.scene("lit")?, Start::Cold)?;
    for (name, scene) in [
        ("shader pair", folder.more_shaders()?),
        ("blend state", folder.more_blend_states()?),
        ("colour format", folder.more_formats()?),
        ("target size", folder.more_sizes()?),
    ] {
        let times = time(bench, folder, &scene, Start::Cold)?;
        row(&format!("one more {name}"), [0, 1].map(|side| (times[side] - base[side]) / ADDED as f64));
    }
    Ok(rows)
}

fn sum(times: &[Times]) -> Times {
    [0, 1].map(|side| times.iter().map(|times| times[side]).sum())
}

/// It also checks that both sides drew the same picture.
fn time(bench: &Bench, folder: &Folder, scene: &Value, start: Start) -> Result<Times> {
    fs::write(folder.path("timed.json"), scene.to_string())?;
    let mut least = [f64::INFINITY; 2];
    let mut cache = tempfile::tempdir()?;
    for _ in 0..RUNS.min(bench.frames) + usize::from(start == Start::Warm) {
        for (least, backend) in least.iter_mut().zip(["compute", "native"]) {
            if start != Start::Warm {
                cache = tempfile::tempdir()?;
            }
            let mut command = Command::new(env!("CARGO_BIN_EXE_zraster"));
            command.arg("render").arg(folder.path("timed.json")).args(["--backend", backend, "--color"]);
            command.arg(folder.path(&format!("{backend}.png")));
            command.args((start == Start::Reproducible).then_some("--reproducible"));
            let begun = Instant::now();
            let output = command.env("MESA_SHADER_CACHE_DIR", cache.path()).output()?;
            *least = least.min(begun.elapsed().as_secs_f64() * 1e3);
            if !output.status.success() {
                return Err(String::from_utf8_lossy(&output.stderr).into());
            }
        }
    }
    let [ours, native] = ["compute.png", "native.png"].map(|name| image::open(folder.path(name)));
    let (ours, native) = (ours?.into_rgba8(), native?.into_rgba8());
    // Edges, lines and filters are the driver's own, and are a large share of so small a picture.
    let differs =
        |(a, b): &(&image::Rgba<u8>, &image::Rgba<u8>)| a.0.iter().zip(b.0).any(|(a, b)| a.abs_diff(b) > 24);
    let different = ours.pixels().zip(native.pixels()).filter(differs).count();
    if different as f64 > 20.0 * MOST_DIFFERENT * ours.pixels().len() as f64 {
        bench.fail(format!(
            "{different} pixels of a snapshot differ from the driver's: {}",
            scene["commands"][0]
        ));
    }
    Ok(least)
}
