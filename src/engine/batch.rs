//! Cuts draws into batches that fit scratch memory. A long draw spans several, and many short draws
//! share one.

use super::fragment_path::FragmentPath;
use super::groups::Groups;
use super::inputs::Inputs;
use super::layout::{self, PLANES_EDGES, RECORD_QUADS};
use super::memory::Capacity;
use super::shape::Shape;
use crate::state::PolygonMode;

/// Keeps a batch's table of draws within a binding, and its row numbers within a record's field.
const MAX_ROWS: usize = 1 << 18;

/// A draw, with all that its dispatches need.
pub(super) struct PreparedDraw {
    /// One for each viewport.
    pub rows: Vec<layout::Draw>,
    pub corners: u32,
    /// If the vertices of an instance can be shaded once each, how many there are.
    pub distinct_vertices: Option<u32>,
    /// What one slot costs where loop rounds are capped.
    pub loop_rounds: u32,
    pub vertex: Inputs,
    pub setup: Inputs,
    pub path: FragmentPath,
    /// `None` if the visibility pass does all there is to do.
    pub fragment: Option<Inputs>,
}

impl PreparedDraw {
    /// The quads of a general primitive: the outline, the two depth planes, and the clip distances.
    fn plane_quads(&self) -> u32 {
        let row = &self.rows[0];
        let outline =
            if self.corners == 3 && row.assembly.polygon_mode == PolygonMode::Fill as u32 { 3 } else { 5 };
        PLANES_EDGES + outline + 2 + row.rasterization.clip_distances
    }

    fn vertex_quads_per_slot(&self) -> u32 {
        self.corners * self.rows[0].assembly.vertex_quads
    }
}

/// The part of a draw that lies in one batch.
pub(super) struct Piece {
    pub path: FragmentPath,
    pub first_row: u32,
    pub last_row: u32,
    pub slots: u32,
    pub vertices: u32,
}

#[derive(Default)]
pub(super) struct Batch {
    pub pieces: Vec<Piece>,
    pub vertex_groups: Groups,
    pub setup_groups: Groups,
    pub fragment_groups: Groups,
    pub rows: Vec<layout::Draw>,
    pub slots: u32,
    pub plane_quads: u32,
    vertices: u32,
    pub vertex_quads: u32,
    loop_rounds: u32,
}

impl Batch {
    /// How many more slots of `draw` fit. An empty batch has room for at least one.
    pub fn room_for(&self, draw: &PreparedDraw, capacity: &Capacity, shape: &Shape) -> u32 {
        if self.rows.len() + draw.rows.len() > MAX_ROWS {
            return 0;
        }
        let slot_quads = RECORD_QUADS + self.plane_quads.max(draw.plane_quads());
        let by_vertices = (capacity.vertex_quads - self.vertex_quads) / draw.vertex_quads_per_slot();
        let slots = (capacity.primitive_quads / slot_quads).min(capacity.slots);
        let room = slots.saturating_sub(self.slots).min(by_vertices);
        if shape.old_llvmpipe {
            room.min((Shape::CAPPED_ROUNDS - self.loop_rounds) / draw.loop_rounds)
        } else {
            room
        }
    }

    /// Adds `slots` of a direct draw, which follow the `skipped` that earlier batches took.
    pub fn add(&mut self, draw: &PreparedDraw, skipped: u32, slots: u32) {
        let per_instance = draw.rows[0].assembly.slots_per_instance;
        let instances = (skipped + slots - 1) / per_instance - skipped / per_instance + 1;
        let corners = slots * draw.corners;
        let shared = draw
            .distinct_vertices
            .filter(|distinct| u64::from(*distinct) * u64::from(instances) < corners.into());
        let vertices = shared.map_or(corners, |distinct| distinct * instances);
        let place = |row: &layout::Draw| layout::Draw {
            assembly: layout::Assembly {
                first_slot: self.slots,
                end_slot: self.slots + slots,
                skipped_slots: skipped,
                first_vertex: self.vertices,
                end_vertex: self.vertices + vertices,
                vertex_base: self.vertex_quads,
                shared_vertices: shared.unwrap_or(0),
                ..row.assembly
            },
            ..*row
        };
        let rows = draw.rows.iter().map(place).collect();
        self.add_piece(draw, rows, slots, vertices);
    }

    /// Reserves `slots` for the `count` draws of an indirect command. The device fills in their rows.
    pub fn add_indirect(&mut self, draw: &PreparedDraw, count: u32, slots: u32) {
        let rows = draw.rows.iter().cycle().zip(0..count * draw.rows.len() as u32);
        self.add_piece(
            draw,
            rows.map(|(state, row)| layout::Draw { row, ..*state }).collect(),
            slots,
            slots * draw.corners,
        );
    }

    fn add_piece(&mut self, draw: &PreparedDraw, rows: Vec<layout::Draw>, slots: u32, vertices: u32) {
        let first_row = self.rows.len() as u32;
        let groups = self.join_groups(draw);
        self.rows.extend(
            rows.into_iter()
                .map(|row| layout::Draw { assembly: layout::Assembly { groups, ..row.assembly }, ..row }),
        );
        self.pieces.push(Piece {
            path: draw.path,
            first_row,
            last_row: self.rows.len() as u32 - 1,
            slots,
            vertices,
        });
        self.slots += slots;
        self.plane_quads = self.plane_quads.max(draw.plane_quads());
        self.vertices += vertices;
        self.vertex_quads += vertices * draw.rows[0].assembly.vertex_quads;
        self.loop_rounds = self.loop_rounds.saturating_add(slots.saturating_mul(draw.loop_rounds));
    }

    /// Returns the `groups` word of the next piece's rows.
    fn join_groups(&mut self, draw: &PreparedDraw) -> u32 {
        let piece = self.pieces.len();
        // Winners can be shaded in any order. Ordered draws can share a dispatch only with their neighbours.
        let in_any_order =
            draw.path.is_visibility() && self.pieces.last().is_some_and(|last| last.path.is_visibility());
        let follows_its_like = self.fragment_groups.all.last().is_some_and(|last| {
            last.pieces.end() + 1 == piece && Some(&last.inputs) == draw.fragment.as_ref()
        });
        if !in_any_order && !follows_its_like {
            self.fragment_groups.close();
        }
        let fragment = draw.fragment.as_ref().map_or(0, |inputs| self.fragment_groups.add(piece, inputs));
        self.vertex_groups.add(piece, &draw.vertex) << (8 * layout::VERTEX_GROUP)
            | self.setup_groups.add(piece, &draw.setup) << (8 * layout::SETUP_GROUP)
            | fragment << (8 * layout::FRAGMENT_GROUP)
    }
}
