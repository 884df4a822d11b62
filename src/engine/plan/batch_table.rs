//! A finished batch's table: its entries, what each is bound to, and room for the uniform blocks that are copied.

use super::batch::Batch;
use super::inlined_blocks::InlinedBlocks;
use super::waves::{Wave, make_waves};
use crate::device::Device;
use crate::engine::draw::table::DrawTable;
use crate::engine::kernel::layout::{BINDINGS_ATTRIBUTES, ENTRY_TEXELS, TEXELS_PER_ROW};
use crate::engine::steps::ROW_BYTES;
use crate::error::Result;

pub(super) struct BatchTable {
    pub table: DrawTable,
    pub waves: Vec<Wave>,
    pub blocks: InlinedBlocks,
    pub first_binding_texel: u32,
    pub binding_texels: u32,
    /// The rows of the table's texture that the blocks are copied to.
    pub block_rows: std::ops::Range<u32>,
}

impl BatchTable {
    /// A wave may copy up to `room` bytes of vertex and index buffers.
    pub fn new(device: &Device, batch: &mut Batch, room: u64) -> Result<Self> {
        let (waves, groups) = make_waves(&mut batch.geometry, room);
        let blocks = InlinedBlocks::new(batch.draws.iter().flat_map(|draw| draw.inlined.iter().flatten()));
        let attributes =
            batch.geometry.iter().map(|geometry| geometry.attributes.len() as u32).max().unwrap_or(0);
        let (entries, binding_texels) = (batch.entries.len() as u32, BINDINGS_ATTRIBUTES + attributes);
        let first_row = (entries * (ENTRY_TEXELS + binding_texels)).div_ceil(TEXELS_PER_ROW);
        let block_rows = first_row..first_row + blocks.bytes.div_ceil(ROW_BYTES) as u32;

        let mut bindings: Vec<[u32; 4]> = Vec::new();
        for ((draw, geometry), groups) in batch.draws.iter().zip(&batch.geometry).zip(groups) {
            let [group, end_slot] = draw.fragment_group.map_or([u32::MAX; 2], |number| {
                let last = &batch.draws[*batch.fragment_groups.all[number as usize].draws.end()];
                [number, batch.entries[last.first_entry as usize].assembly.end_slot]
            });
            for entry in draw.first_entry..=draw.last_entry {
                batch.entries[entry as usize].assembly.groups = groups;
                bindings.push([group, end_slot, geometry.index_range[0], geometry.index_range[1]]);
                bindings.extend(
                    draw.inlined.iter().map(|stage| blocks.addresses(stage, first_row * TEXELS_PER_ROW)),
                );
                bindings.push([draw.texture_index, 0, 0, 0]);
                bindings.extend(geometry.attributes.iter().map(|(_, source)| source));
                bindings.resize(((entry + 1) * binding_texels) as usize, [0; 4]);
            }
        }
        let rows = if block_rows.is_empty() { 0 } else { block_rows.end };
        let table = DrawTable::new(device, &batch.entries, &bindings, rows)?;
        Ok(Self {
            table,
            waves,
            blocks,
            first_binding_texel: entries * ENTRY_TEXELS,
            binding_texels,
            block_rows,
        })
    }
}
