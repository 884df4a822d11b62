//! Cuts draws into batches that fit scratch memory. A long draw spans several, and many short draws
//! share one.
//!
//! The host cannot cut an indirect command, so that opens an indirect batch. It holds whole commands, however many
//! slots they may have, and the device draws it in as many rounds as it needs: see `indirect`.

use std::ops::Range;

use super::fragment_groups::FragmentGroups;
use super::inlined_blocks::BYTES_PER_BLOCK;
use super::region::ROW_ALIGNMENT;
use crate::engine::draw::{Geometry, PreparedDraw};
use crate::engine::kernel::Shape;
use crate::engine::kernel::key::PixelPass;
use crate::engine::kernel::layout::{self, MAX_TILE_LISTS, RECORD_TEXELS};
use crate::engine::steps::Source;
use crate::resource::BufferSlice;
use crate::state::CompareOp;

/// Keeps a batch's table of draws within a texture, and its entry numbers within a record's field.
const MAX_ENTRIES: usize = 1 << 17;
/// The slots that the commands of an indirect batch may have in all. One more command's still fit 32 bits.
const MAX_INDIRECT_SLOTS: u32 = 1 << 31;

/// What a batch may hold.
pub(super) struct BatchLimits {
    pub vertex_texels: u32,
    pub primitive_texels: u32,
    pub slots: u32,
    /// The bytes of uniform blocks that can be copied at one time.
    pub block_bytes: u64,
}

/// The part of a draw that lies in one batch.
pub(super) struct BatchedDraw {
    pub pixel_pass: PixelPass,
    pub first_entry: u32,
    pub last_entry: u32,
    /// For an indirect command, the most that it may have.
    pub slots: u32,
    vertices: u32,
    /// In an indirect batch: its draws among those that the device places, and its arguments if it is indirect.
    pub draws: Range<u32>,
    pub arguments: Option<Arguments>,
    /// `None` if the visibility pass does all there is to do.
    pub fragment_group: Option<u32>,
    /// Where its textures are in that group's binding arrays.
    pub texture_index: u32,
    /// What each of its slots can cost where loop rounds are capped.
    pub loop_rounds: u32,
    pub uses_depth: bool,
    /// Present if it writes depth.
    pub writing_compare_op: Option<u32>,
    pub stencil: bool,
    pub inlined: [Vec<Source>; 2],
}

pub(super) struct Arguments {
    pub buffer: BufferSlice,
    /// The number of the first draw within its command.
    pub first: u32,
    pub count: u32,
    pub stride: u32,
}

/// Draws that follow one another, and are all opaque or all ordered.
pub(super) struct Run {
    pub draws: Range<usize>,
    /// The most that it has at one time.
    pub slots: u32,
    pub is_ordered: bool,
    /// The numbers of its fragment groups.
    pub groups: Range<u32>,
}

impl Run {
    /// The tile lists that it can use at one time, if up to `unlisted` groups need none.
    pub fn wanted_lists(&self, unlisted: u32) -> u32 {
        let groups = self.groups.len() as u32;
        if groups <= unlisted { 0 } else { groups.min(MAX_TILE_LISTS) }
    }
}

#[derive(Default)]
pub(super) struct Batch {
    pub draws: Vec<BatchedDraw>,
    /// For each of `draws`.
    pub geometry: Vec<Geometry>,
    pub fragment_groups: FragmentGroups,
    pub entries: Vec<layout::DrawEntry>,
    /// Of all its draws.
    pub total_slots: u32,
    /// For an indirect batch: the most slots that scratch memory holds.
    pub round_slots: Option<u32>,
    pub plane_texels: u32,
    /// The most vertices that any of its slots has, and the most texels of them.
    pub slot_vertices: u32,
    pub slot_texels: u32,
    /// An indirect batch leaves these three at 0.
    vertices: u32,
    vertex_texels: u32,
    loop_rounds: u32,
    /// The most that its uniform blocks can take when they are copied.
    block_bytes: u64,
    /// Whether any primitive can go to another layer than the first.
    pub chooses_layer: bool,
    pub writes_memory: bool,
}

