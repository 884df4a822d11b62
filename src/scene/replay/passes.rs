//! Opens and closes passes.
//!
//! Outside `begin_rendering` and `end_rendering`, draws go to the scene's own attachments. That pass is open
//! at the start, with its clears. It closes for another pass or for a transfer command, and opens again
//! without the clears when it is next needed.

use super::resources::{Resources, clear_color};
use crate::scene::error::{Cause, invalid};
use crate::scene::format::pass::{self, BeginRendering, ClearAttachments, DepthAttachment};
use crate::scene::load::Loaded;
use crate::{
    ClearAttachment, ClearRect, CommandEncoder, Format, ImageAspects, LoadOp, Rect2D, RenderingInfo,
};

/// The pass that is open.
struct Open {
    is_own: bool,
    extent: [u32; 2],
    area: Rect2D,
    layers: u32,
    colors: Vec<Option<Format>>,
    aspects: ImageAspects,
}

pub(super) struct Passes<'a> {
    scene: &'a Loaded,
    resources: &'a Resources<'a>,
    open: Option<Open>,
    has_cleared: bool,
}

impl<'a> Passes<'a> {
    pub fn new(scene: &'a Loaded, resources: &'a Resources<'a>) -> Self {
        Self { scene, resources, open: None, has_cleared: false }
    }

    /// The extent that a viewport or scissor takes its defaults from.
    pub fn extent(&self) -> [u32; 2] {
        self.open.as_ref().map_or(self.scene.extent, |open| open.extent)
    }

    /// The format at each location of the open pass.
    pub fn colors(&self) -> &[Option<Format>] {
        self.open.as_ref().map_or(&[], |open| &open.colors)
    }

    /// Opens the scene's own pass, unless a pass is open.
    pub fn ensure_open(&mut self, encoder: &mut CommandEncoder) -> Result<(), Cause> {
        if self.open.is_none() {
            let with_clears = !std::mem::replace(&mut self.has_cleared, true);
            // The scene may have no attachment to take the sample count from.
            let info = RenderingInfo::new().samples(self.scene.samples);
            let open = self.record_begin(encoder, info, &self.scene.own_pass, with_clears)?;
            self.open = Some(Open { is_own: true, ..open });
        }
        Ok(())
    }

    /// Ends the scene's own pass, if that is the one that is open.
    pub fn leave_own(&mut self, encoder: &mut CommandEncoder) -> crate::Result<()> {
        self.open.take_if(|open| open.is_own).map_or(Ok(()), |_| encoder.end_rendering())
    }

    pub fn begin(&mut self, encoder: &mut CommandEncoder, pass: &BeginRendering) -> Result<(), Cause> {
        self.leave_own(encoder)?;
        self.open = Some(self.record_begin(encoder, RenderingInfo::new(), pass, true)?);
        Ok(())
    }

    pub fn end(&mut self, encoder: &mut CommandEncoder) -> Result<(), Cause> {
        if self.open.take_if(|open| !open.is_own).is_none() {
            invalid!(
                "there is no `begin_rendering` for this `end_rendering` (VUID-vkCmdEndRendering-None-06161)"
            );
        }
        Ok(encoder.end_rendering()?)
    }

