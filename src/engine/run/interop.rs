//! Copies between images and the caller's own textures, within the caller's encoder.

use super::engine::Engine;
use crate::device::Device;
use crate::error::{Result, invalid_argument};
use crate::lock::lock;
use crate::resource::{Image, Swizzle, wgpu_format};
use crate::state::{ImageAspects, SampleCount};

impl Image {
    /// Records a copy of this single-sampled image into a texture of the same extent.
    ///
    /// Colour needs the same format, give or take sRGB, and `COPY_DST` usage. Depth goes to a texture of
    /// any depth format with `RENDER_ATTACHMENT` usage, clamped to [0, 1]. Stencil is not copied.
    pub fn copy_to_texture(&self, encoder: &mut wgpu::CommandEncoder, texture: &wgpu::Texture) -> Result<()> {
        use wgpu::TextureUsages as Usage;
        let (device, is_depth) = (self.device(), self.format().is_depth());
        self.check_partner(texture, if is_depth { Usage::RENDER_ATTACHMENT } else { Usage::COPY_DST })?;
        let engine = Engine::of(device);
        let mut steps = engine.steps();
        if !is_depth {
            steps.copy_color_to_texture(self, texture)?;
            return engine.encode_plan(&steps.finish(0)?, encoder).map(drop);
        }
        let depths = self.slice(0).aspect(ImageAspects::DEPTH)?.swizzle(Swizzle::RGBA)?;
        let depths = steps.sampled_view(&(&depths).into(), wgpu::TextureViewDimension::D2)?;
        let (pipeline, layout) = depth_copy(engine, texture.format())?;
        let entries =
            &[wgpu::BindGroupEntry { binding: 0, resource: wgpu::BindingResource::TextureView(&depths) }];
        let descriptor = wgpu::BindGroupDescriptor { label: None, layout: &layout, entries };
        let group = device.scoped(|| Ok(device.wgpu_device().create_bind_group(&descriptor)))?;
        let view = first_level(device, texture, wgpu::TextureAspect::All)?;
        engine.encode_plan(&steps.finish(0)?, encoder)?;

        let depth_stencil_attachment = Some(wgpu::RenderPassDepthStencilAttachment {
            view: &view,
            depth_ops: Some(wgpu::Operations::default()),
            stencil_ops: None,
        });
        let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            depth_stencil_attachment,
            ..Default::default()
        });
        pass.set_pipeline(&pipeline);
        pass.set_bind_group(0, &group, &[]);
        pass.draw(0..3, 0..1);
        Ok(())
    }

    /// Records a copy of a texture of the same extent into this single-sampled image.
    ///
    /// Colour needs the same format, give or take sRGB, and `COPY_SRC` usage. Depth comes from a texture
    /// of any depth format with `TEXTURE_BINDING` usage. Stencil is left as it is.
    pub fn copy_from_texture(
        &self,
        encoder: &mut wgpu::CommandEncoder,
        texture: &wgpu::Texture,
    ) -> Result<()> {
        use wgpu::TextureUsages as Usage;
        let (device, is_depth) = (self.device(), self.format().is_depth());
        self.check_partner(texture, if is_depth { Usage::TEXTURE_BINDING } else { Usage::COPY_SRC })?;
        let engine = Engine::of(device);
        let mut steps = engine.steps();
        if is_depth {
            let view = first_level(device, texture, wgpu::TextureAspect::DepthOnly)?;
            steps.copy_depth_from_texture(self, &view)?;
        } else {
            steps.copy_color_from_texture(self, texture)?;
        }
        engine.encode_plan(&steps.finish(0)?, encoder).map(drop)
    }

    /// wgpu would report a mismatch only when the caller finishes the encoder, to the caller's handler.
    fn check_partner(&self, texture: &wgpu::Texture, usage: wgpu::TextureUsages) -> Result<()> {
        let (format, extent) = (texture.format(), [texture.width(), texture.height()]);
        let formats_match = if self.format().is_depth() {
            format.has_depth_aspect()
        } else {
            wgpu_format(self.format())
                .is_some_and(|own| own.remove_srgb_suffix() == format.remove_srgb_suffix())
        };
        let problem = if self.samples() != SampleCount::One || texture.sample_count() != 1 {
            "both must have one sample a pixel".into()
        } else if self.level_count() * self.layer_count() > 1 {
            "choose one level and one layer of the image".into()
        } else if extent != self.extent() || texture.dimension() != wgpu::TextureDimension::D2 {
            format!("the image is {:?}, and the texture {:?}", self.extent(), texture.size())
        } else if !formats_match {
            format!("the image is {:?}, and the texture {format:?}", self.format())
        } else if !texture.usage().contains(usage) {
            format!("the texture needs {usage:?}")
        } else {
            return Ok(());
        };
        Err(invalid_argument!("cannot copy between this image and texture: {problem}"))
    }
}

fn first_level(
    device: &Device,
    texture: &wgpu::Texture,
    aspect: wgpu::TextureAspect,
) -> Result<wgpu::TextureView> {
    let descriptor = wgpu::TextureViewDescriptor {
        dimension: Some(wgpu::TextureViewDimension::D2),
        aspect,
        mip_level_count: Some(1),
        array_layer_count: Some(1),
        ..Default::default()
    };
    device.scoped(|| Ok(texture.create_view(&descriptor)))
}

fn depth_copy(
    Engine { device, state, .. }: Engine<'_>,
    format: wgpu::TextureFormat,
) -> Result<(wgpu::RenderPipeline, wgpu::BindGroupLayout)> {
    let mut copies = lock(&state.depth_copies);
    if let Some(copy) = copies.get(&format) {
        return Ok(copy.clone());
    }
    let wgpu = device.wgpu_device();
    let copy = device.scoped(|| {
        let module = &wgpu.create_shader_module(wgpu::include_wgsl!(
            "../../../wgsl/passes/transfer/depth_to_attachment.wgsl"
        ));
        let pipeline = wgpu.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: Some("depth_to_attachment"),
            // The default layout lets a texture that is only loaded from be unfilterable.
            layout: None,
            vertex: wgpu::VertexState {
                module,
                entry_point: None,
                compilation_options: Default::default(),
                buffers: &[],
            },
            primitive: Default::default(),
            depth_stencil: Some(wgpu::DepthStencilState {
                format,
                depth_write_enabled: Some(true),
                depth_compare: Some(wgpu::CompareFunction::Always),
                stencil: Default::default(),
                bias: Default::default(),
            }),
            multisample: Default::default(),
            fragment: Some(wgpu::FragmentState {
                module,
                entry_point: None,
                compilation_options: Default::default(),
                targets: &[],
            }),
            multiview_mask: None,
            cache: None,
        });
        let layout = pipeline.get_bind_group_layout(0);
        Ok((pipeline, layout))
    })?;
    Ok(copies.entry(format).or_insert(copy).clone())
}
