//! Inside a wgpu application: its buffers, textures, encoder and render passes.

use std::task::{Context, Poll, Waker};

use wgpu::TextureUsages as Usage;
use wgpu::util::DeviceExt;
use zraster::{CompareOp, Error, Filter, Format, LoadOp, RenderingInfo, Sampler};

use crate::common::{GREEN, RAMP, RED, Target, bind_defaults, device, draw, flat, shaders};

/// What RAMP stores with depth clamp on.
const CLAMPED_RAMP: [f32; 8] = [0.0, 0.0, 0.125, 0.375, 0.625, 0.875, 1.0, 1.0];

fn texture(format: wgpu::TextureFormat, side: u32, usage: Usage) -> wgpu::Texture {
    device().wgpu_device().create_texture(&wgpu::TextureDescriptor {
        label: None,
        size: wgpu::Extent3d { width: side, height: side, depth_or_array_layers: 1 },
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format,
        usage,
        view_formats: &[],
        texture_binding_view_dimension: None,
    })
}

fn encoder() -> wgpu::CommandEncoder {
    device().wgpu_device().create_command_encoder(&Default::default())
}

/// The application's own pass: blue at a depth of 0.5, over what the attachments hold.
fn render_pass(encoder: &mut wgpu::CommandEncoder, color: &wgpu::Texture, depth: &wgpu::Texture) {
    let source = "
        @vertex fn vertex(@builtin(vertex_index) i: u32) -> @builtin(position) vec4f {
            return vec4(f32(i % 2u) * 4.0 - 1.0, f32(i / 2u) * 4.0 - 1.0, 0.5, 1.0);
        }
        @fragment fn fragment() -> @location(0) vec4f { return vec4(0.0, 0.0, 1.0, 1.0); }";
    let wgpu = device().wgpu_device();
    let source = wgpu::ShaderSource::Wgsl(source.into());
    let module = &wgpu.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source });
    let (entry_point, options) = (None, wgpu::PipelineCompilationOptions::default);
    let pipeline = wgpu.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: None,
        layout: None,
        vertex: wgpu::VertexState { module, entry_point, compilation_options: options(), buffers: &[] },
        primitive: Default::default(),
        depth_stencil: Some(wgpu::DepthStencilState {
            format: depth.format(),
            depth_write_enabled: Some(true),
            depth_compare: Some(wgpu::CompareFunction::Less),
            stencil: Default::default(),
            bias: Default::default(),
        }),
        multisample: Default::default(),
        fragment: Some(wgpu::FragmentState {
            module,
            entry_point,
            compilation_options: options(),
            targets: &[Some(color.format().into())],
        }),
        multiview_mask: None,
        cache: None,
    });
    let [color, depth] = [color, depth].map(|texture| texture.create_view(&Default::default()));
    let store = wgpu::StoreOp::Store;
    let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
        color_attachments: &[Some(wgpu::RenderPassColorAttachment {
            view: &color,
            depth_slice: None,
            resolve_target: None,
            ops: wgpu::Operations { load: wgpu::LoadOp::Load, store },
        })],
        depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
            view: &depth,
            depth_ops: Some(wgpu::Operations { load: wgpu::LoadOp::Load, store }),
            stencil_ops: None,
        }),
        ..Default::default()
    });
    pass.set_pipeline(&pipeline);
    pass.draw(0..3, 0..1);
}

#[test]
fn colour_and_depth_go_to_a_render_pass_and_back_within_one_encoder() {
    let target = Target::small();
    let first = target.record(|cmd| {
        cmd.set_depth_clamp_enable(true);
        cmd.set_depth_compare_op(CompareOp::Always);
        draw(cmd, &RAMP, RED);
    });
    let mut cmd = device().begin_commands();
    cmd.begin_rendering(&RenderingInfo::new().color(&target.color, LoadOp::Load).depth_stencil(
        &target.depth,
        LoadOp::Load,
        LoadOp::Load,
    ))
    .unwrap();
    bind_defaults(&mut cmd);
    cmd.set_depth_compare_op(CompareOp::Greater);
    draw(&mut cmd, &flat(0.0625), GREEN);
    cmd.end_rendering().unwrap();
    let last = cmd.end().unwrap();

    let color = texture(
        wgpu::TextureFormat::Rgba8Unorm,
        8,
        Usage::RENDER_ATTACHMENT | Usage::COPY_SRC | Usage::COPY_DST,
    );
    let depth =
        texture(wgpu::TextureFormat::Depth32Float, 8, Usage::RENDER_ATTACHMENT | Usage::TEXTURE_BINDING);
    let mut encoder = encoder();
    let encoded = device().encode(&first, &mut encoder).unwrap();
    target.color.copy_to_texture(&mut encoder, &color).unwrap();
    target.depth.copy_to_texture(&mut encoder, &depth).unwrap();
    render_pass(&mut encoder, &color, &depth);
    target.color.copy_from_texture(&mut encoder, &color).unwrap();
    target.depth.copy_from_texture(&mut encoder, &depth).unwrap();
    device().encode(&last, &mut encoder).unwrap();
    assert_eq!(target.depths(), [0.0; 64], "encoding must submit nothing");
    device().wgpu_queue().submit([encoder.finish()]);
    encoded.check().unwrap();

    assert_eq!(target.depths(), CLAMPED_RAMP.map(|depth| depth.clamp(0.0625, 0.5)).repeat(8));
    let (red, green, blue) = ([255, 0, 0, 255], [0, 255, 0, 255], [0, 0, 255, 255]);
    assert_eq!(target.colors(), [green, green, red, red, blue, blue, blue, blue].repeat(8));
}

