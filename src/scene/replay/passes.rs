//! Opens and closes passes.
//!
//! Outside `begin_rendering` and `end_rendering`, draws go to the scene's own attachments. That pass
//! is open at the start, with its clears, and opens again without them when needed after another.

use super::Replay;
use crate::scene::Cause;
use crate::scene::error::invalid;
use crate::scene::format::resource::BeginRendering;
use crate::{ClearColor, Format, LoadOp, RenderingInfo};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Pass {
    Own,
    Named { extent: [u32; 2] },
    Between,
}

impl Replay<'_> {
    /// The extent that a viewport or scissor takes its defaults from.
    pub(super) fn extent(&self) -> [u32; 2] {
        if let Pass::Named { extent } = self.pass { extent } else { self.scene.extent }
    }

    pub(super) fn ensure_pass(&mut self) -> Result<(), Cause> {
        if self.pass == Pass::Between {
            self.begin(&self.scene.own_pass, false)?;
            self.pass = Pass::Own;
        }
        Ok(())
    }

    pub(super) fn begin_named_pass(&mut self, pass: &BeginRendering) -> Result<(), Cause> {
        if self.pass == Pass::Own {
            self.encoder.end_rendering()?;
        }
        self.pass = Pass::Named { extent: self.begin(pass, true)? };
        Ok(())
    }

    pub(super) fn end_named_pass(&mut self) -> Result<(), Cause> {
        if !matches!(self.pass, Pass::Named { .. }) {
            invalid!(
                "there is no `begin_rendering` for this `end_rendering` (VUID-vkCmdEndRendering-None-06161)"
            );
        }
        self.pass = Pass::Between;
        Ok(self.encoder.end_rendering()?)
    }

    /// Returns the pass's extent.
    pub(super) fn begin(&mut self, pass: &BeginRendering, with_clears: bool) -> Result<[u32; 2], Cause> {
        let mut info = RenderingInfo::new();
        let mut extent = self.scene.extent;
        for color in &pass.color_attachments {
            let target = self.resources.target(&color.image)?;
            let clear =
                color.clear.filter(|_| with_clears).map(|rgba| clear_color(rgba, target.image.format()));
            let load = clear.transpose()?.map_or(LoadOp::Load, LoadOp::Clear);
            info = match &target.resolve {
                Some(resolve) => info.resolved_color(&target.image, load, resolve),
                None => info.color(&target.image, load),
            };
            extent = target.image.extent();
        }
        if let Some(depth) = &pass.depth_attachment {
            let target = self.resources.target(&depth.image)?;
            info = info.depth(
                &target.image,
                depth.clear.filter(|_| with_clears).map_or(LoadOp::Load, LoadOp::Clear),
            );
            if let Some(stencil) = depth.clear_stencil.filter(|_| with_clears) {
                info = info.stencil(LoadOp::Clear(stencil));
            }
            if let Some(resolve) = &target.resolve {
                info = info.resolve_depth(resolve);
            }
            extent = target.image.extent();
        }
        self.encoder.begin_rendering(&info)?;
        Ok(extent)
    }
}

fn clear_color(rgba: [f64; 4], format: Format) -> Result<ClearColor, Cause> {
    if format != Format::R32Uint {
        return Ok(ClearColor::Float(rgba.map(|value| value as f32)));
    }
    if let Some(value) = rgba.iter().find(|&&value| f64::from(value as u32) != value) {
        invalid!("an r32_uint attachment cannot be cleared to {value}");
    }
    Ok(ClearColor::Uint(rgba.map(|value| value as u32)))
}
