//! The bind groups of a plan's dispatches.
//!
//! Making one can cost as much as the dispatch itself. So dispatches with equal resources share them, and a plan
//! keeps them for its next submission, until the device's scratch memory is replaced.
//!
//! Only so many can be alive: see [`llvmpipe::most_descriptor_sets`].

use std::collections::{HashMap, HashSet, VecDeque};
use std::sync::{Arc, Weak};

use crate::device::{Device, llvmpipe};
use crate::engine::kernel::layout::binding;
use crate::engine::steps::{Bound, Groups, KeptGroups, Plan, Range, Resource, Scratch, Step, Store};
use crate::error::{Result, within_limit};
use crate::lock::lock;
use crate::shader::TEXTURE_ARRAY_LENGTH;

/// The most bind groups that a device's plans keep, unless one plan alone has more.
const MOST_KEPT: usize = 16 << 10;

/// What a device keeps: its scratch memory, and the plans whose bind groups hold on to that.
#[derive(Default)]
pub(super) struct Holders {
    scratch: Option<Scratch>,
    /// Oldest first, each with its count of bind groups.
    plans: VecDeque<(Weak<KeptGroups>, usize)>,
    count: usize,
}

impl Holders {
    fn keep_at_most(&mut self, count: usize) {
        if self.count > count {
            self.plans.retain(|(plan, _)| plan.strong_count() > 0);
            self.count = self.plans.iter().map(|(_, count)| count).sum();
        }
        while self.count > count
            && let Some((plan, its_count)) = self.plans.pop_front()
        {
            plan.upgrade().inspect(|plan| *lock(plan) = None);
            self.count -= its_count;
        }
    }

    /// The bind groups of all of a plan's steps, which it then keeps.
    pub fn groups(
        &mut self,
        device: &Device,
        store: &Store,
        plan: &Plan,
        scratch: &Scratch,
    ) -> Result<Groups> {
        if self.scratch.replace(scratch.clone()).as_ref() != Some(scratch) {
            self.keep_at_most(0);
        }
        if let Some(groups) = &*lock(&plan.groups) {
            return Ok(groups.clone());
        }
        let most = most_groups(device, store, &plan.steps)?;
        self.keep_at_most(MOST_KEPT.saturating_sub(most));
        let groups = make_groups(device, store, &plan.steps, scratch)?;
        if most > 0 {
            *lock(&plan.groups) = Some(groups.clone());
            self.plans.push_back((Arc::downgrade(&plan.groups), most));
            self.count += most;
        }
        Ok(groups)
    }

    /// Drops all kept bind groups, and with them their hold on scratch memory.
    pub fn forget(&mut self) {
        self.keep_at_most(0);
        self.scratch = None;
    }
}

/// No fewer than `steps` need. It is an error if they cannot all be alive at one time.
fn most_groups(device: &Device, store: &Store, steps: &[Step]) -> Result<usize> {
    let (mut own, mut users) = (0, HashSet::new());
    for step in steps {
        let Step::Dispatch { kernel, resources, .. } = step else { continue };
        // Each dispatch has parameters of its own in the first group.
        own += 1;
        let compiled = store.kernels.compiled(device, kernel)?;
        let groups = compiled.groups.iter().zip(resources).skip(1).filter(|((_, used), _)| !used.is_empty());
        users.extend(groups.map(|((layout, _), resources)| (layout.clone(), resources)));
    }
    let (count, info) = (own + users.len(), device.adapter_info());
    if info.backend == wgpu::Backend::Vulkan
        && let Some(most) = llvmpipe::most_descriptor_sets(&info.name, &info.driver_info)
    {
        let what = "the number of bind groups that Device::encode needs on lavapipe (Device::submit has no such limit)";
        within_limit(what, count as u64, most)?;
    }
    Ok(count)
}

pub(super) fn make_groups(
    device: &Device,
    store: &Store,
    steps: &[Step],
    scratch: &Scratch,
) -> Result<Groups> {
    let mut made = HashMap::new();
    device.scoped(|| steps.iter().map(|step| bind(device, store, scratch, step, &mut made)).collect())
}

/// By layout and resources.
type Made<'a> = HashMap<(wgpu::BindGroupLayout, &'a [(u32, Resource)]), wgpu::BindGroup>;

fn bind<'a>(
    device: &Device,
    store: &Store,
    scratch: &Scratch,
    step: &'a Step,
    made: &mut Made<'a>,
) -> Result<Option<Bound>> {
    let Step::Dispatch { kernel, resources, .. } = step else { return Ok(None) };
    let kernel = store.kernels.compiled(device, kernel)?;
    // What the kernel binds beyond the step's own resources.
    let srgb_tables =
        kernel.groups[0].1.contains(&binding::SRGB_TABLES).then(|| store.srgb_tables(device)).transpose()?;
    let own = [(binding::SRGB_TABLES, srgb_tables), (binding::PROGRAM, kernel.program.clone())];
    let own =
        Vec::from_iter(own.into_iter().filter_map(|(binding, view)| Some((binding, Resource::View(view?)))));
    let groups = std::array::from_fn(|index| {
        let (layout, used) = &kernel.groups[index];
        let create = || {
            let all = resources[index].iter().chain(own.iter().filter(|_| index == 0));
            let bound = Vec::from_iter(all.filter(|(binding, _)| used.contains(binding)));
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
        Resource::Shaded => {
            wgpu::BindingResource::TextureView(scratch.shaded.as_ref().unwrap_or(&scratch.vertices))
        }
        Resource::View(view) => wgpu::BindingResource::TextureView(view),
        Resource::Views(_) => wgpu::BindingResource::TextureViewArray(array),
        Resource::Sampler(sampler) => wgpu::BindingResource::Sampler(sampler),
    }
}
