//! `zraster render`.

use std::path::PathBuf;

use zraster::golden::Snapshot;
use zraster::scene::Frame;
use zraster::{Format, Image, Pixels, QueryPool, native};

use crate::failure::{Result, bad_input, print};
use crate::subject::Subject;
use crate::{output, picture};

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

pub fn run(arguments: &Arguments) -> Result<()> {
    let (device, frame) = arguments.subject.open()?;
    arguments.check_against(&frame)?;
    let queries = frame.queries.as_ref();
    let counts;
    match arguments.backend {
        Backend::Compute => {
            device.submit(&frame.commands)?;
            counts = queries.map(QueryPool::read).transpose()?;
            arguments.write(&frame, |image| Ok(image.read()?))?;
        }
        Backend::Native => {
            let replay = native::Device::new(&device)?.prepare(&frame.commands)?;
            replay.submit()?;
            counts = queries.map(|pool| replay.read_queries(pool)).transpose()?;
            arguments.write(&frame, |image| Ok(replay.read(image)?))?;
        }
    }
    for (query, count) in counts.unwrap_or_default().iter().enumerate() {
        print(format_args!("query {query}: {count} samples passed"))?;
    }
    Ok(())
}

impl Arguments {
    fn paths(&self) -> impl Iterator<Item = &PathBuf> {
        self.color.iter().chain(&self.depth).chain(&self.stencil)
    }

    fn check_against(&self, frame: &Frame) -> Result<()> {
        let (asked, present) = (self.color.len(), frame.colors.len());
        if asked > present {
            bad_input!("--color is given {asked} time(s), but the scene has {present} colour attachment(s)");
        }
        if !self.depth.is_empty() && frame.depth.is_none() {
            bad_input!("--depth is given, but the scene has no depth attachment; add \"depth\": {{}}");
        }
        if self.stencil.is_some() && !frame.depth.as_ref().map(Image::format).is_some_and(Format::has_stencil)
        {
            bad_input!("--stencil is given, but the scene has no depth attachment with stencil");
        }
        if let Some(path) = self.paths().find(|&path| self.paths().filter(|&other| other == path).count() > 1)
        {
            bad_input!("{} is given for two outputs", path.display());
        }
        Ok(())
    }

    fn write(&self, frame: &Frame, read: impl Fn(&Image) -> Result<Pixels>) -> Result<()> {
        // Everything is read before anything is written, so that a device failure changes no file.
        let mut files = Vec::new();
        let is_picture = |path| output::has_extension(path, "png");
        for (path, image) in self.color.iter().zip(&frame.colors) {
            let pixels = read(image)?;
            files.push((
                path,
                if is_picture(path) { pixels.to_rgba8()?.into() } else { Snapshot::from(&pixels) },
            ));
        }
        if let Some(image) = frame.depth.as_ref().filter(|_| !self.depth.is_empty() || self.stencil.is_some())
        {
            let pixels = read(image)?;
            for path in &self.depth {
                files.push((
                    path,
                    if is_picture(path) { picture::depth(&pixels)?.into() } else { Snapshot::from(&pixels) },
                ));
            }
            files.extend(self.stencil.as_ref().zip(Snapshot::of_stencil(&pixels)));
        }
        if files.is_empty() && frame.queries.is_none() {
            eprintln!("Drawn, but nothing was written: add --color FILE.png or --depth FILE.npy.");
        }
        Ok(files.iter().try_for_each(|(path, snapshot)| snapshot.save(path))?)
    }
}
