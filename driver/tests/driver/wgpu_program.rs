//! wgpu's Vulkan back end on the driver.

use zraster::wgpu;
use zraster::wgpu::util::{BufferInitDescriptor, DeviceExt, TextureDataOrder};

use crate::launch::in_child;

/// The compute shader turns a texture upside down, and asks for one quad. That covers the left half of the
/// target, with the new texture times a tint.
const SHADER: &str = "
    @group(0) @binding(4) var<storage, read_write> arguments: vec4u;
    @group(0) @binding(5) var original: texture_2d<f32>;
    @group(0) @binding(6) var turned: texture_storage_2d<rgba8unorm, write>;
    @group(0) @binding(7) var plain: sampler;
    @compute @workgroup_size(2) fn ask(@builtin(local_invocation_index) y: u32) {
        textureStore(turned, vec2u(0, y), textureSampleLevel(original, plain, vec2f(0.5, 0.75 - f32(y) / 2), 0));
        if y == 0 { arguments = vec4u(4, 1, 0, 0); }
    }

    @group(0) @binding(1) var picture: texture_2d<f32>;
    @group(0) @binding(2) var nearest: sampler;
    @group(0) @binding(3) var<uniform> tint: vec4f;
    struct Varyings { @builtin(position) position: vec4f, @location(0) uv: vec2f }
    @vertex fn corner(@builtin(vertex_index) index: u32) -> Varyings {
        let uv = vec2f(f32(index & 1), f32(index >> 1));
        return Varyings(vec4f(uv.x - 1, 1 - 2 * uv.y, 0.5, 1), uv);
    }
    @fragment fn shade(in: Varyings) -> @location(0) vec4f { return textureSample(picture, nearest, in.uv) * tint; }
";

fn draw() -> Vec<u8> {
    use wgpu::{BufferUsages as Use, TextureUsages};
    let adapter = pollster::block_on(wgpu::Instance::default().request_adapter(&Default::default())).unwrap();
    assert_eq!(adapter.get_info().name, "zraster");
    let (device, queue) = pollster::block_on(adapter.request_device(&Default::default())).unwrap();

    let buffer =
        |contents, usage| device.create_buffer_init(&BufferInitDescriptor { label: None, contents, usage });
    let arguments = buffer(&[0; 16], Use::STORAGE | Use::INDIRECT);
    let tint = buffer(zraster::bytemuck::bytes_of(&[1.0_f32, 0.0, 1.0, 1.0]), Use::UNIFORM);
    let readback = buffer(&[0; 512], Use::COPY_DST | Use::MAP_READ);
    let format = wgpu::TextureFormat::Rgba8Unorm;
    let shape = |width, usage| wgpu::TextureDescriptor {
        label: None,
        size: wgpu::Extent3d { width, height: 2, depth_or_array_layers: 1 },
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format,
        usage,
        view_formats: &[],
        texture_binding_view_dimension: None,
    };
    let texels = [40, 50, 60, 255, 10, 20, 30, 255];
    let original = shape(1, TextureUsages::TEXTURE_BINDING);
    let original = device.create_texture_with_data(&queue, &original, TextureDataOrder::default(), &texels);
    let original = original.create_view(&Default::default());
    let picture =
        device.create_texture(&shape(1, TextureUsages::TEXTURE_BINDING | TextureUsages::STORAGE_BINDING));
    let target = device.create_texture(&shape(2, TextureUsages::RENDER_ATTACHMENT | TextureUsages::COPY_SRC));

    let source = wgpu::ShaderSource::Wgsl(SHADER.into());
    let module = &device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source });
    let compute = device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
        label: None,
        layout: None,
        module,
        entry_point: None,
        compilation_options: Default::default(),
        cache: None,
    });
    let render = device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: None,
        layout: None,
        vertex: wgpu::VertexState {
            module,
            entry_point: None,
            compilation_options: Default::default(),
            buffers: &[],
        },
        primitive: wgpu::PrimitiveState {
            topology: wgpu::PrimitiveTopology::TriangleStrip,
            ..Default::default()
        },
        depth_stencil: None,
        multisample: Default::default(),
        fragment: Some(wgpu::FragmentState {
            module,
            entry_point: None,
            compilation_options: Default::default(),
            targets: &[Some(format.into())],
        }),
        multiview_mask: None,
        cache: None,
    });
    let group = |layout, first: u32, resources: &[wgpu::BindingResource]| {
        let entries = (first..)
            .zip(resources.to_vec())
            .map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource });
        let entries = &Vec::from_iter(entries);
        device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout: &layout, entries })
    };
    let (view, sampler) =
        (picture.create_view(&Default::default()), device.create_sampler(&Default::default()));
    let resources = [
        wgpu::BindingResource::TextureView(&view),
        wgpu::BindingResource::Sampler(&sampler),
        tint.as_entire_binding(),
    ];

    let mut encoder = device.create_command_encoder(&Default::default());
    let mut pass = encoder.begin_compute_pass(&Default::default());
    pass.set_pipeline(&compute);
    let [from, to] = [&original, &view].map(wgpu::BindingResource::TextureView);
    let inputs = [arguments.as_entire_binding(), from, to, wgpu::BindingResource::Sampler(&sampler)];
    pass.set_bind_group(0, &group(compute.get_bind_group_layout(0), 4, &inputs), &[]);
    pass.dispatch_workgroups(1, 1, 1);
    drop(pass);
    let color = wgpu::RenderPassColorAttachment {
        view: &target.create_view(&Default::default()),
        depth_slice: None,
        resolve_target: None,
        ops: wgpu::Operations { load: wgpu::LoadOp::Clear(wgpu::Color::GREEN), store: wgpu::StoreOp::Store },
    };
    let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
        color_attachments: &[Some(color)],
        ..Default::default()
    });
    pass.set_pipeline(&render);
    pass.set_bind_group(0, &group(render.get_bind_group_layout(0), 1, &resources), &[]);
    pass.draw_indirect(&arguments, 0);
    drop(pass);
    let layout = wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row: Some(256), rows_per_image: None };
    let rows = wgpu::TexelCopyBufferInfo { buffer: &readback, layout };
    encoder.copy_texture_to_buffer(target.as_image_copy(), rows, target.size());
    queue.submit([encoder.finish()]);
    readback.map_async(wgpu::MapMode::Read, .., Result::unwrap);
    device.poll(wgpu::PollType::wait_indefinitely()).unwrap();
    readback.get_mapped_range(..).unwrap().chunks(256).flat_map(|row| row[..8].to_vec()).collect()
}

#[test]
fn wgpus_default_instance_computes_and_draws_through_to_the_inner_adapter() {
    let expected = [[10, 0, 30, 255], [0, 255, 0, 255], [40, 0, 60, 255], [0, 255, 0, 255]].concat();
    // EGL is left with no driver, as under `zraster run`.
    in_child(
        |command| _ = command.env("__EGL_VENDOR_LIBRARY_FILENAMES", ""),
        || assert_eq!(draw(), expected),
    );
}