impl Batch {
    /// How many more slots of `draw` fit. An empty batch has room for at least one.
    ///
    /// `skipped` is as for [`Self::add`]. Without it the draw is for an indirect batch, which shares no vertices.
    pub fn room_for(
        &self,
        draw: &PreparedDraw,
        skipped: Option<u32>,
        most: &BatchLimits,
        shape: &Shape,
    ) -> u32 {
        if !self.has_room_in_table(draw, 1, most) {
            return 0;
        }
        let slot_texels = RECORD_TEXELS + self.plane_texels.max(draw.plane_texels());
        let (texels, assembly) = (most.vertex_texels - self.vertex_texels, &draw.entries[0].assembly);
        let if_shared = skipped.zip(draw.distinct_vertices).map_or(0, |(skipped, distinct)| {
            let instances = (texels / assembly.vertex_texels).checked_div(distinct).unwrap_or(0);
            let slots = instances.saturating_mul(assembly.slots_per_instance);
            slots.saturating_sub(skipped % assembly.slots_per_instance)
        });
        let by_vertices = if_shared.max(texels / draw.vertex_texels_per_slot());
        let slots = (most.primitive_texels / slot_texels).min(most.slots);
        let room = slots.saturating_sub(self.total_slots).min(by_vertices);
        if shape.old_llvmpipe && !shape.cuts_lists() {
            room.min((Shape::CAPPED_ROUNDS - self.loop_rounds) / draw.loop_rounds)
        } else {
            room
        }
    }

    /// Whether this is an indirect batch that can also take a command of `count` draws and at most `slots`.
    pub fn takes_whole(&self, draw: &PreparedDraw, count: u32, slots: u32, most: &BatchLimits) -> bool {
        self.round_slots.is_some()
            && slots <= MAX_INDIRECT_SLOTS - self.total_slots
            && self.has_room_in_table(draw, count, most)
    }

    fn has_room_in_table(&self, draw: &PreparedDraw, count: u32, most: &BatchLimits) -> bool {
        self.entries.len() + count as usize * draw.entries.len() <= MAX_ENTRIES
            && self.block_bytes + block_bytes(draw) <= most.block_bytes
    }

    /// The most that are in scratch memory at one time.
    pub fn slots(&self) -> u32 {
        self.total_slots.min(self.round_slots.unwrap_or(u32::MAX))
    }

    pub fn vertex_texels(&self) -> u32 {
        if self.round_slots.is_some() { self.slots() * self.slot_texels } else { self.vertex_texels }
    }

    /// The most slots that some of its draws have at one time.
    pub fn most_slots(&self, draws: &Range<usize>) -> u32 {
        self.draws[draws.clone()].iter().map(|draw| draw.slots).sum::<u32>().min(self.slots())
    }

    pub fn most_vertices(&self, draws: &Range<usize>) -> u32 {
        match self.round_slots {
            Some(_) => self.most_slots(draws) * self.slot_vertices,
            None => self.draws[draws.clone()].iter().map(|draw| draw.vertices).sum(),
        }
    }

    pub fn runs(&self) -> Vec<Run> {
        let mut end = 0;
        let run = |draws: &[BatchedDraw]| {
            let (range, groups) =
                (end..end + draws.len(), draws.iter().filter_map(|draw| draw.fragment_group));
            end = range.end;
            Run {
                slots: self.most_slots(&range),
                draws: range,
                is_ordered: !draws[0].pixel_pass.is_visibility(),
                groups: groups.clone().min().zip(groups.max()).map_or(0..0, |(first, last)| first..last + 1),
            }
        };
        self.draws
            .chunk_by(|a, b| a.pixel_pass.is_visibility() == b.pixel_pass.is_visibility())
            .map(run)
            .collect()
    }

    /// The rows that the viewports and scissors let its draws reach, from where a region can start.
    pub fn reached_rows(&self) -> Range<u32> {
        let areas = self.entries.iter().map(|entry| &entry.rasterization);
        let rows =
            areas.map(|area| area.first_pixel[1]..area.last_pixel[1] + 1).filter(|rows| !rows.is_empty());
        let all = rows.reduce(|all, rows| all.start.min(rows.start)..all.end.max(rows.end)).unwrap_or(0..0);
        all.start as u32 / ROW_ALIGNMENT * ROW_ALIGNMENT..all.end as u32
    }

