//! Tests whether an adapter keeps the promise of [`Options::reproducible`](crate::Options::reproducible).
//!
//! The mode is built on a few operations that every adapter is expected to get exactly right. [`check`] runs
//! them on edge values and random ones, and compares the results with the host's. It also draws a small frame
//! that uses the rest of the mode, and gives a digest that should be the same on every machine.
//!
//! ```no_run
//! let report = zraster::reproducible::check(&zraster::Device::new()?)?;
//! assert!(report.holds(), "{report}");
//! println!("{:016x}", report.digest);
//! # Ok::<(), zraster::Error>(())
//! ```

use std::fmt;

use crate::{
    CompareOp, Device, Filter, Format, ImageInfo, LoadOp, RenderingInfo, Result, Sampler, ShaderModule,
};

/// The side of the target, which has one input for each pixel.
const SIDE: u32 = 64;
const NAN_BITS: u32 = 0x7fc0_0000;

/// The right bits, from a pixel's number and its input.
type Reference = fn(usize, [f32; 4]) -> u32;

/// In the order of the results in check.wgsl.
const ASSUMPTIONS: [(&str, Reference); 8] = [
    ("an addition rounds to nearest even", |_, v| sum(v[0], v[1]).to_bits()),
    ("a multiplication rounds to nearest even", |_, v| product(v[0], v[1]).to_bits()),
    ("nothing is fused or reordered across an integer operation", |_, v| {
        sum(sum(product(v[0], v[1]), v[2]), -v[0]).to_bits()
    }),
    ("division is near enough to be corrected", |_, v| flush(flush(v[0]) / flush(v[1])).to_bits()),
    ("the inverse square root is near enough to be corrected", |_, v| flush(flush(v[0]).sqrt()).to_bits()),
    ("an integer is converted to the nearest float", |_, v| (v[0].to_bits() as i32 as f32).to_bits()),
    ("comparisons, floor and round are exact", |_, v| {
        let [a, b, c, _] = v.map(flush);
        flush(if b < c { a.round_ties_even() } else { a.floor() }).to_bits()
    }),
    ("moving a float keeps its bits", |pixel, v| v[1 - pixel % 2].to_bits()),
];

/// What [`check`] found. Its `Display` is a line for each assumption, and then the digest.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Report {
    /// What the mode assumes of an adapter.
    pub assumptions: Vec<Assumption>,
    /// A hash of all the results. It is the same on every adapter that is fit for the mode, but may change
    /// from one version of zraster to the next.
    pub digest: u64,
}

/// One thing that the mode assumes of an adapter.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Assumption {
    /// The assumption, in words.
    pub statement: &'static str,
    /// The first input for which the adapter broke it, with the result and the right one.
    pub failure: Option<String>,
}

impl Report {
    /// Whether the adapter met every assumption.
    pub fn holds(&self) -> bool {
        self.assumptions.iter().all(|assumption| assumption.failure.is_none())
    }

