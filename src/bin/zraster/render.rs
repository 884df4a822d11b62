//! `zraster render`.
//!
//! The arguments first become a list of outputs, each a source and a path. All sources are read before any
//! file is written, so that a device failure changes no file.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use zraster::golden::{self, Snapshot, Values};
use zraster::scene::Frame;
use zraster::{Buffer, Image, ImageAspects, Pixels, QueryPool, native};

use crate::failure::{Result, bad_input, print, tell};
use crate::output::{self, Named};
use crate::subject::Subject;
use crate::{named, picture};

#[derive(clap::Args)]
pub struct Arguments {
    /// Write colour, as an 8-bit .png or as raw values in .npy. Repeat it for further attachments
    #[arg(long, value_name = "FILE", value_parser = output::png_or_npy)]
    color: Vec<PathBuf>,
    /// Write depth, as raw values in .npy or as a colour-mapped .png with its range. May be repeated
    #[arg(long, value_name = "FILE", value_parser = output::png_or_npy)]
    depth: Vec<PathBuf>,
    /// Write stencil, as raw values in .npy
    #[arg(long, value_name = "FILE", value_parser = output::npy)]
    stencil: Option<PathBuf>,
    /// Write one of the scene's images, as --color or --depth would, with its layers one below another. NAME may end in .levelN, .layerN and .stencil. May be repeated
    #[arg(long, value_name = "NAME=FILE", value_parser = output::named_image)]
    image: Vec<Named>,
    /// Write one of the scene's buffers, as bytes in .bin or as 32-bit words in .npy. May be repeated
    #[arg(long, value_name = "NAME=FILE", value_parser = output::named_buffer)]
    buffer: Vec<Named>,
    /// What draws the scene
    #[arg(long, value_enum, default_value = "compute", ignore_case = true)]
    backend: Backend,
    #[command(flatten)]
    subject: Subject,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Backend {
    /// zraster's compute passes
    Compute,
    /// The Vulkan driver
    Native,
}

enum Source {
    /// Of a view with both depth and stencil, the depth is written.
    Image(Image),
    Buffer(Buffer),
}

enum Contents {
    Snapshot(Snapshot),
    Bytes(Vec<u8>),
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let (device, frame) = arguments.subject.open()?;
    let outputs = arguments.outputs(&frame)?;
    let results = match arguments.backend {
        Backend::Compute => device.submit(&frame.commands).map(|()| Results(None))?,
        Backend::Native => crate::driver::with(&device, |driver| {
            let replay = driver.prepare(&frame.commands)?;
            replay.submit().map(|()| Results(Some(replay)))
        })?,
    };
    let counts = frame.queries.as_ref().map(|pool| results.queries(pool)).transpose()?;
    let read = |(source, path): &(Source, &Path)| results.contents(source, path);
    let contents: Vec<Contents> = outputs.iter().map(read).collect::<Result<_>>()?;
    for ((_, path), contents) in outputs.iter().zip(contents) {
        match contents {
            Contents::Snapshot(snapshot) => snapshot.save(path)?,
            Contents::Bytes(bytes) => golden::replace_file(path, &bytes)?,
        }
    }
    if outputs.is_empty() && counts.is_none() {
        tell("Drawn, but nothing was written: add --color FILE.png or --depth FILE.npy.");
    }
    for (query, count) in counts.unwrap_or_default().iter().enumerate() {
        print(format_args!("query {query}: {count} samples passed"))?;
    }
    Ok(())
}

impl Arguments {
    fn outputs(&self, frame: &Frame) -> Result<Vec<(Source, &Path)>> {
        let (asked, present) = (self.color.len(), frame.colors.len());
        if asked > present {
            bad_input!("--color is given {asked} time(s), but the scene has {present} colour attachment(s)");
        }
        let colors = frame.colors.iter().cloned().map(Source::Image);
        let mut outputs = Vec::from_iter(colors.zip(self.color.iter().map(PathBuf::as_path)));
        for path in &self.depth {
            let Some(depth) = frame.depth.clone() else {
                bad_input!("--depth is given, but the scene has no depth attachment; add \"depth\": {{}}")
            };
            if !depth.format().is_depth() {
                bad_input!("--depth is given, but the scene's attachment holds only stencil; use --stencil");
            }
            outputs.push((Source::Image(depth), path));
        }
        if let Some(path) = &self.stencil {
            let Some(depth) = frame.depth.clone().filter(|depth| depth.format().has_stencil()) else {
                bad_input!("--stencil is given, but the scene has no depth attachment with stencil")
            };
            outputs.push((Source::Image(depth.aspect(ImageAspects::STENCIL)?), path));
        }
        for Named { name, path } in &self.image {
            outputs.push((Source::Image(named::image(frame, name)?), path));
        }
        for Named { name, path } in &self.buffer {
            outputs.push((Source::Buffer(named::buffer(frame, name)?.clone()), path));
        }
        let mut files = BTreeSet::new();
        for (_, path) in &outputs {
            if !files.insert(output::real_path(path)) {
                bad_input!("{} is given for two outputs", path.display());
            }
        }
        Ok(outputs)
    }
}

/// Reads from the native replay if there is one. What the commands never use is not in a replay, and is
/// still as it was created.
struct Results(Option<native::Replay>);

impl Results {
    fn read<T>(
        &self,
        from_replay: impl FnOnce(&native::Replay) -> native::Result<T>,
        from_device: impl FnOnce() -> zraster::Result<T>,
    ) -> Result<T> {
        match self.0.as_ref().map(from_replay) {
            None | Some(Err(native::Error::NotUsed(_))) => Ok(from_device()?),
            Some(result) => Ok(result?),
        }
    }

