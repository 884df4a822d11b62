//! The few dynamic states that have no counterpart in the library, whose tracker has all the others.
//!
//! Vulkan sets single viewports, scissors and vertex strides, where the library takes each list whole. So the
//! lists are put together here, before a draw. Vulkan also has the sample count as a state, which the library
//! takes from the pass.

use std::sync::Arc;

use ash::vk::{self, DynamicState as D};
use zraster::{CommandEncoder, Rect2D, VertexBinding, VertexFormat, Viewport};

use crate::error::{Error, Result};

pub const VIEWPORTS: usize = 16;
pub const COLOR_ATTACHMENTS: usize = 8;
pub const VERTEX_BINDINGS: usize = 16;

/// What a pipeline says of these states. `None` leaves one to the command buffer.
#[derive(Default)]
pub struct StaticParts {
    pub viewports: ListSource,
    pub scissors: ListSource,
    /// The layout, if the strides alone are dynamic.
    pub vertex_layout: Option<VertexLayout>,
    pub samples: Option<vk::SampleCountFlags>,
    pub rasterizer_discard: Option<bool>,
}

/// Where a pipeline takes its viewports or its scissors from.
#[derive(Clone, Copy, Default)]
pub enum ListSource {
    Static,
    /// So many of the command buffer's.
    Dynamic(usize),
    DynamicWithCount,
    /// The pipeline discards every primitive, and has no such state.
    #[default]
    Omitted,
}

#[derive(Default)]
pub struct PartialState {
    pipeline: Option<Arc<StaticParts>>,
    pub viewports: List<Viewport>,
    pub scissors: List<Rect2D>,
    /// From `vkCmdSetVertexInputEXT`.
    vertex_layout: Option<VertexLayout>,
    strides: [Option<u32>; VERTEX_BINDINGS],
    has_vertex_buffer: [bool; VERTEX_BINDINGS],
    pub samples: vk::SampleCountFlags,
    has_dynamic_samples: bool,
    pub rasterizer_discard: bool,
    /// A program may set a topology that the library lacks, as long as it draws with another.
    pub unsupported_topology: Option<Error>,
    /// A setter that was called since the bind, though the pipeline holds its state.
    overridden: Option<&'static str>,
}

impl PartialState {
    pub fn bind(&mut self, pipeline: &Arc<StaticParts>, dynamic: &[D]) {
        self.viewports.bind(pipeline.viewports);
        self.scissors.bind(pipeline.scissors);
        if !dynamic.contains(&D::VERTEX_INPUT_EXT) {
            self.vertex_layout = None;
            if pipeline.vertex_layout.is_none() {
                self.strides = Default::default();
            }
        }
        if !dynamic.contains(&D::PRIMITIVE_TOPOLOGY) {
            self.unsupported_topology = None;
        }
        self.has_dynamic_samples &= pipeline.samples.is_none();
        if !self.has_dynamic_samples {
            self.samples = pipeline.samples.unwrap_or(vk::SampleCountFlags::TYPE_1);
        }
        self.rasterizer_discard = pipeline.rasterizer_discard.unwrap_or(self.rasterizer_discard);
        (self.pipeline, self.overridden) = (Some(pipeline.clone()), None);
    }

    fn note_setter(&mut self, name: &'static str, is_static: impl Fn(&StaticParts) -> bool) {
        if self.pipeline.as_deref().is_some_and(is_static) {
            self.overridden = Some(name);
        }
    }

    pub fn set_viewport_count(&mut self, count: usize) {
        self.note_setter("vkCmdSetViewportWithCount", |pipeline| pipeline.viewports.has_static_count());
        self.viewports.count = Some(count);
    }

    pub fn set_scissor_count(&mut self, count: usize) {
        self.note_setter("vkCmdSetScissorWithCount", |pipeline| pipeline.scissors.has_static_count());
        self.scissors.count = Some(count);
    }

    pub fn set_samples(&mut self, samples: vk::SampleCountFlags) {
        self.note_setter("vkCmdSetRasterizationSamplesEXT", |pipeline| pipeline.samples.is_some());
        (self.samples, self.has_dynamic_samples) = (samples, true);
    }

    pub fn set_vertex_input(&mut self, layout: &VertexLayout) {
        self.note_setter("vkCmdSetVertexInputEXT", |pipeline| pipeline.vertex_layout.is_some());
        (self.vertex_layout, self.strides) = (Some(layout.clone()), layout.strides.map(Some));
    }

    /// `strides` may be empty. Vulkan lets a pipeline's static strides win over them without a fault.
    pub fn bind_vertex_buffers(&mut self, first: u32, count: usize, strides: &[u64]) {
        store(&mut self.has_vertex_buffer, first, std::iter::repeat_n(true, count));
        store(
            &mut self.strides,
            first,
            strides.iter().map(|stride| Some((*stride).try_into().unwrap_or(u32::MAX))),
        );
    }

