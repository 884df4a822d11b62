//! Compute pipelines. They rasterize nothing, so their SPIR-V goes to the inner driver as it is, with its
//! descriptors renumbered into one set. Their arithmetic is therefore that driver's, in either mode.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};
use std::sync::{Arc, Mutex};

use spirv::{Decoration, ExecutionModel, Op, StorageClass};
use zraster::spirv_words::{all, instructions, string};
use zraster::wgpu;

use super::buffer::{Buffer, BufferRange};
use super::compute_image::{ComputeImage, Textures};
use crate::error::{Error, Result};
use crate::lock;

pub struct ComputePipeline {
    words: Vec<u32>,
    entry_point: String,
    push_constant_bytes: u32,
    /// The set and binding of each descriptor that the shader uses, in the order of their new numbers.
    pub bindings: Vec<(u32, u32)>,
    /// wgpu's layout names the format of an image, which only a dispatch knows.
    compiled: Mutex<HashMap<Vec<wgpu::BindingType>, wgpu::ComputePipeline>>,
}

/// What a dispatch has for one binding.
pub enum Argument {
    Buffer { range: BufferRange, is_storage: bool },
    Image(ComputeImage),
}

impl Argument {
    fn binding_type(&self) -> wgpu::BindingType {
        use wgpu::BufferBindingType::{Storage, Uniform};
        match self {
            Self::Image(image) => image.binding_type(),
            Self::Buffer { is_storage, .. } => wgpu::BindingType::Buffer {
                ty: if *is_storage { Storage { read_only: false } } else { Uniform },
                has_dynamic_offset: false,
                min_binding_size: None,
            },
        }
    }

    fn may_write(&self, buffer: &Arc<Buffer>) -> bool {
        matches!(self, Self::Buffer { range, is_storage: true } if Arc::ptr_eq(&range.buffer, buffer))
    }

    /// `all` are the arguments of the dispatch.
    fn upload(&self, device: &zraster::Device, all: &[Self], textures: &mut Textures) -> Result<Bound> {
        match self {
            // wgpu tracks whole buffers, and lets none be both uniform and storage in one dispatch.
            Self::Buffer { range, is_storage: false }
                if all.iter().any(|other| other.may_write(&range.buffer)) =>
            {
                copy_of(device, range)
            }
            Self::Buffer { range: BufferRange { buffer, offset, size }, .. } => {
                Ok(Bound::Buffer { raw: buffer.raw.clone(), offset: *offset, size: *size })
            }
            Self::Image(image) => {
                let images = all.iter().filter_map(|other| match other {
                    Self::Image(image) => Some(image),
                    Self::Buffer { .. } => None,
                });
                textures.view(device, image, &Vec::from_iter(images)).map(Bound::Image)
            }
        }
    }
}

/// A buffer of its own, with the bytes that the device now holds in `range`.
fn copy_of(device: &zraster::Device, range: &BufferRange) -> Result<Bound> {
    let size = range.size.next_multiple_of(4);
    let copy = device.create_buffer_with(&zraster::BufferInfo::new(size))?;
    let (from, to) = (range.buffer.raw.wgpu_buffer(), copy.wgpu_buffer());
    let mut encoder = device.wgpu_device().create_command_encoder(&Default::default());
    encoder.copy_buffer_to_buffer(from, range.offset, to, 0, size);
    device.wgpu_queue().submit([encoder.finish()]);
    Ok(Bound::Buffer { raw: copy, offset: 0, size })
}

enum Bound {
    Buffer { raw: zraster::Buffer, offset: u64, size: u64 },
    Image(wgpu::TextureView),
}

impl Bound {
    fn resource(&self) -> wgpu::BindingResource<'_> {
        match self {
            Self::Image(view) => wgpu::BindingResource::TextureView(view),
            Self::Buffer { raw, offset, size } => wgpu::BindingResource::Buffer(wgpu::BufferBinding {
                buffer: raw.wgpu_buffer(),
                offset: *offset,
                size: wgpu::BufferSize::new(size.next_multiple_of(4)),
            }),
        }
    }
}

