//! The bind groups of a plan's dispatches.
//!
//! Making one can cost as much as the dispatch itself. So dispatches with equal resources share them, and a plan
//! keeps them for its next submission, until the device's scratch memory is replaced.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, Weak};

use crate::device::Device;
use crate::engine::kernel::Compiled;
use crate::engine::kernel::layout::BIND_GROUPS;
use crate::engine::steps::{Plan, Range, Resource, Scratch, Step};
use crate::error::Result;
use crate::opaque::lock;
use crate::shader::TEXTURE_ARRAY_LENGTH;

/// The pipeline of a dispatch, and those of its bind groups that it uses.
pub(super) type Bound = (Arc<Compiled>, [Option<wgpu::BindGroup>; BIND_GROUPS]);

/// What a plan keeps: the bind groups of each step that is a dispatch.
type Kept = Mutex<Option<Arc<[Option<Bound>]>>>;

/// What a device keeps: its scratch memory, and the plans whose bind groups hold on to that.
#[derive(Default)]
struct Holders {
    scratch: Option<Scratch>,
    plans: Vec<Weak<Kept>>,
}

pub(super) fn bind_groups(device: &Device, plan: &Plan, scratch: &Scratch) -> Result<Arc<[Option<Bound>]>> {
    let (holders, kept) = (device.engine_state().get::<Mutex<Holders>>(), plan.kept.get::<Kept>());
    let mut holders = lock(&holders);
    if holders.scratch.replace(scratch.clone()).as_ref() != Some(scratch) {
        for plan in holders.plans.drain(..).filter_map(|plan| plan.upgrade()) {
            *lock(&plan) = None;
        }
    }
    if let Some(groups) = &*lock(&kept) {
        return Ok(groups.clone());
    }
    let mut made = HashMap::new();
    let groups: Arc<[Option<Bound>]> =
        device.scoped(|| plan.steps.iter().map(|step| bind(device, scratch, step, &mut made)).collect())?;
    *lock(&kept) = Some(groups.clone());
    holders.plans.retain(|plan| plan.strong_count() > 0);
    holders.plans.push(Arc::downgrade(&kept));
    Ok(groups)
}

/// By layout and resources.
type Made<'a> = HashMap<(wgpu::BindGroupLayout, &'a [(u32, Resource)]), wgpu::BindGroup>;

fn bind<'a>(
    device: &Device,
    scratch: &Scratch,
    step: &'a Step,
    made: &mut Made<'a>,
) -> Result<Option<Bound>> {
    let Step::Dispatch { kernel, resources, .. } = step else { return Ok(None) };
    let kernel = kernel.compiled(device)?;
    let groups = std::array::from_fn(|index| {
        let (layout, used) = &kernel.groups[index];
        let create = || {
            let bound = Vec::from_iter(resources[index].iter().filter(|(binding, _)| used.contains(binding)));
            let arrays = Vec::from_iter(bound.iter().map(|(_, resource)| whole_array(resource)));
            let entries =
                bound.iter().zip(&arrays).map(|((binding, resource), array)| wgpu::BindGroupEntry {
                    binding: *binding,
                    resource: binding_resource(scratch, resource, array),
                });
            let entries = &Vec::from_iter(entries);
            device.wgpu_device().create_bind_group(&wgpu::BindGroupDescriptor {
                label: None,
                layout,
                entries,
            })
        };
        (!used.is_empty())
            .then(|| made.entry((layout.clone(), &resources[index])).or_insert_with(create).clone())
    });
    Ok(Some((kernel, groups)))
}

/// Every element of a binding array must be bound, so its views are repeated.
fn whole_array(resource: &Resource) -> Vec<&wgpu::TextureView> {
    let Resource::Views(views) = resource else { return Vec::new() };
    views.iter().cycle().take(TEXTURE_ARRAY_LENGTH as usize).collect()
}

fn binding_resource<'a>(
    scratch: &'a Scratch,
    resource: &'a Resource,
    array: &'a [&'a wgpu::TextureView],
) -> wgpu::BindingResource<'a> {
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
        Resource::Views(_) => wgpu::BindingResource::TextureViewArray(array),
        Resource::Sampler(sampler) => wgpu::BindingResource::Sampler(sampler),
    }
}
