//! What the reproducible mode costs on the application frames, and a digest of each to compare across adapters.

use zraster::native::Comparison;

use crate::checks::same_on_both_paths;
use crate::frames::measure::{Side, geometric_mean, replay_if_supported, share_different};
use crate::frames::{Frame, Row, applications};
use crate::tables::header;
use crate::{Bench, Result};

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
    let in_mode = bench.device.with_options(bench.device.options().reproducible(true));
    let (ordinary, frame) = (build(&bench.device)?, build(&in_mode)?);
    let times = bench.medians(&[Side::Ours(&ordinary.commands), Side::Ours(&frame.commands)])?;

    let different = different_from_native(bench, &frame)?;
    let [digest, _] = same_on_both_paths(bench, &in_mode, name, build)?;
    let (ordinary, reproducible, ratio) = (times[0], times[1], times[1] / times[0]);
    println!("| {name} | {ordinary:.1} | {reproducible:.1} | {ratio:.2} | {different} | {digest:08x} |");
    Ok(ratio)
}

/// The table's cell for a frame that zraster has drawn.
fn different_from_native(bench: &Bench, frame: &Frame) -> Result<String> {
    let Some(replay) = replay_if_supported(&bench.driver, frame)? else { return Ok("unsupported".into()) };
    replay.submit()?;
    let found = Comparison::new(&frame.color.read()?, &replay.read(&frame.color)?, frame.tolerance)?;
    Ok(format!("{:.3}%", 100.0 * share_different(&found)))
}