    fn new(inputs: &[[f32; 4]], results: &[[u32; ASSUMPTIONS.len()]], frame: &[u32]) -> Self {
        let assumption = |(index, &(statement, reference)): (usize, &(&'static str, Reference))| {
            let failure = inputs.iter().zip(results).enumerate().find_map(|(pixel, (&input, results))| {
                let (actual, expected) = (results[index], reference(pixel, input));
                (actual != expected).then(|| format!("{input:?} gave {actual:#010x}, not {expected:#010x}"))
            });
            Assumption { statement, failure }
        };
        // This is FNV-1a, over words.
        let mix = |hash: u64, &word: &u32| (hash ^ u64::from(word)).wrapping_mul(0x100_0000_01b3);
        Self {
            assumptions: ASSUMPTIONS.iter().enumerate().map(assumption).collect(),
            digest: results.as_flattened().iter().chain(frame).fold(0xcbf2_9ce4_8422_2325, mix),
        }
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for Assumption { statement, failure } in &self.assumptions {
            match failure {
                None => writeln!(f, "ok      {statement}")?,
                Some(failure) => writeln!(f, "FAILED  {statement}: {failure}")?,
            }
        }
        write!(f, "digest  {:016x}", self.digest)
    }
}

/// Tests the device's adapter, whether or not the device has the mode on. It takes a few seconds.
pub fn check(device: &Device) -> Result<Report> {
    let device = device.with_options(device.options().reproducible(true));
    let module = ShaderModule::from_wgsl("check.wgsl", include_str!("../wgsl/reproducible/check.wgsl"))?;
    let inputs = inputs();
    let results = device.create_buffer(&vec![[0u32; ASSUMPTIONS.len()]; inputs.len()])?;
    let texels: Vec<u8> = (0..4 * (64 + 16 + 4 + 1)).map(|at: u32| (at * at * 29 / 7) as u8).collect();
    let texture =
        device.create_texture_with(&ImageInfo::new(Format::R8G8B8A8Srgb, 8, 8).mip_levels(4), &texels)?;
    let color = device.create_image(Format::R32Uint, SIDE, SIDE)?;
    let depth = device.create_image(Format::D32Sfloat, SIDE, SIDE)?;

    let mut cmd = device.begin_commands();
    cmd.begin_rendering(&RenderingInfo::new().color(&color, LoadOp::Load).clear_depth_only(&depth, 1.0))?;
    cmd.bind_shaders(&module.vertex()?, Some(&module.fragment()?))?;
    cmd.set_default_state();
    cmd.set_vertex_input(&[])?;
    cmd.set_depth_test_enable(true);
    cmd.set_depth_write_enable(true);
    cmd.set_depth_compare_op(CompareOp::Less);
    cmd.bind_buffer(0, 0, &device.create_buffer(&inputs)?)?;
    cmd.bind_buffer(0, 1, &results)?;
    cmd.bind_texture(0, 2, &texture)?;
    cmd.bind_sampler(0, 3, Sampler::new(Filter::Linear))?;
    cmd.draw(0..3, 0..1)?;
    cmd.end_rendering()?;
    device.submit(&cmd.end()?)?;

    let frame = [color.read()?.words(), depth.read()?.words()].concat();
    Ok(Report::new(&inputs, &results.read()?, &frame))
}

/// Every pair of edge values, then any bits at all, then numbers of like size, whose sums and products round.
fn inputs() -> Vec<[f32; 4]> {
    const EDGES: [u32; 12] = [
        0,
        1,
        0x007f_ffff,
        0x0080_0000,
        0x3f00_0000,
        0x3f7f_ffff,
        0x3f80_0000,
        0x4020_0000,
        0x4f00_0000,
        0x7f7f_ffff,
        0x7f80_0000,
        0x7fc1_2345,
    ];
    let edges: Vec<u32> = EDGES.iter().flat_map(|&bits| [bits, bits | 1 << 31]).collect();
    let mut state = 1u64;
    let mut random = || {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 32) as u32
    };
    let input = |pixel: usize| {
        let [a, b, c, d] = [(); 4].map(|()| random());
        match edges.get(pixel / edges.len()) {
            Some(&edge) => [edge, edges[pixel % edges.len()], c, d],
            None if pixel.is_multiple_of(3) => [a, b, c, d],
            None => [a, b, c, d].map(|bits| (bits & 0x83ff_ffff) + 0x3e00_0000),
        }
    };
    (0..(SIDE * SIDE) as usize).map(input).map(|bits| bits.map(f32::from_bits)).collect()
}

/// What the mode makes of an operand or a result.
fn flush(value: f32) -> f32 {
    if value.is_nan() {
        return f32::from_bits(NAN_BITS);
    }
    if value.abs() < f32::MIN_POSITIVE { 0.0 } else { value }
}

fn sum(a: f32, b: f32) -> f32 {
    flush(flush(a) + flush(b))
}

fn product(a: f32, b: f32) -> f32 {
    Some(flush(flush(a) * flush(b))).filter(|product| product.abs() != f32::MIN_POSITIVE).unwrap_or(0.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_adapter_that_fuses_is_reported() {
        let inputs = inputs();
        let right =
            |(pixel, &input): (usize, &[f32; 4])| ASSUMPTIONS.map(|(_, reference)| reference(pixel, input));
        let mut results: Vec<_> = inputs.iter().enumerate().map(right).collect();
        let good = Report::new(&inputs, &results, &[]);
        for (results, &[a, b, c, _]) in results.iter_mut().zip(&inputs).skip(1000) {
            results[2] = sum(a.mul_add(b, c), -a).to_bits();
        }
        let bad = Report::new(&inputs, &results, &[]);
        assert!(good.holds() && !bad.holds() && good.digest != bad.digest);
        assert_eq!(bad.to_string().matches("FAILED").count(), 1);
        assert!(bad.to_string().contains("FAILED  nothing is fused"));
    }
}
