//! Lets draws with different vertex and index buffers share a dispatch.
//!
//! WebGPU has no arrays of buffers, and copying a small buffer costs far less than a dispatch does. So a batch's small
//! buffers are copied into the gathered buffer before its vertices are shaded and its primitives set up. If they do
//! not all fit, its draws are cut into waves that take turns in that memory.

use std::collections::{HashMap, HashSet};

use super::groups::Groups;
use crate::engine::draw::Geometry;
use crate::engine::kernel::layout::{SETUP_GROUP, VERTEX_GROUP, binding};
use crate::engine::steps::{Memory, ScratchSizes, Source, SourceId, Steps};
use crate::lock::lock;

/// A batch whose draws have no more buffers than this binds them as they are.
const FEW_BUFFERS: usize = 8;
/// A larger buffer has enough work in it to be worth its own dispatches.
const LARGEST_COPY: u64 = 256 << 10;

/// Draws that follow one another.
#[derive(Default)]
pub(super) struct Wave {
    /// Each range that is copied, with the offset that it goes to.
    pub copies: Vec<(Source, u64)>,
    pub vertex_groups: Groups,
    pub setup_groups: Groups,
    copied: HashSet<SourceId>,
}

/// Cuts `draws` into waves, and points the draws at the copies. Also returns the `groups` word of each draw's entries.
pub(super) fn make_waves(steps: &Steps<'_>, draws: &mut [Geometry]) -> (Vec<Wave>, Vec<u32>) {
    let (device, limits) = (steps.device, ScratchSizes::limits(steps.device));
    let start = limits.gathered_blocks();
    let room = if device.options().fast_paths { limits.gathered - start } else { 0 };
    let all = draws.iter().flat_map(|draw| small_buffers(draw, room));
    let distinct = HashMap::<SourceId, Source>::from_iter(all.map(|(_, source)| (source.id(), source)));
    let gathers = distinct.len() > FEW_BUFFERS;
    let mut places = lock(&steps.store.places);
    if gathers && !places.have_room(distinct.values(), room) {
        *places = Default::default();
    }
    let (mut waves, mut wave, mut groups) = (Vec::new(), Wave::default(), Vec::new());
    for (number, draw) in draws.iter_mut().enumerate() {
        let buffers = if gathers { small_buffers(draw, room) } else { Vec::new() };
        if gathers && !places.have_room(buffers.iter().map(|(_, source)| source), room) {
            waves.push(std::mem::take(&mut wave));
            *places = Default::default();
        }
        for (binding, source) in buffers {
            let offset = start + places.offset_of(&source);
            rebind(draw, binding, offset as u32);
            if wave.copied.insert(source.id()) {
                wave.copies.push((source, offset));
            }
        }
        let (vertex, setup) =
            (wave.vertex_groups.add(number, &draw.vertex), wave.setup_groups.add(number, &draw.setup));
        groups.push(vertex << (8 * VERTEX_GROUP) | setup << (8 * SETUP_GROUP));
    }
    waves.push(wave);
    (waves, groups)
}

/// The vertex and index buffers of a draw that are worth copying, each with its binding. All of them fit `room`.
fn small_buffers(draw: &Geometry, room: u64) -> Vec<(u32, Source)> {
    let buffers =
        Vec::from_iter(draw.buffers.iter().filter(|(_, source)| source.size() <= LARGEST_COPY).cloned());
    if buffers.iter().map(|(_, source)| source.size()).sum::<u64>() <= room { buffers } else { Vec::new() }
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