    /// Adds `slots` of a direct draw, which follow the `skipped` that earlier batches took.
    pub fn add(&mut self, draw: &PreparedDraw, skipped: u32, slots: u32) {
        let per_instance = draw.entries[0].assembly.slots_per_instance;
        let instances = (skipped + slots - 1) / per_instance - skipped / per_instance + 1;
        let corners = slots * draw.corners;
        let shared = draw
            .distinct_vertices
            .filter(|distinct| u64::from(*distinct) * u64::from(instances) < corners.into());
        let vertices = shared.map_or(corners, |distinct| distinct * instances);
        let place = |entry: &layout::DrawEntry| layout::DrawEntry {
            assembly: layout::Assembly {
                first_slot: self.total_slots,
                end_slot: self.total_slots + slots,
                skipped_slots: skipped,
                first_vertex: self.vertices,
                end_vertex: self.vertices + vertices,
                vertex_base: self.vertex_texels,
                shared_vertices: shared.unwrap_or(0),
                ..entry.assembly
            },
            ..*entry
        };
        let entries = draw.entries.iter().map(place).collect();
        self.add_draw(draw, entries, slots, vertices, None);
        self.vertices += vertices;
        self.vertex_texels += vertices * draw.entries[0].assembly.vertex_texels;
        self.loop_rounds = self.loop_rounds.saturating_add(slots.saturating_mul(draw.loop_rounds));
    }

    /// Adds a whole command to an indirect batch, or begins one with it. It has `slots`, or with `arguments` at most
    /// so many, and `room` of them fit an empty batch.
    pub fn add_whole(&mut self, draw: &PreparedDraw, arguments: Option<Arguments>, slots: u32, room: u32) {
        let (count, viewports) =
            (arguments.as_ref().map_or(1, |arguments| arguments.count), draw.entries.len() as u32);
        let first = arguments.as_ref().map_or(0, |arguments| arguments.first);
        let entries = draw.entries.iter().cycle().zip(0..count * viewports);
        let entries = entries.map(|(state, entry)| layout::DrawEntry {
            entry,
            draw_index: first + entry / viewports,
            ..*state
        });
        self.add_draw(draw, entries.collect(), slots, 0, arguments);
        self.round_slots = Some(self.round_slots.unwrap_or(room).min(room));
    }

    fn add_draw(
        &mut self,
        draw: &PreparedDraw,
        entries: Vec<layout::DrawEntry>,
        slots: u32,
        vertices: u32,
        arguments: Option<Arguments>,
    ) {
        let first_draw = self.draws.last().map_or(0, |last| last.draws.end);
        let draws = first_draw..first_draw + (entries.len() / draw.entries.len()) as u32;
        let first_entry = self.entries.len() as u32;
        let number = self.draws.len();
        if self
            .draws
            .last()
            .is_some_and(|last| last.pixel_pass.is_visibility() != draw.pixel_pass.is_visibility())
        {
            self.fragment_groups.close();
        }
        let is_ordered = !draw.pixel_pass.is_visibility();
        let (fragment_group, texture_index) =
            draw.fragment.as_ref().map(|inputs| self.fragment_groups.add(number, inputs, is_ordered)).unzip();
        let tests = draw.entries[0].tests.flags;
        let writes_depth = tests & layout::DEPTH_WRITE != 0;
        let always = CompareOp::Always as u32;
        self.entries.extend(entries);
        self.draws.push(BatchedDraw {
            pixel_pass: draw.pixel_pass,
            first_entry,
            last_entry: self.entries.len() as u32 - 1,
            slots,
            vertices,
            draws,
            arguments,
            fragment_group,
            texture_index: texture_index.unwrap_or(0),
            loop_rounds: draw.loop_rounds,
            uses_depth: writes_depth || tests & always != always || tests & layout::DEPTH_BOUNDS_TEST != 0,
            writing_compare_op: writes_depth.then_some(tests & always),
            stencil: draw.stencil,
            inlined: draw.inlined.clone(),
        });
        self.geometry.push(draw.geometry.clone());
        self.block_bytes += block_bytes(draw);
        self.chooses_layer |= draw.chooses_layer;
        self.total_slots += slots;
        self.plane_texels = self.plane_texels.max(draw.plane_texels());
        self.writes_memory |= draw.writes_memory;
        self.slot_vertices = self.slot_vertices.max(draw.corners);
        self.slot_texels = self.slot_texels.max(draw.vertex_texels_per_slot());
    }
}

fn block_bytes(draw: &PreparedDraw) -> u64 {
    draw.inlined.iter().flatten().count() as u64 * BYTES_PER_BLOCK
}
