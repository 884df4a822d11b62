//! Compares zraster's image with a driver's, sample by sample.
//!
//! A sample that is not within the `tolerance` becomes a suspect. It is excused if the driver itself draws
//! such a value there when its geometry moves by a fraction of a pixel, and otherwise counts as different.

mod tolerance;

use std::fmt;

use image::{Rgba, RgbaImage};

pub use self::tolerance::Tolerance;
use self::tolerance::{Channels, channels};
use crate::error::{Error, Result};
use crate::resource::Pixels;

/// A sample that is not within tolerance of the driver's first image.
#[derive(Clone, Debug)]
struct Suspect {
    sample: usize,
    /// The range of all that the driver has drawn there.
    low: Channels,
    high: Channels,
}

impl Suspect {
    fn admits(&self, ours: Channels, tolerances: Channels) -> bool {
        (0..4).all(|channel| {
            let (value, low, high) = (ours[channel], self.low[channel], self.high[channel]);
            let scale = if value.is_finite() { value.abs().max(1.0) } else { 0.0 };
            let slack = tolerances[channel] * scale;
            (low - slack..=high + slack).contains(&value) || (value.is_nan() && low.is_nan())
        })
    }
}

/// The verdict on one image. Each of its samples is in exactly one of the four counts.
#[derive(Clone)]
pub struct Comparison {
    ours: Pixels,
    native: Pixels,
    tolerances: Channels,
    within_tolerance: usize,
    near_edge: Vec<usize>,
    different: Vec<Suspect>,
}

impl Comparison {
    /// Compares two images of one format and size by value alone, so no sample is excused for an edge.
    /// For that, use [`Device::compare`](super::Device::compare).
    pub fn new(ours: &Pixels, native: &Pixels, tolerance: Tolerance) -> Result<Self> {
        let shape = |pixels: &Pixels| (pixels.format(), pixels.extent(), pixels.samples());
        if shape(ours) != shape(native) {
            return Err(Error::InvalidArgument(format!("{ours:?} cannot be compared with {native:?}")));
        }
        let tolerances = tolerance.of_channels(ours.format());
        let (mut within_tolerance, mut different) = (0, Vec::new());
        let stride = ours.format().words() as usize;
        let pairs = ours.words().chunks_exact(stride).zip(native.words().chunks_exact(stride));
        for (sample, _) in pairs.enumerate().filter(|(_, (a, b))| a != b) {
            let theirs = channels(native, sample);
            let suspect = Suspect { sample, low: theirs, high: theirs };
            if suspect.admits(channels(ours, sample), tolerances) {
                within_tolerance += 1;
            } else {
                different.push(suspect);
            }
        }
        let (ours, native) = (ours.clone(), native.clone());
        Ok(Self { ours, native, tolerances, within_tolerance, near_edge: Vec::new(), different })
    }

    /// `nudged` is the driver's image with its geometry moved by a subpixel step.
    pub(crate) fn excuse_edges(&mut self, nudged: &Pixels) {
        self.different.retain_mut(|suspect| {
            for (channel, value) in channels(nudged, suspect.sample).into_iter().enumerate() {
                suspect.low[channel] = suspect.low[channel].min(value);
                suspect.high[channel] = suspect.high[channel].max(value);
            }
            let excused = suspect.admits(channels(&self.ours, suspect.sample), self.tolerances);
            if excused {
                self.near_edge.push(suspect.sample);
            }
            !excused
        });
    }

    /// Whether no sample is [`different`](Self::different).
    pub fn agrees(&self) -> bool {
        self.different.is_empty()
    }

    /// The number of samples in the image. With one sample a pixel, every count is of pixels.
    pub fn samples(&self) -> usize {
        self.ours.words().len() / self.ours.format().words() as usize
    }

    /// The samples that were really compared: all but those [`near_edge`](Self::near_edge).
    pub fn compared(&self) -> usize {
        self.samples() - self.near_edge()
    }

    /// The samples that have the same bits.
    pub fn identical(&self) -> usize {
        self.compared() - self.within_tolerance - self.different()
    }

    /// The samples whose bits differ, by no more than the tolerance.
    pub fn within_tolerance(&self) -> usize {
        self.within_tolerance
    }

    /// The samples that are excused, because the driver's own value changes as much within one step of
    /// its subpixel precision: at an edge, or on a steep slope.
    pub fn near_edge(&self) -> usize {
        self.near_edge.len()
    }

    /// The samples that differ with no excuse.
    pub fn different(&self) -> usize {
        self.different.len()
    }

    /// What zraster drew.
    pub fn ours(&self) -> &Pixels {
        &self.ours
    }

    /// What the driver drew.
    pub fn native(&self) -> &Pixels {
        &self.native
    }

    /// Our image in dark grey, with the pixels that differ in red, and those near an edge in yellow.
    pub fn difference_image(&self) -> RgbaImage {
        let ([width, height], samples) = (self.ours.extent(), self.ours.samples() as usize);
        let shown = if self.ours.format().is_depth() { 1 } else { self.ours.format().channels().min(3) };
        let mut image = RgbaImage::from_fn(width, height, |x, y| {
            let value = channels(&self.ours, (y * width + x) as usize * samples);
            let mean = value[..shown as usize].iter().sum::<f64>() / f64::from(shown);
            let grey = (mean.clamp(0.0, 1.0) * 96.0) as u8;
            Rgba([grey, grey, grey, 255])
        });
        let edges = self.near_edge.iter().map(|sample| (*sample, [255, 200, 0, 255]));
        let faults = self.different.iter().map(|suspect| (suspect.sample, [255, 0, 0, 255]));
        for (sample, color) in edges.chain(faults) {
            let [x, y] = self.pixel_of(sample);
            image.put_pixel(x, y, Rgba(color));
        }
        image
    }

    fn pixel_of(&self, sample: usize) -> [u32; 2] {
        let (pixel, width) = ((sample / self.ours.samples() as usize) as u32, self.ours.extent()[0]);
        [pixel % width, pixel / width]
    }
}

impl fmt::Display for Comparison {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} of {} samples compared: ", self.compared(), self.samples())?;
        write!(f, "{} identical, {} within tolerance, ", self.identical(), self.within_tolerance)?;
        write!(f, "{} different; {} excused near an edge", self.different(), self.near_edge())?;
        let Some(&Suspect { sample, .. }) = self.different.first() else { return Ok(()) };
        let format = self.ours.format();
        let shown = if format.is_depth() { format.words() } else { format.channels() } as usize;
        let [ours, native] = [&self.ours, &self.native].map(|p| channels(p, sample).map(|v| v as f32));
        let [x, y] = self.pixel_of(sample);
        write!(f, "; first at ({x}, {y}), ours {:?} and native {:?}", &ours[..shown], &native[..shown])
    }
}

impl fmt::Debug for Comparison {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Comparison({self})")
    }
}
