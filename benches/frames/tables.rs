//! The tables. Each function prints one, and returns how many rows it had.

use zraster::Device;

use crate::checks::{same_as_native, same_on_both_paths};
use crate::frames::applications::FRAMES;
use crate::frames::measure::{Side, geometric_mean, replay_if_supported};
use crate::frames::views::VIEWS;
use crate::frames::{EXTENT, Frame, Row};
use crate::lights::Lights;
use crate::{Bench, Result, scaled, workloads};

pub const OPAQUE: [Row; 6] = [
    ("tiny", "500,000 triangles, 2 px wide", |device| workloads::tiny(device, 500_000)),
    ("medium", "40,000 triangles, 24 px wide", workloads::medium),
    ("large", "200 triangles, 600 px wide", |device| workloads::large(device, EXTENT)),
    ("mesh", "320,000 indexed triangles, lit, culled", workloads::mesh),
    ("draws", "5,000 cubes, each with its own depth state", |device| workloads::draws(device, 5000)),
    ("clipping", "30,000 triangles that cross a clip plane", workloads::clipping),
];
pub const SHADED: [Row; 3] = [
    ("blended", "10,000 triangles, 60 px wide", workloads::blended),
    ("textured", "4,000 triangles, 80 px wide, trilinear", workloads::textured),
    ("expensive", "a long fragment shader, 10x overdraw", workloads::expensive),
];

/// The frames that are drawn as they are, which is all but the lights and the scaled ones.
pub fn plain_rows() -> impl Iterator<Item = &'static Row> {
    FRAMES.iter().chain(&VIEWS).chain(&OPAQUE).chain(&SHADED)
}

pub fn header(columns: &[&str]) {
    println!("\n| {} |\n|{}", columns.join(" | "), "---|".repeat(columns.len()));
}

/// The rows of `averaged` have a geometric mean, and those of `others` come after it.
pub fn against_native(bench: &Bench, title: &str, averaged: &[Row], others: &[Row]) -> Result<usize> {
    let [averaged, others]: [Vec<_>; 2] =
        [averaged, others].map(|rows| rows.iter().filter(|row| bench.wants(row.0)).collect());
    if averaged.len() + others.len() > 0 {
        header(&[title, "Draws", "zraster", "Native", "Ratio", "Pixels that differ"]);
    }
    let ratios: Vec<f64> =
        averaged.iter().filter_map(|row| native_row(bench, row).transpose()).collect::<Result<_>>()?;
    if ratios.len() > 1 {
        let mean = geometric_mean(&ratios);
        let which = if ratios.len() == averaged.len() { "above" } else { "that have a ratio" };
        println!("| **geometric mean** | of the {} rows {which} | | | **{mean:.2}** | |", ratios.len());
    }
    for row in &others {
        native_row(bench, row)?;
    }
    Ok(averaged.len() + others.len())
}

/// Prints the row, and returns its ratio if the driver can draw it.
fn native_row(bench: &Bench, (name, description, build): &Row) -> Result<Option<f64>> {
    let frame = build(&bench.device)?;
    let Some(replay) = replay_if_supported(&bench.driver, &frame)? else {
        let ours = bench.medians(&[Side::Ours(&frame.commands)])?[0];
        println!("| {name} | {description} | {ours:.1} | unsupported | | |");
        return Ok(None);
    };
    let times = bench.medians(&[Side::Ours(&frame.commands), Side::Native(&replay)])?;
    let percent = same_as_native(bench, name, &frame, &replay)? * 100.0;
    let (ours, native, ratio) = (times[0], times[1], times[0] / times[1]);
    println!("| {name} | {description} | {ours:.1} | {native:.1} | {ratio:.2} | {percent:.3}% |");
    Ok(Some(ratio))
}

