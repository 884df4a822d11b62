//! The tables. Each function prints one, and returns how many rows it had.

use zraster::Device;

use crate::lights::Lights;
use crate::measure::{Side, check_same_image, geometric_mean, medians, replay_if_supported};
use crate::workloads::{self, EXTENT, Frame, Row};
use crate::{Bench, Result, applications};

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
    let Some(replay) = replay_if_supported(bench, &frame)? else {
        let ours = medians(bench, &[Side::Ours(&frame)])?[0];
        println!("| {name} | {description} | {ours:.1} | unsupported | | |");
        return Ok(None);
    };
    let times = medians(bench, &[Side::Ours(&frame), Side::Native(&replay)])?;
    let percent = check_same_image(bench, name, &frame, &replay)? * 100.0;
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
    let native_bounded = replay_if_supported(bench, &bounded)?;
    // Both of our frames draw to one image. The unbounded one goes last, so that it is there to compare,
    // because every driver can draw that one.
    let mut sides = vec![Side::Ours(&bounded), Side::Ours(&unbounded), Side::Native(&native_unbounded)];
    sides.extend(native_bounded.iter().map(Side::Native));
    let times = medians(bench, &sides)?;
    check_same_image(bench, "lights-unbounded", &unbounded, &native_unbounded)?;
    header(&[&format!("lights: bounds reject {:.0}% of pixels", rejected * 100.0), "On", "Off", "Ratio"]);
    println!("| zraster | {:.1} | {:.1} | {:.2} |", times[0], times[1], times[0] / times[1]);
    match native_bounded {
        Some(replay) => {
            bench.device.submit(&bounded.commands)?;
            check_same_image(bench, "lights-bounded", &bounded, &replay)?;
            println!("| native | {:.1} | {:.1} | {:.2} |", times[3], times[2], times[3] / times[2]);
        }
        None => println!("| native | no depth bounds | {:.1} | |", times[2]),
    }
    Ok(1)
}

pub fn scaling(bench: &Bench) -> Result<usize> {
    /// Builds the second frame if its argument is true.
    type Pair = fn(&Device, bool) -> Result<Frame>;
    const SMALL: [u32; 2] = [960, 540];
    const LARGE: [u32; 2] = [3840, 2160];
    let all: [(&str, &str, Pair); 7] = [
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
            |device, more| applications::divided(device, if more { 1000 } else { 10 }, false),
        ),
        ("scale-blended", "the same, blended", |device, more| {
            applications::divided(device, if more { 1000 } else { 10 }, true)
        }),
        (
            "scale-target",
            "a small draw with no clear, on 960x540 and on 16 times the area",
            |device, more| applications::small_draw(device, if more { LARGE } else { SMALL }, SMALL),
        ),
        ("scale-viewport", "the same, with a viewport that grows with the target", |device, more| {
            let extent = if more { LARGE } else { SMALL };
            applications::small_draw(device, extent, extent)
        }),
    ];
    let rows: Vec<_> = all.iter().filter(|row| bench.wants(row.0)).collect();
    if !rows.is_empty() {
        header(&["zraster alone", "Draws", "First", "Second", "Ratio"]);
    }
    for (name, description, build) in &rows {
        let (first, second) = (build(&bench.device, false)?, build(&bench.device, true)?);
        let times = medians(bench, &[Side::Ours(&first), Side::Ours(&second)])?;
        println!(
            "| {name} | {description} | {:.1} | {:.1} | {:.2} |",
            times[0],
            times[1],
            times[1] / times[0]
        );
    }
    Ok(rows.len())
}
