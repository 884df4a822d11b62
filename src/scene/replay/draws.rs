//! Records draws, binding only what differs from the draw before.
//!
//! A draw with its own geometry takes over the vertex input. What the scene itself had bound is kept
//! here, and comes back for the next draw that needs it.

use std::collections::BTreeMap;
use std::ops::Range;

use super::resources::Resources;
use crate::scene::error::{Cause, invalid};
use crate::scene::format::bind::{BindIndexBuffer, BindVertexBuffer};
use crate::scene::format::draw::{Draw, DrawIndexed, DrawIndirect};
use crate::scene::load::Loaded;
use crate::scene::load::arrays::{Geometry, Streams};
use crate::scene::load::draws::DrawSetup;
use crate::{
    BufferSlice, CommandEncoder, DrawIndexedIndirectCommand, DrawIndirectCommand, IndexType, VertexBinding,
    VertexFormat,
};

/// What the scene has bound, and how the encoder differs from that.
#[derive(Default)]
pub(super) struct Bound<'a> {
    vertex_input: Vec<VertexBinding>,
    vertex_buffers: BTreeMap<u32, BufferSlice>,
    index_buffer: Option<(BufferSlice, IndexType)>,
    /// A draw's own geometry, while the encoder has that in place of the above.
    streams: Option<&'a Streams>,
    /// How many vertex bindings, from 0, have ever had such a draw's buffer.
    overwritten_bindings: usize,
    /// Whether `hide_leftover_buffers` changed the vertex input when it last ran.
    hides_leftovers: bool,
    shaders: Option<(usize, Option<usize>)>,
    /// The draws so far, and so the index of the next one's [`DrawSetup`].
    draw_count: usize,
}

pub(super) struct Draws<'a, 'b> {
    pub scene: &'a Loaded,
    pub resources: &'a Resources<'a>,
    pub encoder: &'b mut CommandEncoder,
    pub bound: &'b mut Bound<'a>,
    /// Whether a fragment's colour could have any effect.
    pub uses_color: bool,
}

