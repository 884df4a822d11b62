//! What a draw binds to each of its passes. Draws whose inputs are equal share a dispatch.

use std::collections::HashMap;

use super::kernel_key::{KernelKey, UserShader};
use super::layout::{self, Params, RestartEntry, binding};
use super::shape::grid;
use super::statistics::Stage;
use super::step::{Call, Range, Resource, Steps};
use crate::command::{Descriptor, Draw, IndexBuffer, Sampled};
use crate::device::Device;
use crate::error::{Result, within_limit};
use crate::resource::{BufferSlice, Image, texel};
use crate::shader::{BuiltIns, ResourceKind, Shader};
use crate::state::{Filter, Sampler, SamplerAddressMode, VertexBinding};

/// Buffers that never change.
#[derive(Debug)]
pub(super) struct Constants {
    pub srgb_table: wgpu::Buffer,
    /// Stands in where a kernel binds what a draw does not use.
    placeholder: wgpu::Buffer,
}

impl Device {
    pub(super) fn constants(&self) -> Result<&Constants> {
        if let Some(constants) = self.engine().constants.get() {
            return Ok(constants);
        }
        let entry = |code: u32| {
            [texel::srgb_to_linear(f64::from(code) / 255.0) as f32, texel::srgb_threshold(code), 0.0, 0.0]
        };
        let srgb_table = self.create_buffer(&(0..256).map(entry).collect::<Vec<_>>())?.wgpu_buffer().clone();
        let placeholder = self.create_buffer(&[0_u32; 4])?.wgpu_buffer().clone();
        Ok(self.engine().constants.get_or_init(|| Constants { srgb_table, placeholder }))
    }
}

/// A call, with the parameters that come from the draw. The rest of them are left zero.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Inputs {
    pub call: Call,
    pub params: Params,
    /// Those that the kernel writes, in the order of its bindings.
    pub color_attachments: Vec<usize>,
}

impl Inputs {
    pub fn new(call: Call) -> Self {
        Self { call, params: Params::default(), color_attachments: Vec::new() }
    }
}

/// Gathers the inputs of one pass's draws, and adds the steps that prepare what they read.
#[derive(Default)]
pub(super) struct Gatherer {
    /// By index buffer, first byte, length, index size and corners.
    restart_tables: HashMap<(wgpu::Buffer, u64, u64, u32, u32), wgpu::Buffer>,
    samplers: Vec<(Sampler, wgpu::Sampler)>,
    sampled_images: Vec<(Image, wgpu::TextureView)>,
}

impl Gatherer {
    pub fn setup(&mut self, steps: &mut Steps<'_>, draw: &Draw, explain: bool) -> Result<Inputs> {
        let call = steps.call(KernelKey::Setup { restarts: draw.restarts(), explain })?;
        self.with_indices(steps, draw, Inputs::new(call))
    }

    /// Also returns how many vertices can differ within an instance, if the buffers tell.
    pub fn vertex(&mut self, steps: &mut Steps<'_>, draw: &Draw) -> Result<(Inputs, Option<u32>)> {
        let interface = draw.program.vertex.interface();
        let mut bound: Vec<(usize, Resource)> = Vec::new();
        let (mut attributes, mut sources, mut vertex_count) =
            (Vec::new(), Params::default().attributes, 0_u32);
        let found = interface
            .inputs
            .iter()
            .filter_map(|input| VertexBinding::find(&draw.state.vertex_input, input.location));
        for ((number, attribute), source) in found.zip(&mut sources) {
            let (layout, Some(slice)) =
                (&draw.state.vertex_input[number], &draw.bindings.vertex_buffers[number])
            else {
                continue;
            };
            let (resource, first_byte) = words_of(steps.device, slice, "a vertex buffer binding's size")?;
            let buffer = bound.iter().position(|(other, _)| *other == number).unwrap_or_else(|| {
                bound.push((number, resource));
                bound.len() - 1
            });
            let room = slice.size().checked_sub((attribute.offset + attribute.format.bytes()).into());
            let last = room.map(|room| (room as u32).checked_div(layout.stride).unwrap_or(u32::MAX));
            let flags = if layout.per_instance { layout::PER_INSTANCE } else { 0 }
                | last.map_or(layout::NO_ELEMENTS, |_| 0);
            *source = [first_byte + attribute.offset, layout.stride, last.unwrap_or(0), flags];
            attributes.push((attribute.format, buffer as u32));
            if let Some(last) = last.filter(|_| !layout.per_instance && layout.stride > 0) {
                vertex_count = vertex_count.max(last + 1);
            }
        }
        let restarts = draw.restarts();
        let mut inputs = self.shader(steps, draw, &draw.program.vertex, |shader| KernelKey::Vertex {
            shader,
            attributes,
            restarts,
        })?;
        inputs.params.attributes = sources;
        inputs.call.resources[0]
            .extend((binding::VERTEX_BUFFERS..).zip(bound.into_iter().map(|(_, resource)| resource)));
        // One more stands for all those past the end, unless the shader could tell them apart.
        let shareable =
            draw.indexed && !interface.built_ins.contains(BuiltIns::VERTEX_INDEX) && !interface.writes_memory;
        Ok((self.with_indices(steps, draw, inputs)?, shareable.then_some(vertex_count + 1)))
    }

