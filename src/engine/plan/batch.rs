//! Cuts draws into batches that fit scratch memory. A long draw spans several, and many short draws
//! share one.

use super::capacity::Capacity;
use super::fragment_groups::FragmentGroups;
use super::inlined_blocks::BYTES_PER_BLOCK;
use super::region::ROW_ALIGNMENT;
use crate::engine::draw::{Geometry, PreparedDraw};
use crate::engine::kernel::Shape;
use crate::engine::kernel::key::FragmentPath;
use crate::engine::kernel::layout::{self, RECORD_TEXELS};
use crate::engine::steps::Range;
use crate::state::CompareOp;

/// Keeps a batch's table of draws within a texture, and its entry numbers within a record's field.
const MAX_ENTRIES: usize = 1 << 17;

/// The part of a draw that lies in one batch.
pub(super) struct BatchedDraw {
    pub path: FragmentPath,
    pub first_entry: u32,
    pub last_entry: u32,
    pub slots: u32,
    pub vertices: u32,
    /// `None` if the visibility pass does all there is to do.
    pub fragment_group: Option<u32>,
    /// Where its textures are in that group's binding arrays.
    pub texture_index: u32,
    pub uses_depth: bool,
    pub writes_depth: bool,
    pub stencil: bool,
    pub inlined: [Vec<Range>; 2],
}

#[derive(Default)]
pub(super) struct Batch {
    pub draws: Vec<BatchedDraw>,
    /// For each of `draws`.
    pub geometry: Vec<Geometry>,
    pub fragment_groups: FragmentGroups,
    pub entries: Vec<layout::DrawEntry>,
    pub slots: u32,
    pub plane_texels: u32,
    vertices: u32,
    pub vertex_texels: u32,
    loop_rounds: u32,
    /// The most that its uniform blocks can take when they are copied.
    block_bytes: u64,
    /// Whether any primitive can go to another layer than the first.
    pub chooses_layer: bool,
}

impl Batch {
    /// How many more slots of `draw` fit. An empty batch has room for at least one.
    pub fn room_for(&self, draw: &PreparedDraw, capacity: &Capacity, shape: &Shape) -> u32 {
        if self.entries.len() + draw.entries.len() > MAX_ENTRIES
            || self.block_bytes + block_bytes(draw) > capacity.gathered
        {
            return 0;
        }
        let slot_texels = RECORD_TEXELS + self.plane_texels.max(draw.plane_texels());
        let by_vertices = (capacity.vertex_texels - self.vertex_texels) / draw.vertex_texels_per_slot();
        let slots = (capacity.primitive_texels / slot_texels).min(capacity.slots);
        let room = slots.saturating_sub(self.slots).min(by_vertices);
        if shape.old_llvmpipe {
            room.min((Shape::CAPPED_ROUNDS - self.loop_rounds) / draw.loop_rounds)
        } else {
            room
        }
    }

    /// The rows that the viewports and scissors let its draws reach, from where a region can start.
    pub fn reached_rows(&self) -> std::ops::Range<u32> {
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
                first_slot: self.slots,
                end_slot: self.slots + slots,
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
        self.add_draw(draw, entries, slots, vertices);
    }

    /// Reserves `slots` for the `count` draws of an indirect command. The device fills in their entries.
    pub fn add_indirect(&mut self, draw: &PreparedDraw, count: u32, slots: u32) {
        let entries = draw.entries.iter().cycle().zip(0..count * draw.entries.len() as u32);
        self.add_draw(
            draw,
            entries.map(|(state, entry)| layout::DrawEntry { entry, ..*state }).collect(),
            slots,
            slots * draw.corners,
        );
    }

    fn add_draw(&mut self, draw: &PreparedDraw, entries: Vec<layout::DrawEntry>, slots: u32, vertices: u32) {
        let first_entry = self.entries.len() as u32;
        let number = self.draws.len();
        if self.draws.last().is_some_and(|last| last.path.is_visibility() != draw.path.is_visibility()) {
            self.fragment_groups.close();
        }
        let is_ordered = !draw.path.is_visibility();
        let (fragment_group, texture_index) =
            draw.fragment.as_ref().map(|inputs| self.fragment_groups.add(number, inputs, is_ordered)).unzip();
        let tests = draw.entries[0].tests.flags;
        let writes_depth = tests & layout::DEPTH_WRITE != 0;
        let always = CompareOp::Always as u32;
        self.entries.extend(entries);
        self.draws.push(BatchedDraw {
            path: draw.path,
            first_entry,
            last_entry: self.entries.len() as u32 - 1,
            slots,
            vertices,
            fragment_group,
            texture_index: texture_index.unwrap_or(0),
            uses_depth: writes_depth || tests & always != always || tests & layout::DEPTH_BOUNDS_TEST != 0,
            writes_depth,
            stencil: draw.stencil,
            inlined: draw.inlined.clone(),
        });
        self.geometry.push(draw.geometry.clone());
        self.block_bytes += block_bytes(draw);
        self.chooses_layer |= draw.chooses_layer;
        self.slots += slots;
        self.plane_texels = self.plane_texels.max(draw.plane_texels());
        self.vertices += vertices;
        self.vertex_texels += vertices * draw.entries[0].assembly.vertex_texels;
        self.loop_rounds = self.loop_rounds.saturating_add(slots.saturating_mul(draw.loop_rounds));
    }
}

fn block_bytes(draw: &PreparedDraw) -> u64 {
    draw.inlined.iter().flatten().count() as u64 * BYTES_PER_BLOCK
}
