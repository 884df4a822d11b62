//! What the reproducible mode costs on the application frames, and a digest of each to compare across adapters.

use std::hash::{DefaultHasher, Hash, Hasher};

use zraster::native::Comparison;
use zraster::{Options, TileShape};

use crate::measure::{Side, geometric_mean, medians, replay_if_supported, share_different};
use crate::tables::header;
use crate::workloads::{Frame, Row};
use crate::{Bench, Result, applications};

/// Prints the table, and returns how many rows it had.
pub fn table(bench: &Bench) -> Result<usize> {
    let wanted = |row: &&Row| bench.wants(&format!("reproducible-{}", row.0));
    let rows: Vec<&Row> = applications::FRAMES.iter().filter(wanted).collect();
    if !rows.is_empty() {
        header(&["Frame", "Ordinary", "Reproducible", "Ratio", "Pixels that differ from native", "Digest"]);
    }
    let ratios: Vec<f64> = rows.iter().map(|wanted| row(bench, wanted)).collect::<Result<_>>()?;
    if ratios.len() > 1 {
        let mean = geometric_mean(&ratios);
        println!("| **geometric mean** | | | **{mean:.2}** | | |");
    }
    Ok(rows.len())
}

fn row(bench: &Bench, (name, _, build): &Row) -> Result<f64> {
    let in_mode =
        |shape| build(&bench.device.with_options(Options::new().reproducible(true).tile_shape(shape)));
    let (ordinary, frame) = (build(&bench.device)?, in_mode(TileShape::Auto)?);
    let times = medians(bench, &[Side::Ours(&ordinary), Side::Ours(&frame)])?;

    let different = different_from_native(bench, &frame)?;

    let mut digests = Vec::new();
    for shape in [TileShape::Cpu, TileShape::Gpu] {
        let frame = in_mode(shape)?;
        bench.device.submit(&frame.commands)?;
        digests.push(digest(&frame)?);
    }
    if digests[0] != digests[1] {
        bench.mismatches.borrow_mut().push(format!("{name}: the two tile shapes give different bytes"));
    }
    let (ordinary, reproducible, ratio) = (times[0], times[1], times[1] / times[0]);
    println!(
        "| {name} | {ordinary:.1} | {reproducible:.1} | {ratio:.2} | {different} | {:08x} |",
        digests[0]
    );
    Ok(ratio)
}

/// The table's cell for a frame that zraster has drawn.
fn different_from_native(bench: &Bench, frame: &Frame) -> Result<String> {
    let Some(replay) = replay_if_supported(bench, frame)? else { return Ok("unsupported".into()) };
    replay.submit()?;
    let found = Comparison::new(&frame.color.read()?, &replay.read(&frame.color)?, frame.tolerance)?;
    Ok(format!("{:.3}%", 100.0 * share_different(&found)))
}

/// Comparable only between builds by one version of Rust, which may change `DefaultHasher`.
fn digest(frame: &Frame) -> Result<u32> {
    let mut hasher = DefaultHasher::new();
    (frame.color.read()?.words(), frame.depth.read()?.words()).hash(&mut hasher);
    Ok(hasher.finish() as u32)
}
