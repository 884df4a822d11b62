//! The three tables. Each function prints one, and returns how many rows it had.

use zraster::{Device, native};

use crate::lights::Lights;
use crate::measure::{Side, check_same_image, medians};
use crate::workloads::{self, EXTENT, Frame};
use crate::{Bench, Result};

type Build = fn(&Device) -> Result<Frame>;

/// A name, what it draws, and how.
pub const OPAQUE: [(&str, &str, Build); 6] = [
    ("tiny", "500,000 triangles, 2 px wide", |device| workloads::tiny(device, 500_000)),
    ("medium", "40,000 triangles, 24 px wide", workloads::medium),
    ("large", "200 triangles, 600 px wide", |device| workloads::large(device, EXTENT)),
    ("mesh", "320,000 indexed triangles, lit, culled", workloads::mesh),
    ("draws", "5,000 cubes, each with its own depth state", |device| workloads::draws(device, 5000)),
    ("clipping", "30,000 triangles that cross a clip plane", workloads::clipping),
];
pub const SHADED: [(&str, &str, Build); 3] = [
    ("blended", "10,000 triangles, 60 px wide", workloads::blended),
    ("textured", "4,000 triangles, 80 px wide, trilinear", workloads::textured),
    ("expensive", "a long fragment shader, 10x overdraw", workloads::expensive),
];

pub fn header(columns: &[&str]) {
    println!("\n| {} |\n|{}", columns.join(" | "), "---|".repeat(columns.len()));
}

pub fn against_native(bench: &Bench) -> Result<usize> {
    let [opaque, shaded]: [Vec<_>; 2] =
        [&OPAQUE[..], &SHADED].map(|rows| rows.iter().filter(|row| bench.wants(row.0)).collect());
    if opaque.len() + shaded.len() > 0 {
        header(&["Workload", "Draws", "zraster", "Native", "Ratio", "Pixels that differ"]);
    }
    let ratios: Vec<f64> = opaque.iter().map(|row| native_row(bench, row)).collect::<Result<_>>()?;
    if ratios.len() > 1 {
        let mean = ratios.iter().product::<f64>().powf(1.0 / ratios.len() as f64);
        println!("| **geometric mean** | of the {} opaque rows | | | **{mean:.2}** | |", ratios.len());
    }
    for row in &shaded {
        native_row(bench, row)?;
    }
    Ok(opaque.len() + shaded.len())
}

fn native_row(bench: &Bench, (name, description, build): &(&str, &str, Build)) -> Result<f64> {
    let frame = build(&bench.device)?;
    let replay = bench.driver.prepare(&frame.commands)?;
    let times = medians(bench, &[Side::Ours(&frame), Side::Native(&replay)])?;
    let percent = check_same_image(bench, name, &frame, &replay)? * 100.0;
    let (ours, native, ratio) = (times[0], times[1], times[0] / times[1]);
    println!("| {name} | {description} | {ours:.1} | {native:.1} | {ratio:.2} | {percent:.3}% |");
    Ok(ratio)
}

pub fn depth_bounds(bench: &Bench) -> Result<usize> {
    if !bench.wants("lights") {
        return Ok(0);
    }
    let Lights { bounded, unbounded, rejected } = Lights::new(&bench.device)?;
    let native_unbounded = bench.driver.prepare(&unbounded.commands)?;
    let native_bounded = match bench.driver.prepare(&bounded.commands) {
        Err(native::Error::Unsupported { .. }) => None,
        prepared => Some(prepared?),
    };
    // Both frames draw to one image, so ours ends with the frame that the driver can be held against.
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
    type Scaled = fn(&Device, u32) -> Result<Frame>;
    let all: [(&str, &str, Scaled); 3] = [
        ("scale-triangles", "100,000 tiny triangles", |device, times| {
            workloads::tiny(device, 100_000 * times)
        }),
        ("scale-commands", "2,000 draws", |device, times| workloads::draws(device, 2000 * times)),
        ("scale-pixels", "a tenth of the pixels", |device, times| {
            let side = |full: u32| (f64::from(full) * (f64::from(times) / 10.0).sqrt()).round() as u32;
            workloads::large(device, EXTENT.map(side))
        }),
    ];
    let rows: Vec<_> = all.iter().filter(|row| bench.wants(row.0)).collect();
    if !rows.is_empty() {
        header(&["zraster alone", "From", "Once", "Ten times", "Ratio"]);
    }
    for (name, description, build) in &rows {
        let (once, tenfold) = (build(&bench.device, 1)?, build(&bench.device, 10)?);
        let times = medians(bench, &[Side::Ours(&once), Side::Ours(&tenfold)])?;
        println!(
            "| {name} | {description} | {:.1} | {:.1} | {:.1} |",
            times[0],
            times[1],
            times[1] / times[0]
        );
    }
    Ok(rows.len())
}
