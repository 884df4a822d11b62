//! Passes, and the draws and clears within them.

use std::sync::Arc;

use ash::vk;
use zraster::{ClearAttachment, ClearRect, CommandEncoder, SampleCount};

use super::Recorder;
use crate::error::{Error, Result};
use crate::object::render_pass::{RenderPassInstance, Rendering};
use crate::object::shader_object;
use crate::values::{self, ClearValue};

impl Recorder {
    pub fn begin_rendering(&mut self, pass: &Rendering) -> Result {
        self.barrier()?;
        let top = pass.area.offset.y;
        let rows = [top, top.saturating_add_unsigned(pass.area.extent.height)];
        pass.images().for_each(|image| self.step.uses_image(&image.near_rows(rows), true));
        self.encoder().begin_rendering(&pass.info()?)?;
        self.samples_without_attachments = pass.images().next().is_none().then_some(SampleCount::One);
        self.pass = Some(pass.clone());
        Ok(())
    }

    pub fn end_rendering(&mut self) -> Result {
        self.pass = None;
        Ok(self.encoder().end_rendering()?)
    }

    pub fn begin_subpass(&mut self, instance: Arc<RenderPassInstance>, index: usize) -> Result {
        for (position, pass) in instance.passes(index)?.iter().enumerate() {
            if position > 0 {
                self.end_rendering()?;
            }
            self.begin_rendering(pass)?;
        }
        self.render_pass = Some((instance, index));
        Ok(())
    }

    pub fn next_subpass(&mut self) -> Result {
        let (instance, index) = self.render_pass.take().ok_or_else(no_pass)?;
        self.end_rendering()?;
        self.begin_subpass(instance, index + 1)
    }

    /// The encoder, with all that is bound given to it.
    pub fn ready_to_draw(&mut self) -> Result<&mut CommandEncoder> {
        if let Some(shaders) = self.bindings.new_shader_objects() {
            let unbound = || Error::breaks("vkCmdDraw-None-08684", "no vertex shader is bound");
            let vertex = shaders.vertex.as_ref().ok_or_else(unbound)?;
            let pipeline =
                shader_object::pipeline(&self.device, &self.enabled, vertex, shaders.fragment.as_ref())?;
            self.bindings.state().bind(&pipeline.state, &pipeline.dynamic);
            self.state().bind_pipeline(&pipeline.raw)?;
        }
        // Vulkan takes the sample count of a pass without attachments from each pipeline.
        if let Some(open) = self.samples_without_attachments
            && let Some(samples) = self.bindings.samples()?.filter(|samples| *samples != open)
        {
            self.reopen_pass(samples)?;
        }
        let (Some(_), Some(encoder)) = (&self.pass, &mut self.encoder) else { return Err(no_pass()) };
        self.bindings.apply_for_draw(&self.device, encoder, &mut self.step)?;
        Ok(encoder)
    }

    /// Ends a pass without attachments, and begins it again with another sample count.
    fn reopen_pass(&mut self, samples: SampleCount) -> Result {
        let info = self.pass.as_ref().ok_or_else(no_pass)?.info()?.samples(samples);
        if self.query.is_some() && self.query_in_pass {
            // Such a query must end with its pass, and a step keeps only one count for each query.
            self.pause_query()?;
            let query = self.query.take();
            self.encoder().end_rendering()?;
            self.end_step()?;
            self.encoder().begin_rendering(&info)?;
            self.query = query;
            self.resume_query()?;
        } else {
            self.encoder().end_rendering()?;
            self.encoder().begin_rendering(&info)?;
        }
        self.samples_without_attachments = Some(samples);
        Ok(())
    }

    /// Each attachment is given by its aspects, its location if it is a colour attachment, and its value.
    pub fn clear_attachments(
        &mut self,
        attachments: &[(vk::ImageAspectFlags, u32, ClearValue)],
        rects: &[vk::ClearRect],
    ) -> Result {
        let pass = self.pass.as_ref().ok_or_else(no_pass)?;
        let mut clears = Vec::new();
        for &(aspects, location, value) in attachments {
            if aspects.contains(vk::ImageAspectFlags::COLOR)
                && let Some(Some(color)) = pass.colors.get(location as usize)
            {
                clears.push(ClearAttachment::Color(location, value.color(color.image.raw.format())));
            }
            if aspects.contains(vk::ImageAspectFlags::DEPTH) {
                clears.push(ClearAttachment::Depth(value.depth()));
            }
            if aspects.contains(vk::ImageAspectFlags::STENCIL) {
                clears.push(ClearAttachment::Stencil(value.stencil()));
            }
        }
        let rects = Vec::from_iter(rects.iter().map(|clear| {
            let layers = clear.base_array_layer..clear.base_array_layer.saturating_add(clear.layer_count);
            ClearRect::new(values::rect(clear.rect)).layers(layers)
        }));
        Ok(self.encoder().clear_attachments(&clears, &rects)?)
    }
}

fn no_pass() -> Error {
    Error::invalid("a command needs a render pass, and none is open")
}
