//! Lets draws with different vertex and index buffers share a dispatch.
//!
//! WebGPU has no arrays of buffers, and copying a small buffer costs far less than a dispatch does. So the draws of
//! a batch are cut into waves, and a wave's small buffers are copied into one before its vertices are shaded and
//! its primitives set up. The next wave then uses the same memory.

use std::collections::HashMap;

use super::groups::Groups;
use crate::engine::draw::Geometry;
use crate::engine::kernel::layout::{SETUP_GROUP, VERTEX_GROUP, binding};
use crate::engine::steps::{Memory, Range, Resource};

/// A batch whose draws have no more buffers than this binds them as they are.
const FEW_BUFFERS: usize = 8;
/// A larger buffer has enough work in it to be worth its own dispatches.
const LARGEST_COPY: u64 = 256 << 10;

/// Draws that follow one another.
#[derive(Default)]
pub(super) struct Wave {
    /// Each range that is copied, with the offset that it goes to.
    pub copies: Vec<(Range, u64)>,
    pub bytes: u64,
    pub vertex_groups: Groups,
    pub setup_groups: Groups,
    offsets: HashMap<Range, u64>,
}

/// Cuts `draws` into waves that each copy at most `room` bytes, and points the draws at the copies. Also returns the
/// `groups` word of each draw's entries.
pub(super) fn make_waves(draws: &mut [Geometry], room: u64) -> (Vec<Wave>, Vec<u32>) {
    let mut seen = Wave::default();
    let has_many = draws.iter_mut().any(|draw| {
        seen.offsets.extend(small_buffers(draw, room).into_iter().map(|(_, range)| (range, 0)));
        seen.offsets.len() > FEW_BUFFERS
    });
    let (mut waves, mut wave, mut groups) = (Vec::new(), Wave::default(), Vec::new());
    for (number, draw) in draws.iter_mut().enumerate() {
        let buffers = if has_many { small_buffers(draw, room) } else { Vec::new() };
        let new = buffers.iter().filter(|(_, range)| !wave.offsets.contains_key(range));
        if wave.bytes + new.filter_map(|(_, range)| range.size).sum::<u64>() > room {
            waves.push(std::mem::take(&mut wave));
        }
        for (binding, range) in buffers {
            rebind(draw, binding, wave.offset_of(range) as u32);
        }
        let (vertex, setup) =
            (wave.vertex_groups.add(number, &draw.vertex), wave.setup_groups.add(number, &draw.setup));
        groups.push(vertex << (8 * VERTEX_GROUP) | setup << (8 * SETUP_GROUP));
    }
    waves.push(wave);
    (waves, groups)
}

impl Wave {
    fn offset_of(&mut self, range: Range) -> u64 {
        *self.offsets.entry(range.clone()).or_insert_with(|| {
            let offset = self.bytes;
            self.bytes += range.size.unwrap_or(0);
            self.copies.push((range, offset));
            offset
        })
    }
}

/// The vertex and index buffers of a draw that are worth copying, each with its binding. All of them fit `room`.
fn small_buffers(draw: &Geometry, room: u64) -> Vec<(u32, Range)> {
    let small = |(binding, resource): &(u32, Resource)| {
        // A table of restarts belongs to its index buffer as that is bound.
        let is_geometry =
            *binding >= binding::VERTEX_BUFFERS || (*binding == binding::INDICES && !draw.restarts);
        let Resource::Range(range) = resource else { return None };
        (is_geometry && range.can_be_copied() && range.size <= Some(LARGEST_COPY))
            .then(|| (*binding, range.clone()))
    };
    let buffers: Vec<(u32, Range)> = draw.vertex.call.resources[0].iter().filter_map(small).collect();
    if buffers.iter().filter_map(|(_, range)| range.size).sum::<u64>() <= room { buffers } else { Vec::new() }
}

/// Makes a draw read what it had at `binding` from `offset` in the gathered buffer.
fn rebind(draw: &mut Geometry, binding: u32, offset: u32) {
    let resources =
        [&mut draw.vertex, &mut draw.setup].into_iter().flat_map(|inputs| &mut inputs.call.resources[0]);
    for (_, resource) in resources.filter(|(bound_at, _)| *bound_at == binding) {
        *resource = Memory::Gathered.into();
    }
    for (_, [first_byte, ..]) in draw.attributes.iter_mut().filter(|(bound_at, _)| *bound_at == binding) {
        *first_byte += offset;
    }
    if binding == binding::INDICES {
        draw.index_range[0] += offset;
    }
}
