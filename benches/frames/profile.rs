//! Where our own time goes, stage by stage.

use std::time::Instant;

use zraster::Stage;

use crate::frames::Frame;
use crate::frames::measure::{STAGES, stage_times};
use crate::lights::Lights;
use crate::tables::{header, plain_rows};
use crate::{Bench, Result};

/// Prints the table, and returns how many rows it had.
pub fn stages(bench: &Bench) -> Result<usize> {
    header(
        &[
            &["Workload"],
            &STAGES.map(Stage::name)[..],
            &["Sum", "First frame", "Kernels", "Dispatches", "Scratch MiB"],
        ]
        .concat(),
    );
    let mut rows = 0;
    for (name, _, build) in plain_rows().filter(|row| bench.wants(row.0)) {
        row(bench, name, &build(&bench.device)?)?;
        rows += 1;
    }
    if bench.wants("lights") {
        let lights = Lights::new(&bench.device)?;
        row(bench, "lights, bounds on", &lights.bounded)?;
        row(bench, "lights, bounds off", &lights.unbounded)?;
        rows += 2;
    }
    Ok(rows)
}

/// The first frame also plans, and compiles the kernels that earlier rows did not need.
fn row(bench: &Bench, name: &str, frame: &Frame) -> Result<()> {
    let (start, kernels) = (Instant::now(), bench.device.kernel_count());
    let statistics = bench.device.submit_with_statistics(&frame.commands)?;
    let (dispatches, scratch) = (statistics.dispatches, statistics.scratch_bytes >> 20);
    let (first, kernels) = (start.elapsed().as_millis(), bench.device.kernel_count() - kernels);
    let least = stage_times(&bench.device, bench.frames, frame)?;
    let (cells, sum) = (least.map(|time| format!("{time:.1}")).join(" | "), least.iter().sum::<f64>());
    println!("| {name} | {cells} | {sum:.1} | {first} | {kernels} | {dispatches} | {scratch} |");
    Ok(())
}
