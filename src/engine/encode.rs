//! Records a plan's steps into wgpu's encoders.

use super::layout::{FAULT_WORDS, HEADER_WORDS};
use super::plan::Plan;
use super::scratch::Scratch;
use super::statistics::{Stage, Timer};
use super::step::{Range, Resource, Step};
use crate::device::Device;
use crate::error::Result;

pub(super) const FAULT_BYTES: u64 = FAULT_WORDS as u64 * 4;

/// A plan with its scratch memory and bind groups. Making these can fail, so that comes before the
/// first command: a refused plan leaves every image as it was.
pub(super) struct BoundPlan<'a> {
    scratch: Scratch,
    /// Each step, with the bind groups of a dispatch.
    steps: Vec<(&'a Step, Vec<wgpu::BindGroup>)>,
    /// The fault flags of each part.
    pub faults: wgpu::Buffer,
}

impl<'a> BoundPlan<'a> {
    pub fn new(device: &Device, plan: &'a Plan) -> Result<Self> {
        let scratch = device.scratch(plan.scratch)?;
        let steps = device
            .scoped(|| Ok(plan.steps.iter().map(|step| (step, bind(device, &scratch, step))).collect()))?;
        let parts = plan.steps.split(|step| matches!(step, Step::Cut)).count() as u64;
        let faults = device.allocate(
            "faults",
            parts * FAULT_BYTES,
            wgpu::BufferUsages::COPY_SRC | wgpu::BufferUsages::COPY_DST,
        )?;
        Ok(Self { scratch, steps, faults })
    }

    /// The parts between cuts, each as a function that records it. Other work may run between them.
    pub fn parts(&self) -> impl Iterator<Item = impl Fn(&mut wgpu::CommandEncoder, Option<&mut Timer>)> {
        let parts = self.steps.split(|(step, _)| matches!(step, Step::Cut));
        parts.zip(0..).map(move |(steps, index)| {
            move |encoder: &mut wgpu::CommandEncoder, mut timer: Option<&mut Timer>| {
                encoder.clear_buffer(&self.scratch.tiles, 0, Some(u64::from(HEADER_WORDS) * 4));
                for run in steps.chunk_by(|(a, _), (b, _)| stage_of(a) == stage_of(b)) {
                    if let Some(timer) = &mut timer {
                        timer.mark(encoder, Some(stage_of(run[0].0)));
                    }
                    self.record(encoder, run);
                }
                if let Some(timer) = timer {
                    timer.mark(encoder, None);
                }
                encoder.copy_buffer_to_buffer(
                    &self.scratch.tiles,
                    0,
                    &self.faults,
                    index * FAULT_BYTES,
                    FAULT_BYTES,
                );
            }
        })
    }

    fn record(&self, encoder: &mut wgpu::CommandEncoder, steps: &[(&Step, Vec<wgpu::BindGroup>)]) {
        let buffer = |range: &'_ Range| self.scratch.buffer(&range.memory).clone();
        for run in
            steps.chunk_by(|(a, _), (b, _)| matches!((a, b), (Step::Dispatch { .. }, Step::Dispatch { .. })))
        {
            match run[0].0 {
                Step::Dispatch { stage, .. } => record_dispatches(encoder, *stage, run),
                Step::Zero { range, .. } => encoder.clear_buffer(&buffer(range), range.offset, range.size),
                Step::Copy { from, to } => {
                    encoder.copy_buffer_to_buffer(&buffer(from), from.offset, &buffer(to), to.offset, to.size)
                }
                Step::CopyToTexture { from, pitch, to, first_row, rows } => {
                    let (buffer, texture, size) = rows_to_copy(from, *pitch, to, *first_row, *rows);
                    encoder.copy_buffer_to_texture(buffer, texture, size);
                }
                Step::Cut => {}
            }
        }
    }
}

/// The arguments of a copy, either way, between a slab and its rows of a texture.
pub(super) fn rows_to_copy<'a>(
    buffer: &'a wgpu::Buffer,
    pitch: u32,
    texture: &'a wgpu::Texture,
    first_row: u32,
    rows: u32,
) -> (wgpu::TexelCopyBufferInfo<'a>, wgpu::TexelCopyTextureInfo<'a>, wgpu::Extent3d) {
    let layout = wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row: Some(pitch), rows_per_image: None };
    let origin = wgpu::Origin3d { x: 0, y: first_row, z: 0 };
    let size = wgpu::Extent3d { width: texture.width(), height: rows, depth_or_array_layers: 1 };
    (
        wgpu::TexelCopyBufferInfo { buffer, layout },
        wgpu::TexelCopyTextureInfo { origin, ..texture.as_image_copy() },
        size,
    )
}

fn stage_of(step: &Step) -> Stage {
    match step {
        Step::Dispatch { stage, .. } | Step::Zero { stage, .. } => *stage,
        _ => Stage::Transfer,
    }
}

fn record_dispatches(
    encoder: &mut wgpu::CommandEncoder,
    stage: Stage,
    steps: &[(&Step, Vec<wgpu::BindGroup>)],
) {
    let mut pass = encoder.begin_compute_pass(&wgpu::ComputePassDescriptor {
        label: Some(stage.name()),
        timestamp_writes: None,
    });
    for (step, groups) in steps {
        let Step::Dispatch { kernel, workgroups: [x, y], .. } = step else { continue };
        pass.set_pipeline(&kernel.pipeline);
        for (index, group) in (0..).zip(groups) {
            pass.set_bind_group(index, group, &[]);
        }
        pass.dispatch_workgroups(*x, *y, 1);
    }
}

fn bind(device: &Device, scratch: &Scratch, step: &Step) -> Vec<wgpu::BindGroup> {
    let Step::Dispatch { kernel, resources, .. } = step else { return Vec::new() };
    let group = |((layout, _), resources): (&(wgpu::BindGroupLayout, _), &Vec<(u32, Resource)>)| {
        let entries: Vec<_> = resources
            .iter()
            .map(|(binding, resource)| wgpu::BindGroupEntry {
                binding: *binding,
                resource: binding_resource(scratch, resource),
            })
            .collect();
        device.wgpu_device().create_bind_group(&wgpu::BindGroupDescriptor {
            label: None,
            layout,
            entries: &entries,
        })
    };
    kernel.groups.iter().zip(resources).map(group).collect()
}

fn binding_resource<'a>(scratch: &'a Scratch, resource: &'a Resource) -> wgpu::BindingResource<'a> {
    match resource {
        Resource::Range(Range { memory, offset, size }) => {
            wgpu::BindingResource::Buffer(wgpu::BufferBinding {
                buffer: scratch.buffer(memory),
                offset: *offset,
                size: size.and_then(wgpu::BufferSize::new),
            })
        }
        Resource::Vertices => wgpu::BindingResource::TextureView(&scratch.vertices),
        Resource::Primitives => wgpu::BindingResource::TextureView(&scratch.primitives),
        Resource::View(view) => wgpu::BindingResource::TextureView(view),
        Resource::Sampler(sampler) => wgpu::BindingResource::Sampler(sampler),
    }
}
