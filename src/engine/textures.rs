//! How a [`Device`] makes textures from texels, which takes a kernel if they are compressed.

use crate::device::Device;
use crate::error::Result;
use crate::resource::{ImageInfo, Texture};
use crate::state::Filter;

impl Device {
    /// Creates a texture of any shape that an image can have, with one sample a texel. `texels` holds the mip levels
    /// from the largest on, each with all its layers, in [`texel_bytes`](crate::Format::texel_bytes) for each texel and
    /// with no padding. Of depth with stencil, give the depth. Of a compressed format, give the blocks: this call
    /// decodes them on the device, and waits for that.
    pub fn create_texture_with<T: bytemuck::NoUninit>(
        &self,
        info: &ImageInfo,
        texels: &[T],
    ) -> Result<Texture> {
        let texels = bytemuck::cast_slice(texels);
        if info.format.is_compressed() {
            self.decode_texture(info, texels)
        } else {
            Texture::new(self, info, texels)
        }
    }

    /// [`Self::create_texture_with`], for the first way to describe a texture.
    #[deprecated(note = "use `create_texture_with`, which takes an `ImageInfo`")]
    #[allow(deprecated)]
    pub fn create_texture<T: bytemuck::NoUninit>(
        &self,
        info: &crate::resource::TextureInfo,
        texels: &[T],
    ) -> Result<Texture> {
        self.create_texture_with(&info.image_info(), texels)
    }

    fn decode_texture(&self, info: &ImageInfo, blocks: &[u8]) -> Result<Texture> {
        let decoded_info = info.with_format(info.format.decoded());
        let (compressed, decoded) = (self.create_image_with(info)?, self.create_image_with(&decoded_info)?);
        info.check_length(blocks.len())?;
        compressed.write_texels(blocks)?;
        let mut commands = self.begin_commands();
        for level in 0..info.level_count() {
            commands.blit_image(&compressed.level(level)?, &decoded.level(level)?, Filter::Nearest)?;
        }
        self.submit(&commands.end()?)?;
        Ok(Texture::new(self, &decoded_info, &decoded.read_texels()?)?.with_channels(info.format.channels()))
    }
}