    /// Checks these states for a draw, and gives the lists to the encoder.
    pub fn apply(&self, encoder: &mut CommandEncoder) -> Result {
        let Some(pipeline) = &self.pipeline else { return Ok(()) };
        if let Some(setter) = self.overridden {
            let advice = "but that state is static in the bound pipeline; make it dynamic, or bind again";
            return Err(Error::breaks("vkCmdDraw-None-08608", format_args!("{setter} was called, {advice}")));
        }
        self.unsupported_topology.clone().map_or(Ok(()), Err)?;
        if pipeline.samples.is_none() && !self.has_dynamic_samples && !self.rasterizer_discard {
            return Err(undefined("vkCmdSetRasterizationSamplesEXT", "None-07622"));
        }
        let rules = ("vkCmdSetViewport", "None-07831", "viewportCount-03417");
        if let Some(viewports) = self.viewports.whole(pipeline.viewports, Viewport::new(1, 1), rules)? {
            encoder.set_viewports(&viewports)?;
        }
        let rules = ("vkCmdSetScissor", "None-07832", "scissorCount-03418");
        if let Some(scissors) = self.scissors.whole(pipeline.scissors, Rect2D::new(1, 1), rules)? {
            encoder.set_scissors(&scissors)?;
        }
        let Some(layout) = pipeline.vertex_layout.as_ref().or(self.vertex_layout.as_ref()) else {
            return Ok(());
        };
        // An attribute that the shader does not read needs no buffer, and then no stride.
        let lacks_stride =
            |&(binding, ..): &Attribute| self.has_vertex_buffer[binding] && self.strides[binding].is_none();
        if layout.attributes.iter().any(lacks_stride) {
            return Err(undefined("vkCmdBindVertexBuffers2 with strides", "pStrides-04913"));
        }
        Ok(encoder.set_vertex_input(&layout.bindings(self.strides.map(Option::unwrap_or_default)))?)
    }
}

fn undefined(setter: &str, rule: &str) -> Error {
    Error::breaks(
        format_args!("vkCmdDraw-{rule}"),
        format_args!(
            "the draw needs {setter}, which has not been called since the state last became undefined"
        ),
    )
}

impl ListSource {
    fn has_static_count(self) -> bool {
        matches!(self, Self::Static | Self::Dynamic(_))
    }
}

/// The viewports or the scissors, as far as they have been set.
pub struct List<T> {
    values: [Option<T>; VIEWPORTS],
    count: Option<usize>,
}

impl<T: Copy> Default for List<T> {
    fn default() -> Self {
        Self { values: [None; VIEWPORTS], count: None }
    }
}

impl<T: Copy> List<T> {
    pub fn set(&mut self, first: u32, values: &[T]) {
        store(&mut self.values, first, values.iter().copied().map(Some));
    }

    fn bind(&mut self, source: ListSource) {
        match source {
            ListSource::Static => *self = Self::default(),
            ListSource::Dynamic(_) => self.count = None,
            ListSource::DynamicWithCount | ListSource::Omitted => {}
        }
    }

    /// The list for a draw, unless the library has it from the pipeline.
    fn whole(
        &self,
        source: ListSource,
        unused: T,
        (setter, rule, rule_with_count): (&str, &str, &str),
    ) -> Result<Option<Vec<T>>> {
        let first = |count: usize| self.values.iter().take(count).copied().collect::<Option<Vec<T>>>();
        let list = match source {
            ListSource::Static => return Ok(None),
            ListSource::Omitted => vec![unused],
            ListSource::Dynamic(count) => first(count)
                .ok_or_else(|| undefined(&format!("{setter} for the pipeline's count of {count}"), rule))?,
            ListSource::DynamicWithCount => self
                .count
                .and_then(first)
                .ok_or_else(|| undefined(&format!("{setter}WithCount"), rule_with_count))?,
        };
        Ok(Some(list))
    }
}

/// Its binding, location, format and offset.
type Attribute = (usize, u32, VertexFormat, u32);

/// Vulkan's descriptions of vertex bindings and attributes.
#[derive(Clone, Default)]
pub struct VertexLayout {
    pub strides: [u32; VERTEX_BINDINGS],
    /// A binding has one if it is per instance.
    divisors: [Option<u32>; VERTEX_BINDINGS],
    attributes: Vec<Attribute>,
}

impl VertexLayout {
    pub fn add_binding(&mut self, binding: u32, stride: u32, rate: vk::VertexInputRate) {
        store(&mut self.strides, binding, [stride]);
        store(&mut self.divisors, binding, [(rate == vk::VertexInputRate::INSTANCE).then_some(1)]);
    }

    pub fn set_divisor(&mut self, binding: u32, divisor: u32) {
        if let Some(Some(slot)) = self.divisors.get_mut(binding as usize) {
            *slot = divisor;
        }
    }

    pub fn add_attribute(&mut self, binding: u32, location: u32, format: vk::Format, offset: u32) -> Result {
        if binding as usize >= VERTEX_BINDINGS {
            return Err(Error::invalid(format_args!("a vertex binding must be below {VERTEX_BINDINGS}")));
        }
        self.attributes.push((binding as usize, location, crate::values::vertex_format(format)?, offset));
        Ok(())
    }

    pub fn bindings(&self, strides: [u32; VERTEX_BINDINGS]) -> Vec<VertexBinding> {
        let count = self.attributes.iter().map(|(binding, ..)| binding + 1).max().unwrap_or(0);
        let binding = |index: usize| {
            let empty = match self.divisors[index] {
                Some(divisor) => VertexBinding::per_instances(strides[index], divisor),
                None => VertexBinding::per_vertex(strides[index]),
            };
            let attributes = self.attributes.iter().filter(|(binding, ..)| *binding == index);
            attributes.fold(empty, |binding, &(_, location, format, offset)| {
                binding.attribute(location, format, offset)
            })
        };
        (0..count).map(binding).collect()
    }
}

/// Stores `values` from `first` on. Those past the end break a limit, and are dropped.
fn store<T>(slots: &mut [T], first: u32, values: impl IntoIterator<Item = T>) {
    slots.iter_mut().skip(first as usize).zip(values).for_each(|(slot, value)| *slot = value);
}
