//! The `--reproducible` flag, which every subcommand that draws has.

use zraster::Device;

#[derive(clap::Args, Clone, Copy)]
#[group(skip)]
pub struct Mode {
    /// Draw the same bytes on every adapter, whatever the shaders compute. This is slower
    #[arg(long)]
    pub reproducible: bool,
}

impl Mode {
    pub fn open_device(self) -> zraster::Result<Device> {
        let device = Device::new()?;
        Ok(device.with_options(device.options().reproducible(self.reproducible)))
    }
}