    /// The inputs of the kernel that `key` makes of a user's shader.
    pub fn shader(
        &mut self,
        steps: &mut Steps<'_>,
        draw: &Draw,
        shader: &Shader,
        key: impl FnOnce(UserShader) -> KernelKey,
    ) -> Result<Inputs> {
        let declared = &shader.interface().resources;
        let mut params = Params::default();
        let bytes: &mut [u8] = bytemuck::cast_slice_mut(&mut params.resource_bytes);
        within_limit("the number of resources in a shader", declared.len() as u64, bytes.len() as u64)?;
        let (mut filterable, mut resources) = (vec![true; declared.len()], Vec::new());
        for (index, declaration) in declared.iter().enumerate() {
            let resource = match draw.bindings.descriptor(declaration)? {
                Descriptor::Buffer(slice) => user_buffer(steps.device, slice, &declaration.kind),
                Descriptor::Sampler(sampler) if sampler.compare_op.is_some() => {
                    bytes[index] = comparison_sampler_byte(sampler);
                    continue;
                }
                Descriptor::Sampler(sampler) => Resource::Sampler(self.sampler(steps.device, sampler)?),
                Descriptor::Texture(sampled) => {
                    if let ResourceKind::Texture { depth, samplers, .. } = &declaration.kind
                        && (*depth || !sampled.traits().filterable)
                    {
                        samplers.iter().chain([&index]).for_each(|index| filterable[*index] = false);
                    }
                    bytes[index] = sampled.traits().unorm_depth.into();
                    Resource::View(self.view(steps, sampled)?)
                }
            };
            resources.push((index as u32, resource));
        }
        let mut call = steps.call(key(UserShader { shader: shader.clone(), filterable }))?;
        call.resources[1] = resources;
        Ok(Inputs { params, ..Inputs::new(call) })
    }

    fn view(&mut self, steps: &mut Steps<'_>, sampled: &Sampled) -> Result<wgpu::TextureView> {
        let image = match sampled {
            Sampled::Texture(texture) => return Ok(texture.view().clone()),
            Sampled::Image(image) => image,
        };
        if let Some((_, view)) = self.sampled_images.iter().find(|(other, _)| other == image) {
            return Ok(view.clone());
        }
        // The pass cannot draw to this image, so any time before the batch will do.
        let view = steps.copy_for_sampling(image)?;
        self.sampled_images.push((image.clone(), view.clone()));
        Ok(view)
    }

    fn sampler(&mut self, device: &Device, sampler: &Sampler) -> Result<wgpu::Sampler> {
        if let Some((_, created)) = self.samplers.iter().find(|(other, _)| other == sampler) {
            return Ok(created.clone());
        }
        let created =
            device.scoped(|| Ok(device.wgpu_device().create_sampler(&sampler_descriptor(sampler))))?;
        self.samplers.push((*sampler, created.clone()));
        Ok(created)
    }

    fn with_indices(
        &mut self,
        steps: &mut Steps<'_>,
        draw: &Draw,
        Inputs { call, mut params, .. }: Inputs,
    ) -> Result<Inputs> {
        let placeholder = &steps.device.constants()?.placeholder;
        let (mut indices, mut table) = (Resource::from(placeholder), placeholder.clone());
        if let Some(IndexBuffer { slice, index_type }) =
            draw.bindings.index_buffer.as_ref().filter(|_| draw.indexed)
        {
            (indices, params.index_offset) = words_of(steps.device, slice, "an index buffer binding's size")?;
            params.index_count = slice.size() as u32 / index_type.bytes();
            params.index_shift = index_type.bytes().ilog2();
            if draw.restarts() {
                let corners = draw.state.primitive_topology.corners();
                let key = (
                    slice.buffer.wgpu_buffer().clone(),
                    slice.offset,
                    slice.end,
                    params.index_shift,
                    corners,
                );
                table = match self.restart_tables.get(&key) {
                    Some(table) => table.clone(),
                    None => scan_restarts(steps, &indices, &params, corners)?,
                };
                self.restart_tables.insert(key, table.clone());
            }
        }
        Ok(Inputs {
            params,
            ..Inputs::new(call.with(binding::INDICES, indices).with(binding::RESTART_TABLE, &table))
        })
    }
}