    fn record_begin(
        &self,
        encoder: &mut CommandEncoder,
        mut info: RenderingInfo,
        pass: &BeginRendering,
        with_clears: bool,
    ) -> Result<Open, Cause> {
        let (mut extents, mut colors) = (Vec::new(), Vec::new());
        for color in &pass.color_attachments {
            let Some(color) = color else {
                info = info.unused_color();
                colors.push(None);
                continue;
            };
            let target = self.resources.target(&color.image)?;
            let clear =
                color.clear.filter(|_| with_clears).map(|rgba| clear_color(rgba, target.image.format()));
            let load = clear.transpose()?.map_or(LoadOp::Load, LoadOp::Clear);
            info = match &target.resolve {
                Some(resolve) => info.resolved_color(&target.image, load, resolve),
                None => info.color(&target.image, load),
            };
            extents.push(target.image.extent());
            colors.push(Some(target.image.format()));
        }
        let mut aspects = ImageAspects::empty();
        if let Some(depth) = &pass.depth_attachment {
            let target = self.resources.target(&depth.image)?;
            let (clear, stencil) =
                if with_clears { (depth.clear, stencil_load(depth)?) } else { (None, None) };
            aspects = target.image.aspects();
            // `stencil_only` also refuses a stencil load for an image that has no stencil.
            let lacks_stencil = stencil.is_some() && !aspects.contains(ImageAspects::STENCIL);
            let stencil = stencil.unwrap_or(clear.map_or(LoadOp::Load, |_| LoadOp::Clear(0)));
            info = if aspects == ImageAspects::STENCIL || lacks_stencil {
                info.stencil_only(&target.image, stencil)
            } else {
                info.depth_stencil(&target.image, clear.map_or(LoadOp::Load, LoadOp::Clear), stencil)
            };
            info = target.resolve.iter().fold(info, RenderingInfo::resolve_depth);
            info = info.resolve_modes(
                depth.resolve_mode.unwrap_or_default(),
                depth.stencil_resolve_mode.unwrap_or_default(),
            );
            extents.push(target.image.extent());
        }

        let least = extents.into_iter().reduce(|a, b| [a[0].min(b[0]), a[1].min(b[1])]);
        let extent = least.unwrap_or(self.scene.extent);
        let whole = Rect2D::new(extent[0], extent[1]);
        let area = pass.render_area.as_ref().map_or(whole, |area| area.within(whole));
        // The library takes attachments of different extents only with a render area. A pass that has
        // neither attachments nor an area is left for it to refuse.
        if least.is_some() || pass.render_area.is_some() {
            info = info.render_area(area);
        }
        encoder.begin_rendering(
            &pass.layer_count.into_iter().fold(info.view_mask(pass.view_mask), RenderingInfo::layers),
        )?;
        Ok(Open { is_own: false, extent, area, layers: pass.layer_count.unwrap_or(1), colors, aspects })
    }

    pub fn clear(&mut self, encoder: &mut CommandEncoder, clear: &ClearAttachments) -> Result<(), Cause> {
        self.ensure_open(encoder)?;
        let Some(open) = &self.open else { return Ok(()) };
        let mut attachments = Vec::new();
        if let Some(rgba) = clear.color {
            let is_wanted = |location: u32| clear.color_attachment.is_none_or(|wanted| wanted == location);
            for (location, format) in (0..).zip(&open.colors).filter(|(location, _)| is_wanted(*location)) {
                let color = format.map(|format| clear_color(rgba, format)).transpose()?;
                attachments.extend(color.map(|color| ClearAttachment::Color(location, color)));
            }
        }
        for (key, given, present) in [
            ("color", clear.color.is_some() || clear.color_attachment.is_some(), !attachments.is_empty()),
            ("depth", clear.depth.is_some(), open.aspects.contains(ImageAspects::DEPTH)),
            ("stencil", clear.stencil.is_some(), open.aspects.contains(ImageAspects::STENCIL)),
        ] {
            if given && !present {
                invalid!("`{key}` would clear nothing; it needs a value, and such an attachment in the pass");
            }
        }
        attachments.extend(clear.depth.map(ClearAttachment::Depth));
        attachments.extend(clear.stencil.map(ClearAttachment::Stencil));
        if attachments.is_empty() {
            invalid!("give at least one of `color`, `depth` and `stencil`");
        }
        let first = clear.base_array_layer;
        let layers = first..clear.layer_count.map_or(open.layers, |count| first.saturating_add(count));
        let rect = clear.rect.as_ref().map_or(open.area, |rect| rect.within(open.area));
        Ok(encoder.clear_attachments(&attachments, &[ClearRect::new(rect).layers(layers)])?)
    }
}

/// `None` leaves it to the library, which does to stencil what is done to depth.
fn stencil_load(depth: &DepthAttachment) -> Result<Option<LoadOp<u8>>, Cause> {
    Ok(match (depth.stencil_load_op, depth.clear_stencil) {
        (None, None) => None,
        (Some(pass::LoadOp::Load), None) => Some(LoadOp::Load),
        (Some(pass::LoadOp::Load), Some(_)) => {
            invalid!("`clear_stencil` has no effect when `stencil_load_op` is `load`")
        }
        (_, value) => Some(LoadOp::Clear(value.unwrap_or(0))),
    })
}
