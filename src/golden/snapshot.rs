//! Raw pixel values, their files, and their exact comparison.

use std::path::Path;
use std::{fmt, fs, io};

use image::codecs::png::PngEncoder;
use image::{ExtendedColorType, ImageEncoder, ImageFormat, Rgba, RgbaImage};

use super::{Error, npy, replace_file};
use crate::{Format, Pixels};

/// Marks the pixels that differ. Nothing else in a difference picture has any colour.
const MAGENTA: Rgba<u8> = Rgba([255, 0, 255, 255]);

/// An image's raw values, row by row from the top, with a pixel's channels side by side.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Values {
    /// 8-bit colour, or stencil.
    U8(Vec<u8>),
    /// 16-bit depth.
    U16(Vec<u16>),
    /// 24-bit depth, or integer colour.
    U32(Vec<u32>),
    /// Float depth or colour.
    F32(Vec<f32>),
}

impl Values {
    fn len(&self) -> usize {
        match self {
            Self::U8(values) => values.len(),
            Self::U16(values) => values.len(),
            Self::U32(values) => values.len(),
            Self::F32(values) => values.len(),
        }
    }

    fn type_name(&self) -> &'static str {
        match self {
            Self::U8(_) => "uint8",
            Self::U16(_) => "uint16",
            Self::U32(_) => "uint32",
            Self::F32(_) => "float32",
        }
    }

    /// Exact for every type, and keeps the sign of a zero.
    fn get(&self, index: usize) -> f64 {
        match self {
            Self::U8(values) => values[index].into(),
            Self::U16(values) => values[index].into(),
            Self::U32(values) => values[index].into(),
            Self::F32(values) => values[index].into(),
        }
    }
}

/// An image of one or four channels, as the raw values that a `.png` or `.npy` file holds.
#[derive(Clone, Debug, PartialEq)]
pub struct Snapshot {
    extent: [u32; 2],
    channels: usize,
    values: Values,
}

impl Snapshot {
    /// Returns `None` unless there are one or four values for each pixel of `[width, height]`.
    pub fn new(extent: [u32; 2], values: Values) -> Option<Self> {
        let area = (extent[0] as usize).checked_mul(extent[1] as usize)?;
        let channels =
            [4, 1].into_iter().find(|&channels| area.checked_mul(channels) == Some(values.len()))?;
        Some(Self { extent, channels, values })
    }

    /// The stencil values of an image, if its format has any.
    pub fn of_stencil(pixels: &Pixels) -> Option<Self> {
        Some(Self { extent: sample_extent(pixels), channels: 1, values: Values::U8(pixels.stencil().ok()?) })
    }

    /// Width and height.
    pub fn extent(&self) -> [u32; 2] {
        self.extent
    }

    /// The number of values in a pixel: 1, or 4 for RGBA.
    pub fn channels(&self) -> usize {
        self.channels
    }

    /// The raw values.
    pub fn values(&self) -> &Values {
        &self.values
    }

    /// `png` for 8-bit RGBA and `npy` for everything else: a format that loses nothing.
    pub fn file_extension(&self) -> &'static str {
        if self.rgba8().is_some() { "png" } else { "npy" }
    }

    /// Reads a `.png` file, as 8-bit RGBA, or a `.npy` file.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let load = || {
            if !path.metadata()?.is_file() {
                return Err(io::Error::other("it is not a regular file"));
            }
            let bytes = fs::read(path)?;
            if !is_png(path)? {
                return npy::decode(&bytes);
            }
            let image = image::load_from_memory_with_format(&bytes, ImageFormat::Png);
            Ok(image.map_err(io::Error::other)?.into_rgba8().into())
        };
        load().map_err(|cause| Error::Read { path: path.to_owned(), cause })
    }

    /// Atomically writes a `.npy` file or, for 8-bit RGBA, a `.png` file.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let path = path.as_ref();
        let bytes = is_png(path).and_then(|png| if png { self.encode_png() } else { Ok(npy::encode(self)) });
        replace_file(path, &bytes.map_err(|cause| Error::Write { path: path.to_owned(), cause })?)
    }

    /// Something to look at: 8-bit RGBA as it is, float RGBA clamped to 0..1, and a single channel
    /// in grey, from its least value to its greatest.
    pub fn picture(&self) -> RgbaImage {
        let (least, greatest) = match (&self.values, self.channels) {
            (Values::U8(_), 4) => (0.0, 255.0),
            (Values::F32(_), 4) => (0.0, 1.0),
            (values, _) => (0..values.len())
                .map(|index| values.get(index))
                .filter(|value| value.is_finite())
                .fold((f64::MAX, f64::MIN), |(least, greatest), value| {
                    (least.min(value), greatest.max(value))
                }),
        };
        RgbaImage::from_fn(self.extent[0], self.extent[1], |x, y| {
            let mut bytes =
                self.pixel(x, y).map(|value| ((value - least) / (greatest - least) * 255.0).round() as u8);
            let first = bytes.next().unwrap_or_default();
            Rgba([
                first,
                bytes.next().unwrap_or(first),
                bytes.next().unwrap_or(first),
                bytes.next().unwrap_or(255),
            ])
        })
    }

    /// How this image differs from `expected`, or `None` if the two are the same bit for bit.
    pub fn difference_from(&self, expected: &Self) -> Option<Difference> {
        if self.layout() != expected.layout() {
            let picture = RgbaImage::from_pixel(self.extent[0], self.extent[1], MAGENTA);
            let summary = format!("expected {}, found {}", expected.layout(), self.layout());
            return Some(Difference { count: picture.pixels().len(), summary, picture });
        }
        let differs = |x, y| !self.pixel(x, y).map(f64::to_bits).eq(expected.pixel(x, y).map(f64::to_bits));
        let [width, height] = self.extent;
        let (x, y) =
            (0..height).flat_map(|y| (0..width).map(move |x| (x, y))).find(|&(x, y)| differs(x, y))?;

        let mut picture = expected.picture();
        let mut count = 0;
        for (x, y, pixel) in picture.enumerate_pixels_mut() {
            let dim = pixel[0] / 8 + pixel[1] / 4 + pixel[2] / 16;
            *pixel = if differs(x, y) { MAGENTA } else { Rgba([dim, dim, dim, 255]) };
            count += usize::from(*pixel == MAGENTA);
        }
        let summary = format!(
            "{count} of {} pixels differ; the first, at {x},{y}, is {} where {} was expected",
            picture.pixels().len(),
            self.describe(x, y),
            expected.describe(x, y),
        );
        Some(Difference { count, summary, picture })
    }

    fn pixel(&self, x: u32, y: u32) -> impl Iterator<Item = f64> {
        let start = (y as usize * self.extent[0] as usize + x as usize) * self.channels;
        (start..start + self.channels).map(|index| self.values.get(index))
    }

    fn describe(&self, x: u32, y: u32) -> String {
        let is_float = matches!(self.values, Values::F32(_));
        let text = |value: f64| if is_float { format!("{:?}", value as f32) } else { value.to_string() };
        format!("[{}]", self.pixel(x, y).map(text).collect::<Vec<_>>().join(", "))
    }

    fn layout(&self) -> String {
        let [width, height] = self.extent;
        format!("{width}x{height} pixels of {} x {}", self.channels, self.values.type_name())
    }

    fn rgba8(&self) -> Option<&[u8]> {
        match (&self.values, self.channels) {
            (Values::U8(bytes), 4) => Some(bytes),
            _ => None,
        }
    }

    fn encode_png(&self) -> io::Result<Vec<u8>> {
        let lossy = || io::Error::other(format!("a PNG cannot hold {}; use .npy", self.layout()));
        let [width, height] = self.extent;
        let mut file = Vec::new();
        PngEncoder::new(&mut file)
            .write_image(self.rgba8().ok_or_else(lossy)?, width, height, ExtendedColorType::Rgba8)
            .map_err(io::Error::other)?;
        Ok(file)
    }
}