impl ComputePipeline {
    pub fn new(mut words: Vec<u32>, entry_point: String, push_constant_bytes: u32) -> Result<Self> {
        let variables = used_descriptors(&words, &entry_point)?;
        let mut bindings = vec![(0, 0); variables.len()];
        for (op, operands, first) in instructions(&words.clone()) {
            if let (Op::Decorate, [id, decoration, number]) = (op, &mut words[first + 1..][..operands.len()])
                && let Some(index) = variables.iter().position(|variable| variable == id)
            {
                match Decoration::from_u32(*decoration) {
                    Some(Decoration::DescriptorSet) => bindings[index].0 = std::mem::take(number),
                    Some(Decoration::Binding) => bindings[index].1 = std::mem::replace(number, index as u32),
                    _ => {}
                }
            }
        }
        Ok(Self { words, entry_point, push_constant_bytes, bindings, compiled: Mutex::default() })
    }

    pub fn dispatch(
        &self,
        device: &zraster::Device,
        arguments: &[Argument],
        push: &[u8],
        groups: [u32; 3],
    ) -> Result {
        let gpu = device.wgpu_device();
        let pipeline = self.pipeline(gpu, arguments.iter().map(Argument::binding_type).collect())?;
        let mut textures = Textures::default();
        let uploads = arguments.iter().map(|one| one.upload(device, arguments, &mut textures));
        let bound: Vec<Bound> = checked(gpu, || uploads.collect::<Result<_>>())??;
        let entries = (0..)
            .zip(&bound)
            .map(|(binding, one)| wgpu::BindGroupEntry { binding, resource: one.resource() });
        let submission = checked(gpu, || {
            let (layout, entries) = (&pipeline.get_bind_group_layout(0), &Vec::from_iter(entries));
            let group = gpu.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries });
            let mut encoder = gpu.create_command_encoder(&Default::default());
            let mut pass = encoder.begin_compute_pass(&Default::default());
            pass.set_pipeline(&pipeline);
            pass.set_bind_group(0, &group, &[]);
            if self.push_constant_bytes > 0 {
                pass.set_immediates(0, &push[..self.push_constant_bytes as usize]);
            }
            pass.dispatch_workgroups(groups[0], groups[1], groups[2]);
            drop(pass);
            device.wgpu_queue().submit([encoder.finish()])
        })?;
        let wait = wgpu::PollType::Wait { submission_index: submission, timeout: None };
        gpu.poll(wait).map_err(|_| zraster::Error::DeviceLost)?;
        checked(gpu, || textures.download(device))?
    }

    fn pipeline(&self, gpu: &wgpu::Device, types: Vec<wgpu::BindingType>) -> Result<wgpu::ComputePipeline> {
        let mut compiled = lock(&self.compiled);
        if let Some(pipeline) = compiled.get(&types) {
            return Ok(pipeline.clone());
        }
        let pipeline = checked(gpu, || self.compile(gpu, &types))?;
        Ok(compiled.entry(types).or_insert(pipeline).clone())
    }

    #[allow(unsafe_code, reason = "wgpu does not check SPIR-V that it passes through")]
    fn compile(&self, gpu: &wgpu::Device, types: &[wgpu::BindingType]) -> wgpu::ComputePipeline {
        let visibility = wgpu::ShaderStages::COMPUTE;
        let entries = (0..).zip(types).map(|(binding, &ty)| wgpu::BindGroupLayoutEntry {
            binding,
            visibility,
            ty,
            count: None,
        });
        let entries = &Vec::from_iter(entries);
        let set = gpu.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: None, entries });
        let layout = gpu.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
            label: None,
            bind_group_layouts: &[Some(&set)],
            immediate_size: self.push_constant_bytes,
        });
        // Only Metal reads the workgroup size.
        let name = Cow::from(&self.entry_point);
        let entry_points = vec![wgpu::PassthroughShaderEntryPoint { name, workgroup_size: (1, 1, 1) }];
        let source = wgpu::ShaderModuleDescriptorPassthrough {
            entry_points: entry_points.into(),
            spirv: Some(Cow::from(&self.words)),
            ..Default::default()
        };
        // SAFETY: Vulkan obliges the program to give valid SPIR-V, and the layout has all that it uses.
        let module = unsafe { gpu.create_shader_module_passthrough(source) };
        gpu.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
            label: None,
            layout: Some(&layout),
            module: &module,
            entry_point: Some(&self.entry_point),
            compilation_options: Default::default(),
            cache: None,
        })
    }
}