fn scan_restarts(
    steps: &mut Steps<'_>,
    indices: &Resource,
    params: &Params,
    corners: u32,
) -> Result<wgpu::Buffer> {
    let entries = params.index_count / 32 + 2;
    let groups = entries.div_ceil(layout::RESTART_GROUP);
    let size = u64::from(entries + groups) * size_of::<RestartEntry>() as u64;
    let table = steps.device.allocate("restart table", size, wgpu::BufferUsages::STORAGE)?;
    for (phase, items) in (0..).zip([entries, groups, 1]) {
        let call = steps.call(KernelKey::RestartScan { phase, corners })?;
        let call = call.with(binding::INDICES, indices.clone()).with(binding::RESTART_TABLE, &table);
        steps.dispatch(Stage::Vertex, call, params, grid(items.div_ceil(steps.shape.workgroup_size)))?;
    }
    Ok(table)
}

/// A storage binding of whole words around a slice, and the slice's first byte within it.
pub(super) fn words_of(device: &Device, slice: &BufferSlice, what: &'static str) -> Result<(Resource, u32)> {
    slice.buffer.require_usage(wgpu::BufferUsages::STORAGE)?;
    if slice.size() == 0 {
        return Ok(((&device.constants()?.placeholder).into(), 0));
    }
    let limits = device.limits();
    let first_byte = slice.offset % u64::from(limits.min_storage_buffer_offset_alignment);
    let size = (first_byte + slice.size()).next_multiple_of(4);
    // The kernels count bytes in 32 bits.
    within_limit(what, size, limits.max_storage_buffer_binding_size.min(1 << 31))?;
    Ok((
        Resource::Range(Range::of(slice.buffer.wgpu_buffer(), slice.offset - first_byte, size)),
        first_byte as u32,
    ))
}

fn user_buffer(device: &Device, slice: &BufferSlice, kind: &ResourceKind) -> Resource {
    let size = match kind {
        ResourceKind::UniformBuffer { .. } => {
            slice.size().min(device.limits().max_uniform_buffer_binding_size)
        }
        _ => slice.size(),
    };
    Resource::Range(Range::of(slice.buffer.wgpu_buffer(), slice.offset, size & !3))
}

/// See depth_sampling.wgsl. A depth image has one level, and is filtered as if magnified.
fn comparison_sampler_byte(sampler: &Sampler) -> u8 {
    let [u, v, _] = sampler.address_modes.map(|mode| mode as u8);
    sampler.compare_op.map_or(0, |op| op as u8) | (sampler.mag_filter as u8) << 3 | u << 4 | v << 6
}

fn sampler_descriptor(sampler: &Sampler) -> wgpu::SamplerDescriptor<'static> {
    let filter =
        |filter| if filter == Filter::Linear { wgpu::FilterMode::Linear } else { wgpu::FilterMode::Nearest };
    let [address_mode_u, address_mode_v, address_mode_w] = sampler.address_modes.map(|mode| match mode {
        SamplerAddressMode::Repeat => wgpu::AddressMode::Repeat,
        SamplerAddressMode::MirroredRepeat => wgpu::AddressMode::MirrorRepeat,
        SamplerAddressMode::ClampToEdge => wgpu::AddressMode::ClampToEdge,
    });
    wgpu::SamplerDescriptor {
        address_mode_u,
        address_mode_v,
        address_mode_w,
        mag_filter: filter(sampler.mag_filter),
        min_filter: filter(sampler.min_filter),
        mipmap_filter: match sampler.mipmap_mode {
            Filter::Nearest => wgpu::MipmapFilterMode::Nearest,
            Filter::Linear => wgpu::MipmapFilterMode::Linear,
        },
        lod_min_clamp: sampler.min_lod,
        lod_max_clamp: sampler.max_lod,
        ..Default::default()
    }
}
