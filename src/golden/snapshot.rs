//! Raw pixel values, their files, and their exact comparison.

use std::fs::File;
use std::io::{self, BufReader, Seek};
use std::ops::Range;
use std::path::Path;

use image::codecs::png::PngEncoder;
use image::{ExtendedColorType, ImageEncoder, Rgba, RgbaImage};

use super::difference::Difference;
use super::error::Error;
use super::npy;
use super::output::replace_file;
use super::png_file;
use super::values::Values;
use crate::limits::IMAGE_DIMENSION;
use crate::resource::{Pixels, texel};
use crate::state::Encoding;

/// Marks the pixels that differ. Nothing else in a difference picture has any colour.
const MAGENTA: Rgba<u8> = Rgba([255, 0, 255, 255]);

const IMAGE_PIXELS: u64 = (IMAGE_DIMENSION as u64).pow(2);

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
    ///
    /// A PNG may have 2^26 pixels, as 8,192 by 8,192 has, and an array 2^28, which are the samples of such an
    /// image. A larger one is refused from its header.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::load_within(path.as_ref(), [IMAGE_PIXELS, 4 * IMAGE_PIXELS])
    }

    /// Reads the file that this image is to be compared with. It may be as large as this one, whatever that is.
    pub(super) fn load_counterpart(&self, path: &Path) -> Result<Self, Error> {
        Self::load_within(path, [area(self.extent).max(IMAGE_PIXELS); 2])
    }

    fn load_within(path: &Path, [png_pixels, npy_pixels]: [u64; 2]) -> Result<Self, Error> {
        let load = || {
            let metadata = path.metadata()?;
            if !metadata.is_file() {
                return Err(io::Error::other("it is not a regular file"));
            }
            let mut file = BufReader::new(File::open(path)?);
            if is_png(path)? {
                check_area(png_file::extent(&mut file)?, png_pixels)?;
                return png_file::decode(file).map(Self::from);
            }
            let header = npy::Header::read(&mut file)?;
            check_area(header.extent, npy_pixels)?;
            let data_bytes = metadata.len().saturating_sub(file.stream_position()?);
            let values = header.read_values(file, data_bytes)?;
            Ok(Self { extent: header.extent, channels: header.channels, values })
        };
        load().map_err(|cause| Error::Read { path: path.to_owned(), cause })
    }

    /// Atomically writes a `.npy` file or, for 8-bit RGBA, a `.png` file.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let path = path.as_ref();
        let bytes = is_png(path).and_then(|png| {
            if png { self.encode_png() } else { Ok(npy::encode(self.extent, self.channels, &self.values)) }
        });
        replace_file(path, &bytes.map_err(|cause| Error::Write { path: path.to_owned(), cause })?)
    }

    /// Something to look at: 8-bit RGBA as it is, float RGBA clamped to 0..1, and anything else stretched
    /// from its least value to its greatest. A single channel is grey.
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
        let differs = |x, y| self.indices(x, y).any(|at| self.values.bits(at) != expected.values.bits(at));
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

    /// Where a pixel's channels lie in `values`.
    fn indices(&self, x: u32, y: u32) -> Range<usize> {
        let start = (y as usize * self.extent[0] as usize + x as usize) * self.channels;
        start..start + self.channels
    }

    fn pixel(&self, x: u32, y: u32) -> impl Iterator<Item = f64> {
        self.indices(x, y).map(|index| self.values.get(index))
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

/// Colour in RGBA order, or depth without stencil, or stencil where there is nothing else.
///
/// Colour of two or three channels is filled up to four, as a shader would read it. Channels of 8-bit unorm
/// keep their codes, integers widen to 32 bits, and all others become the floats that they stand for. A
/// multisampled image has a column for each sample.
impl From<&Pixels> for Snapshot {
    fn from(pixels: &Pixels) -> Self {
        let (format, layout) = (pixels.format(), pixels.format().layout());
        let channels = if layout.channels() == 1 { 1 } else { 4 };
        let samples = pixels.words().chunks_exact(format.words() as usize);
        let codes = samples.clone().flat_map(|words| {
            let codes = texel::channel_codes(&layout, words);
            (0..channels).map(move |at| if at == 3 && layout.widths[3] == 0 { u32::MAX } else { codes[at] })
        });
        let read = samples.flat_map(|words| texel::decode_texel(&layout, words).into_iter().take(channels));
        let values = match (layout.encoding, layout.widths[0], format.is_color()) {
            (Encoding::Unorm, 8, _) | (Encoding::Uint, _, false) => {
                Values::U8(codes.map(|code| code as u8).collect())
            }
            (Encoding::Unorm, 16, false) => Values::U16(codes.map(|code| code as u16).collect()),
            (Encoding::Unorm, _, false) => Values::U32(codes.collect()),
            (Encoding::Uint, ..) => Values::U32(read.collect()),
            (Encoding::Sint, ..) => Values::I32(read.map(u32::cast_signed).collect()),
            _ => Values::F32(read.map(f32::from_bits).collect()),
        };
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

fn area([width, height]: [u32; 2]) -> u64 {
    u64::from(width) * u64::from(height)
}

fn check_area(extent @ [width, height]: [u32; 2], most: u64) -> io::Result<()> {
    if area(extent) > most {
        let cause = format!("it has {width}x{height} pixels, above the limit of {most} in all");
        return Err(io::Error::new(io::ErrorKind::FileTooLarge, cause));
    }
    Ok(())
}

fn is_png(path: &Path) -> io::Result<bool> {
    match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
        Some("png") => Ok(true),
        Some("npy") => Ok(false),
        _ => Err(io::Error::other("its name must end in .png or .npy")),
    }
}