/// The function of the compute shader that has this name.
fn entry_function(words: &[u32], name: &str) -> Result<u32> {
    let found = all(words, Op::EntryPoint).find_map(|operands| match operands {
        [model, function, rest @ ..] if *model == ExecutionModel::GLCompute as u32 => {
            (string(rest).0 == name).then_some(*function)
        }
        _ => None,
    });
    found.ok_or_else(|| Error::invalid(format_args!("the module has no compute shader named `{name}`")))
}

/// The variables of the descriptors that the entry point uses, itself or through the functions that it calls.
fn used_descriptors(words: &[u32], entry_point: &str) -> Result<Vec<u32>> {
    let (mut arrays, mut variables) = (HashSet::new(), HashMap::new());
    // For each function, the pointers that it uses and the functions that it calls.
    let mut uses: HashMap<u32, Vec<u32>> = HashMap::new();
    let mut function = 0;
    for (op, operands, _) in instructions(words) {
        let used = uses.entry(function).or_default();
        match (op, operands) {
            (Op::TypeArray | Op::TypeRuntimeArray, [id, ..]) => arrays.extend([*id]),
            (Op::TypePointer, [id, _, pointee]) if arrays.contains(pointee) => arrays.extend([*id]),
            (Op::Variable, [pointer, id, class, ..]) => {
                variables.extend([(*id, (StorageClass::from_u32(*class), arrays.contains(pointer)))]);
            }
            (Op::Function, [_, id, ..]) => function = *id,
            // Without variable pointers, only these can name a block or an image. An atomic needs a scalar.
            (Op::Load | Op::AccessChain | Op::InBoundsAccessChain, [_, _, id, ..])
            | (Op::ArrayLength | Op::CopyObject | Op::ImageTexelPointer, [_, _, id, ..])
            | (Op::Store, [id, ..]) => used.push(*id),
            (Op::CopyMemory, [to, from, ..]) => used.extend([to, from]),
            (Op::FunctionCall, [_, _, callee_and_arguments @ ..]) => used.extend(callee_and_arguments),
            _ => {}
        }
    }
    let (mut used, mut pending) = (Vec::new(), vec![entry_function(words, entry_point)?]);
    while let Some(id) = pending.pop() {
        used.push(id);
        pending.extend(uses.remove(&id).unwrap_or_default());
    }
    used.sort_unstable();
    used.dedup();
    use StorageClass::{StorageBuffer, Uniform, UniformConstant};
    used.retain(|id| matches!(variables.get(id), Some((Some(UniformConstant | Uniform | StorageBuffer), _))));
    if used.iter().any(|id| variables[id].1) {
        return Err(Error::unsupported("an array of descriptors in a compute shader"));
    }
    Ok(used)
}

/// Returns wgpu's errors, on which it would otherwise panic.
fn checked<T>(gpu: &wgpu::Device, call: impl FnOnce() -> T) -> Result<T> {
    use wgpu::ErrorFilter::{Internal, OutOfMemory, Validation};
    let [first, second, third] = [Validation, Internal, OutOfMemory].map(|kind| gpu.push_error_scope(kind));
    let value = call();
    let errors = [third, second, first].map(|scope| pollster::block_on(scope.pop()));
    match errors.into_iter().flatten().next() {
        Some(error) => Err(zraster::Error::Wgpu(error.to_string()).into()),
        None => Ok(value),
    }
}
