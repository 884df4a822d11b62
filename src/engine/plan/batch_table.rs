//! A finished batch's table: its entries, what each is bound to, and room for the uniform blocks that are copied.

use super::batch::Batch;
use super::inlined_blocks::InlinedBlocks;
use super::waves::{Wave, make_waves};
use crate::engine::draw::table::upload_table;
use crate::engine::kernel::layout::{BINDINGS_ATTRIBUTES, ENTRY_TEXELS, TEXELS_PER_ROW};
use crate::engine::steps::ROW_BYTES;
use crate::engine::steps::Steps;
use crate::error::{Result, within_limit};

pub(super) struct BatchTable {
    pub view: wgpu::TextureView,
    pub waves: Vec<Wave>,
    pub blocks: InlinedBlocks,
    pub first_binding_texel: u32,
    pub binding_texels: u32,
    /// The rows of the table's texture that the blocks are copied to.
    pub block_rows: std::ops::Range<u32>,
}

impl BatchTable {
    pub fn new(steps: &Steps<'_>, batch: &mut Batch) -> Result<Self> {
        let device = steps.device;
        let (waves, groups) = make_waves(steps, &mut batch.geometry);
        let blocks = InlinedBlocks::new(batch.draws.iter().flat_map(|draw| draw.inlined.iter().flatten()));
        let attributes =
            batch.geometry.iter().map(|geometry| geometry.attributes.len() as u32).max().unwrap_or(0);
        let (entries, binding_texels) = (batch.entries.len() as u32, BINDINGS_ATTRIBUTES + attributes);
        let first_row = (entries * (ENTRY_TEXELS + binding_texels)).div_ceil(TEXELS_PER_ROW);
        let block_rows = first_row..first_row + blocks.bytes.div_ceil(ROW_BYTES) as u32;

        within_limit(
            "the rows of a table of draws, which grow with an indirect command's draws times its viewports",
            block_rows.end,
            device.limits().max_texture_dimension_2d,
        )?;

        let mut bindings: Vec<[u32; 4]> = Vec::new();
        let stretches = batch.draws.chunk_by(|a, b| a.fragment_group == b.fragment_group);
        let draws =
            stretches.flat_map(|draws| draws.iter().map(|draw| (draw, draws[draws.len() - 1].last_entry)));
        for (((draw, stretch_end), geometry), groups) in draws.zip(&batch.geometry).zip(groups) {
            let group = draw.fragment_group.unwrap_or(u32::MAX);
            for entry in draw.first_entry..=draw.last_entry {
                batch.entries[entry as usize].assembly.groups = groups;
                bindings.push([group, stretch_end, geometry.index_range[0], geometry.index_range[1]]);
                bindings.extend(
                    draw.inlined.iter().map(|stage| blocks.addresses(stage, first_row * TEXELS_PER_ROW)),
                );
                bindings.push([draw.texture_index, 0, 0, 0]);
                bindings.extend(geometry.attributes.iter().map(|(_, source)| source));
                bindings.resize(((entry + 1) * binding_texels) as usize, [0; 4]);
            }
        }
        let rows = if block_rows.is_empty() { 0 } else { block_rows.end };
        let view = upload_table(device, &batch.entries, &bindings, rows)?;
        Ok(Self {
            view,
            waves,
            blocks,
            first_binding_texel: entries * ENTRY_TEXELS,
            binding_texels,
            block_rows,
        })
    }
}
