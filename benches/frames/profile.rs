//! Where our own time goes, stage by stage.

use std::time::Instant;

use zraster::Stage;

use crate::applications::FRAMES;
use crate::lights::Lights;
use crate::tables::{OPAQUE, SHADED, header};
use crate::workloads::Frame;
use crate::{Bench, Result};

const STAGES: [Stage; 7] = [
    Stage::Transfer,
    Stage::Vertex,
    Stage::Setup,
    Stage::Bin,
    Stage::Visibility,
    Stage::Shade,
    Stage::Ordered,
];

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
    for (name, _, build) in FRAMES.iter().chain(&OPAQUE).chain(&SHADED).filter(|row| bench.wants(row.0)) {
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

/// Each stage's least time, which other load on the machine disturbs least. The first frame also
/// plans, and compiles the kernels that earlier rows did not need.
fn row(bench: &Bench, name: &str, frame: &Frame) -> Result<()> {
    let (start, kernels) = (Instant::now(), bench.device.kernel_count());
    let statistics = bench.device.submit_with_statistics(&frame.commands)?;
    let (dispatches, scratch) = (statistics.dispatches, statistics.scratch_bytes >> 20);
    let (first, kernels) = (start.elapsed().as_millis(), bench.device.kernel_count() - kernels);
    let mut least = [f64::INFINITY; STAGES.len()];
    for _ in 0..bench.frames {
        let timed = bench.device.submit_with_statistics(&frame.commands)?.stages;
        for (least, stage) in least.iter_mut().zip(STAGES) {
            let time = timed.iter().find(|(timed, _)| *timed == stage);
            *least = least.min(time.map_or(0.0, |(_, time)| time.as_secs_f64() * 1e3));
        }
    }
    let (cells, sum) = (least.map(|time| format!("{time:.1}")).join(" | "), least.iter().sum::<f64>());
    println!("| {name} | {cells} | {sum:.1} | {first} | {kernels} | {dispatches} | {scratch} |");
    Ok(())
}
