//! Textures for the declarations that what is bound does not fit: see `Bindings::fits`.
//!
//! wgpu checks every binding against its declaration, whether or not the shader reads it. A storage image or a
//! texel buffer needs no stand-in, because it is bound as words.

use std::collections::HashMap;

use crate::command::{Bindings, Sampled};
use crate::device::Device;
use crate::error::Result;
use crate::resource::ImageInfo;
use crate::shader::{NumericType, Resource, ResourceKind, TextureDimension};
use crate::state::{Format, SampleCount};

#[derive(Default)]
pub(super) struct StandIns(HashMap<ResourceKind, Sampled>);

impl StandIns {
    /// One texel of zeros in the declared type, if `declared` needs that.
    pub fn of(
        &mut self,
        device: &Device,
        bindings: &Bindings,
        declared: &Resource,
    ) -> Result<Option<Sampled>> {
        let ResourceKind::Texture { dimension, kind, multisampled, .. } = declared.kind else {
            return Ok(None);
        };
        if bindings.fits(declared) {
            return Ok(None);
        }
        if let Some(known) = self.0.get(&declared.kind) {
            return Ok(Some(known.clone()));
        }
        let format = match kind {
            NumericType::Float => Format::R8G8B8A8Unorm,
            NumericType::Sint => Format::R32G32B32A32Sint,
            NumericType::Uint => Format::R32G32B32A32Uint,
        };
        let (line, plane) = (ImageInfo::new_1d(format, 1), ImageInfo::new(format, 1, 1));
        let info = match dimension {
            TextureDimension::D1 => line,
            TextureDimension::D1Array => line.array_layers(1),
            TextureDimension::D2 => plane,
            TextureDimension::D2Array => plane.array_layers(1),
            TextureDimension::D3 => ImageInfo::new_3d(format, 1, 1, 1),
            TextureDimension::Cube => plane.cube(),
            TextureDimension::CubeArray => plane.cube_array(1),
        };
        let samples = if multisampled { SampleCount::Four } else { SampleCount::One };
        let stand_in = Sampled::Image(device.create_image_with(&info.samples(samples))?);
        self.0.insert(declared.kind.clone(), stand_in.clone());
        Ok(Some(stand_in))
    }
}