pub fn depth_bounds(bench: &Bench) -> Result<usize> {
    if !bench.wants("lights") {
        return Ok(0);
    }
    let Lights { bounded, unbounded, rejected } = Lights::new(&bench.device)?;
    let native_unbounded = bench.driver.prepare(&unbounded.commands)?;
    let native_bounded = replay_if_supported(&bench.driver, &bounded)?;
    // Both of our frames draw to one image. The unbounded one goes last, so that it is there to compare,
    // because every driver can draw that one.
    let mut sides =
        vec![Side::Ours(&bounded.commands), Side::Ours(&unbounded.commands), Side::Native(&native_unbounded)];
    sides.extend(native_bounded.iter().map(Side::Native));
    let times = bench.medians(&sides)?;
    same_as_native(bench, "lights-unbounded", &unbounded, &native_unbounded)?;
    header(&[&format!("lights: bounds reject {:.0}% of pixels", rejected * 100.0), "On", "Off", "Ratio"]);
    println!("| zraster | {:.1} | {:.1} | {:.2} |", times[0], times[1], times[0] / times[1]);
    match native_bounded {
        Some(replay) => {
            bench.device.submit(&bounded.commands)?;
            same_as_native(bench, "lights-bounded", &bounded, &replay)?;
            println!("| native | {:.1} | {:.1} | {:.2} |", times[3], times[2], times[3] / times[2]);
        }
        None => println!("| native | no depth bounds | {:.1} | |", times[2]),
    }
    Ok(1)
}

/// Builds the second frame if its argument is true.
type Pair = fn(&Device, bool) -> Result<Frame>;
const SMALL: [u32; 2] = [960, 540];
const LARGE: [u32; 2] = [3840, 2160];
const SCALED: [(&str, &str, Pair); 7] = [
    ("scale-triangles", "100,000 tiny triangles, and ten times as many", |device, more| {
        workloads::tiny(device, if more { 1_000_000 } else { 100_000 })
    }),
    ("scale-commands", "2,000 draws, and ten times as many", |device, more| {
        workloads::draws(device, if more { 20_000 } else { 2000 })
    }),
    ("scale-pixels", "a tenth of the pixels, and all of them", |device, more| {
        workloads::large(device, if more { EXTENT } else { [607, 342] })
    }),
    (
        "scale-opaque",
        "200,000 triangles in 10 draws and in 1,000, each with its own bindings",
        |device, more| scaled::divided(device, if more { 1000 } else { 10 }, false),
    ),
    ("scale-blended", "the same, blended", |device, more| {
        scaled::divided(device, if more { 1000 } else { 10 }, true)
    }),
    ("scale-target", "a small draw with no clear, on 960x540 and on 16 times the area", |device, more| {
        scaled::small_draw(device, if more { LARGE } else { SMALL }, SMALL)
    }),
    ("scale-viewport", "the same, with a viewport that grows with the target", |device, more| {
        let extent = if more { LARGE } else { SMALL };
        scaled::small_draw(device, extent, extent)
    }),
];

pub fn scaling(bench: &Bench) -> Result<usize> {
    let rows: Vec<_> = SCALED.iter().filter(|row| bench.wants(row.0)).collect();
    if !rows.is_empty() {
        header(&["zraster alone", "Draws", "First", "Second", "Ratio"]);
    }
    for (name, description, build) in &rows {
        let (first, second) = (build(&bench.device, false)?, build(&bench.device, true)?);
        let times = bench.medians(&[Side::Ours(&first.commands), Side::Ours(&second.commands)])?;
        println!(
            "| {name} | {description} | {:.1} | {:.1} | {:.2} |",
            times[0],
            times[1],
            times[1] / times[0]
        );
    }
    Ok(rows.len())
}

pub fn paths(bench: &Bench) -> Result<usize> {
    header(&["Frame", "CPU path", "GPU path"]);
    let mut rows = 0;
    let mut row = |name: &str, build: &dyn Fn(&Device) -> Result<Frame>| -> Result<()> {
        if bench.wants(name) {
            let [cpu, gpu] = same_on_both_paths(bench, &bench.device, name, build)?;
            println!("| {name} | {cpu:08x} | {gpu:08x} |");
            rows += 1;
        }
        Ok(())
    };
    plain_rows().try_for_each(|(name, _, build)| row(name, build))?;
    row("lights, bounds on", &|device| Ok(Lights::new(device)?.bounded))?;
    row("lights, bounds off", &|device| Ok(Lights::new(device)?.unbounded))?;
    for (name, _, build) in SCALED {
        row(&format!("{name}, first"), &|device| build(device, false))?;
        row(&format!("{name}, second"), &|device| build(device, true))?;
    }
    Ok(rows)
}