    /// The layers of the first mip level, one below another.
    fn pixels(&self, image: &Image) -> Result<Pixels> {
        let mut words = Vec::new();
        for layer in named::layers(image)? {
            words.extend_from_slice(self.read(|replay| replay.read(&layer), || layer.read())?.words());
        }
        let [width, height] = image.extent();
        let stacked =
            Pixels::from_words(image.format(), [width, height * image.layer_count()], image.samples(), words);
        stacked.or_else(|error| {
            bad_input!("the layers do not fit in one image; choose one with .layerN: {error}")
        })
    }

    fn queries(&self, pool: &QueryPool) -> Result<Vec<u64>> {
        self.read(|replay| replay.read_queries(pool), || pool.read())
    }

    fn contents(&self, source: &Source, path: &Path) -> Result<Contents> {
        let snapshot = match source {
            Source::Image(image) if image.aspects() != ImageAspects::STENCIL => {
                let pixels = self.pixels(image)?;
                Some(match (output::has_extension(path, "png"), image.format().is_depth()) {
                    (true, true) => picture::depth(&pixels)?.into(),
                    (true, false) => pixels.to_rgba8()?.into(),
                    (false, _) => Snapshot::from(&pixels),
                })
            }
            Source::Image(image) => {
                let values = Snapshot::of_stencil(&self.pixels(image)?);
                if output::has_extension(path, "png") {
                    values.map(|values| values.picture().into())
                } else {
                    values
                }
            }
            Source::Buffer(buffer) if output::has_extension(path, "bin") => {
                return self.read(|replay| replay.read_buffer(buffer), || buffer.read()).map(Contents::Bytes);
            }
            Source::Buffer(buffer) => {
                let words: Vec<u32> = self.read(|replay| replay.read_buffer(buffer), || buffer.read())?;
                Snapshot::new([1, words.len() as u32], Values::U32(words))
                    .filter(|words| words.channels() == 1)
            }
        };
        match snapshot {
            Some(snapshot) => Ok(Contents::Snapshot(snapshot)),
            None => bad_input!("there is nothing to write to {}", path.display()),
        }
    }
}