impl<'a> Draws<'a, '_> {
    pub fn set_vertex_input(&mut self, bindings: Vec<VertexBinding>) -> crate::Result<()> {
        self.restore_bindings()?;
        self.bound.vertex_input = bindings;
        self.encoder.set_vertex_input(&self.bound.vertex_input)
    }

    pub fn bind_vertex_buffer(&mut self, bind: &BindVertexBuffer) -> Result<(), Cause> {
        self.restore_bindings()?;
        let buffer = self.resources.buffer(&bind.buffer, bind.offset, None)?;
        self.bound.vertex_buffers.insert(bind.binding, buffer.clone());
        Ok(self.encoder.bind_vertex_buffer(bind.binding, buffer)?)
    }

    pub fn bind_index_buffer(&mut self, bind: &BindIndexBuffer) -> Result<(), Cause> {
        self.restore_bindings()?;
        let buffer = self.resources.buffer(&bind.buffer, bind.offset, None)?;
        self.bound.index_buffer = Some((buffer.clone(), bind.index_type));
        Ok(self.encoder.bind_index_buffer(buffer, bind.index_type)?)
    }

    pub fn draw(&mut self, draw: &Draw) -> Result<(), Cause> {
        let instances = range(draw.first_instance, draw.instance_count)?;
        let drawn = match self.prepare_draw(false)? {
            Some(Geometry { streams, elements, vertex_offset }) if streams.indices.is_some() => {
                self.encoder.draw_indexed(elements.clone(), *vertex_offset, instances)
            }
            Some(geometry) => self.encoder.draw(geometry.elements.clone(), instances),
            None => self
                .encoder
                .draw(range(draw.first_vertex.unwrap_or(0), draw.vertex_count.unwrap_or(0))?, instances),
        };
        self.explain(drawn)
    }

    pub fn draw_indexed(&mut self, draw: &DrawIndexed) -> Result<(), Cause> {
        self.prepare_draw(true)?;
        let (indices, instances) =
            (range(draw.first_index, draw.index_count)?, range(draw.first_instance, draw.instance_count)?);
        let drawn = self.encoder.draw_indexed(indices, draw.vertex_offset, instances);
        self.explain(drawn)
    }

    pub fn draw_indirect(&mut self, draw: &DrawIndirect, indexed: bool) -> Result<(), Cause> {
        self.prepare_draw(indexed)?;
        let buffer = self.resources.buffer(&draw.buffer, draw.offset, None)?;
        let stride = draw.stride.unwrap_or(if indexed {
            DrawIndexedIndirectCommand::STRIDE
        } else {
            DrawIndirectCommand::STRIDE
        });
        let drawn = if indexed {
            self.encoder.draw_indexed_indirect(buffer, draw.draw_count, stride)
        } else {
            self.encoder.draw_indirect(buffer, draw.draw_count, stride)
        };
        self.explain(drawn)
    }

    fn prepare_draw(&mut self, needs_index_buffer: bool) -> Result<Option<&'a Geometry>, Cause> {
        let setup = &self.scene.draws[self.bound.draw_count];
        self.bound.draw_count += 1;
        self.bind_shaders(setup)?;
        if !setup.push_constants.is_empty() {
            self.encoder.push_constants(DrawSetup::PUSH_CONSTANT_OFFSET, &setup.push_constants)?;
        }
        match &setup.geometry {
            Some(geometry) => self.bind_streams(&geometry.streams)?,
            None => {
                self.restore_bindings()?;
                self.hide_leftover_buffers()?;
                if needs_index_buffer && self.bound.index_buffer.is_none() {
                    invalid!(
                        "no index buffer is bound; add `bind_index_buffer` (VUID-vkCmdDrawIndexed-None-07312)"
                    );
                }
            }
        }
        Ok(setup.geometry.as_ref())
    }

    fn bind_shaders(&mut self, setup: &DrawSetup) -> crate::Result<()> {
        let chosen @ (vertex, fragment) = match setup.without_color {
            Some(vertex) if !self.uses_color => (vertex, None),
            _ => (setup.shaders[0], Some(setup.shaders[1])),
        };
        if self.bound.shaders.replace(chosen) == Some(chosen) {
            return Ok(());
        }
        let shaders = &self.scene.shaders;
        self.encoder.bind_shaders(&shaders[vertex], fragment.map(|id| &shaders[id])).map_err(|mut error| {
            if let (crate::Error::InvalidUsage { message, .. }, Some(_)) = (&mut error, setup.without_color) {
                *message +=
                    "; bind a fragment shader, or turn colour off with {\"set_color_write_mask\": \"\"}";
            }
            error
        })
    }

    fn bind_streams(&mut self, streams: &'a Streams) -> crate::Result<()> {
        let before = self.bound.streams.replace(streams);
        if before == Some(streams) {
            return Ok(());
        }
        let layout = vertex_input(streams);
        self.bound.overwritten_bindings = self.bound.overwritten_bindings.max(layout.len());
        if before.map(vertex_input).as_ref() != Some(&layout) {
            self.encoder.set_vertex_input(&layout)?;
        }
        self.encoder.bind_vertex_buffer(0, self.resources.view(&streams.positions))?;
        if let Some((colors, _)) = &streams.colors {
            self.encoder.bind_vertex_buffer(1, self.resources.view(colors))?;
        }
        if let Some(indices) = &streams.indices {
            self.encoder.bind_index_buffer(self.resources.view(indices), IndexType::Uint32)?;
        }
        Ok(())
    }

    fn restore_bindings(&mut self) -> crate::Result<()> {
        if self.bound.streams.take().is_none() {
            return Ok(());
        }
        self.encoder.set_vertex_input(&self.bound.vertex_input)?;
        for (&binding, buffer) in &self.bound.vertex_buffers {
            self.encoder.bind_vertex_buffer(binding, buffer.clone())?;
        }
        let index_buffer = self.bound.index_buffer.clone();
        index_buffer.map_or(Ok(()), |(buffer, index_type)| self.encoder.bind_index_buffer(buffer, index_type))
    }

    /// The library cannot tell a buffer of the scene's from one that a draw with its own geometry left
    /// bound. So a binding with such a buffer loses its attributes, and a shader that reads one is refused.
    fn hide_leftover_buffers(&mut self) -> crate::Result<()> {
        let mut visible = self.bound.vertex_input.clone();
        self.bound.leftovers().for_each(|binding| visible[binding] = VertexBinding::per_vertex(0));
        let hides = self.bound.leftovers().next().is_some();
        if std::mem::replace(&mut self.bound.hides_leftovers, hides) || hides {
            self.encoder.set_vertex_input(&visible)?;
        }
        Ok(())
    }

    /// Names the real cause when a draw is refused for an attribute that was hidden.
    fn explain(&self, drawn: crate::Result<()>) -> Result<(), Cause> {
        match (drawn, self.bound.leftovers().next()) {
            (Err(error), Some(binding)) if error.vuid() == Some("VUID-vkCmdDraw-Input-07939") => invalid!(
                "vertex binding {binding} has no buffer; add `bind_vertex_buffer` (VUID-vkCmdDraw-None-04007)"
            ),
            (drawn, _) => Ok(drawn?),
        }
    }
}

impl Bound<'_> {
    /// The scene's vertex bindings whose buffer is one that it did not bind.
    fn leftovers(&self) -> impl Iterator<Item = usize> {
        let overwritten = 0..self.overwritten_bindings.min(self.vertex_input.len());
        overwritten.filter(|&binding| !self.vertex_buffers.contains_key(&(binding as u32)))
    }
}

fn vertex_input(streams: &Streams) -> Vec<VertexBinding> {
    let (stride, format) = if streams.has_w {
        (16, VertexFormat::R32G32B32A32Sfloat)
    } else {
        (12, VertexFormat::R32G32B32Sfloat)
    };
    let colors = streams.colors.iter().map(|&(_, stride)| {
        VertexBinding::per_vertex(stride).attribute(1, VertexFormat::R32G32B32A32Sfloat, 0)
    });
    [VertexBinding::per_vertex(stride).attribute(0, format, 0)].into_iter().chain(colors).collect()
}

fn range(first: u32, count: u32) -> Result<Range<u32>, Cause> {
    match first.checked_add(count) {
        Some(end) => Ok(first..end),
        None => invalid!("counting {count} from {first} goes past {}", u32::MAX),
    }
}