#[test]
fn the_applications_buffers_and_textures_are_read_in_place() {
    let vertices = flat(0.5).map(|position| [position, RED]);
    let contents = bytemuck::cast_slice(&vertices);
    let buffer = device().wgpu_device().create_buffer_init(&wgpu::util::BufferInitDescriptor {
        label: None,
        contents,
        usage: wgpu::BufferUsages::STORAGE,
    });
    let texel = texture(wgpu::TextureFormat::Rgba8Unorm, 1, Usage::TEXTURE_BINDING | Usage::COPY_DST);
    let (vertex, fragment) = shaders(
        "@group(0) @binding(0) var texel: texture_2d<f32>;
        @group(0) @binding(1) var nearest: sampler;
        @vertex fn vertex(@location(0) position: vec4f) -> @builtin(position) vec4f { return position; }
        @fragment fn fragment() -> @location(0) vec4f { return textureSampleLevel(texel, nearest, vec2(0.5), 0.0); }",
    );
    let target = Target::small();
    let commands = target.record(|cmd| {
        cmd.bind_shaders(&vertex, Some(&fragment)).unwrap();
        cmd.bind_vertex_buffer(0, &device().import_buffer(&buffer).unwrap()).unwrap();
        cmd.bind_texture(0, 0, &device().import_texture(&texel, wgpu::TextureViewDimension::D2).unwrap())
            .unwrap();
        cmd.bind_sampler(0, 1, Sampler::new(Filter::Nearest)).unwrap();
        cmd.draw(0..3, 0..1).unwrap();
    });
    for color in [[10, 20, 30, 40], [50, 60, 70, 80]] {
        device().wgpu_queue().write_texture(texel.as_image_copy(), &color, Default::default(), texel.size());
        device().submit(&commands).unwrap();
        assert_eq!(target.colors(), [color; 64]);
    }
}

#[test]
fn a_texture_that_does_not_fit_is_refused_before_the_encoder_is_touched() {
    let (image, mut encoder) = (device().create_image(Format::R8G8B8A8Unorm, 8, 8).unwrap(), encoder());
    for (format, side, usage, cause) in [
        (wgpu::TextureFormat::Rgba8Unorm, 4, Usage::COPY_DST, "[8, 8]"),
        (wgpu::TextureFormat::Bgra8Unorm, 8, Usage::COPY_DST, "Bgra8Unorm"),
        (wgpu::TextureFormat::Rgba8Unorm, 8, Usage::COPY_SRC, "COPY_DST"),
    ] {
        let error = image.copy_to_texture(&mut encoder, &texture(format, side, usage)).unwrap_err();
        assert!(matches!(&error, Error::InvalidArgument(message) if message.contains(cause)), "{error}");
    }
    // wgpu's default handler would panic on an invalid command.
    device().wgpu_queue().submit([encoder.finish()]);
}

#[test]
fn futures_are_send_and_finish_without_the_caller_polling_wgpu() {
    fn finish<T>(future: impl Future<Output = T> + Send) -> T {
        let mut future = std::pin::pin!(future);
        loop {
            match future.as_mut().poll(&mut Context::from_waker(Waker::noop())) {
                Poll::Ready(value) => return value,
                Poll::Pending => std::thread::yield_now(),
            }
        }
    }
    let target = Target::small();
    let commands = target.record(|cmd| draw(cmd, &flat(0.25), RED));
    finish(device().submit_async(&commands)).unwrap();
    assert_eq!(finish(target.depth.read_async()).unwrap().depth().unwrap(), [0.25; 64]);
}

#[test]
fn narrow_texels_go_through_a_texture_from_one_layer_to_another() {
    let info = zraster::ImageInfo::new(Format::R8Unorm, 3, 3).array_layers(2);
    let (image, texels) = (device().create_image_with(&info).unwrap(), [1_u8, 2, 3, 4, 5, 6, 7, 8, 9]);
    let [first, second] = [0, 1].map(|layer| image.layer(layer).unwrap());
    let between = texture(wgpu::TextureFormat::R8Unorm, 3, Usage::COPY_SRC | Usage::COPY_DST);
    first.write_texels(&texels).unwrap();
    let mut encoder = encoder();
    first.copy_to_texture(&mut encoder, &between).unwrap();
    second.copy_from_texture(&mut encoder, &between).unwrap();
    assert!(matches!(image.copy_to_texture(&mut encoder, &between), Err(Error::InvalidArgument(_))));
    device().wgpu_queue().submit([encoder.finish()]);
    assert_eq!(image.read_texels().unwrap(), texels.repeat(2));
}