/// Colour in RGBA order, or depth without stencil. Half floats widen to 32 bits, which is exact. A
/// multisampled image has a column for each sample.
impl From<&Pixels> for Snapshot {
    fn from(pixels: &Pixels) -> Self {
        let format = pixels.format();
        let samples = pixels.words().chunks_exact(format.words() as usize);
        let first_words = samples.clone().map(|words| words[0]);
        let values = match format {
            Format::R8G8B8A8Unorm | Format::R8G8B8A8Srgb => {
                Values::U8(first_words.flat_map(u32::to_le_bytes).collect())
            }
            Format::B8G8R8A8Unorm | Format::B8G8R8A8Srgb => {
                Values::U8(first_words.map(u32::to_le_bytes).flat_map(|[b, g, r, a]| [r, g, b, a]).collect())
            }
            Format::R16G16B16A16Sfloat | Format::R32G32B32A32Sfloat => Values::F32(
                samples.flat_map(|words| crate::resource::texel::decode_color(format, words)).collect(),
            ),
            Format::D16Unorm => Values::U16(first_words.map(|word| word as u16).collect()),
            Format::R32Uint | Format::X8D24Unorm | Format::D24UnormS8Uint => {
                Values::U32(first_words.collect())
            }
            Format::R32Sfloat | Format::D32Sfloat | Format::D32SfloatS8Uint => {
                Values::F32(first_words.map(f32::from_bits).collect())
            }
        };
        let channels = if format.is_depth() { 1 } else { format.channels() as usize };
        Self { extent: sample_extent(pixels), channels, values }
    }
}

fn sample_extent(pixels: &Pixels) -> [u32; 2] {
    let [width, height] = pixels.extent();
    [width * pixels.samples() as u32, height]
}

impl From<RgbaImage> for Snapshot {
    fn from(image: RgbaImage) -> Self {
        let (extent, length) = (image.dimensions().into(), image.pixels().len() * 4);
        let mut bytes = image.into_raw();
        // An image's container may be longer than the image.
        bytes.truncate(length);
        Self { extent, channels: 4, values: Values::U8(bytes) }
    }
}

fn is_png(path: &Path) -> io::Result<bool> {
    match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
        Some("png") => Ok(true),
        Some("npy") => Ok(false),
        _ => Err(io::Error::other("its name must end in .png or .npy")),
    }
}

/// How two images differ. It displays as a count, and the first pixel that differs.
#[derive(Clone)]
pub struct Difference {
    count: usize,
    summary: String,
    picture: RgbaImage,
}

impl Difference {
    /// The number of pixels that differ: all of them, if the sizes or types do.
    pub fn count(&self) -> usize {
        self.count
    }

    /// The expected image in dim grey, with the pixels that differ in magenta.
    pub fn picture(&self) -> &RgbaImage {
        &self.picture
    }
}

impl fmt::Display for Difference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.summary)
    }
}

impl fmt::Debug for Difference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Difference").field(&self.summary).finish()
    }
}
