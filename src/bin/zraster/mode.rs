//! The flags that every subcommand that draws has.

use zraster::{Device, RenderPath};

#[derive(clap::Args, Clone, Copy)]
#[group(skip)]
pub struct Mode {
    /// Draw the same bytes on every adapter that passes `adapters --check`. This is slower
    #[arg(long)]
    pub reproducible: bool,
    /// The kernels to draw with: general, cpu, gpu, or fastest for the fastest at once. The images do not depend on it
    #[arg(long, default_value_t, value_name = "NAME")]
    path: RenderPath,
}

impl Mode {
    pub fn open_device(self) -> zraster::Result<Device> {
        let device = Device::new()?;
        crate::progress::watch(&device);
        Ok(device.with_options(device.options().reproducible(self.reproducible).render_path(self.path)))
    }
}
