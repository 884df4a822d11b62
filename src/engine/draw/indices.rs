//! The index buffer of a draw, and the table of its restarts.

use std::collections::HashMap;

use super::inputs::{Inputs, bindable_part, words_of};
use crate::command::{Draw, DrawKind, IndexBuffer};
use crate::engine::kernel::layout::{self, Params, RestartEntry, UVec2, binding};
use crate::engine::kernel::{KernelKey, grid};
use crate::engine::steps::{Memory, Resource, Stage, Steps};
use crate::error::Result;

/// Up to this many bytes of an index buffer, all draws share one table of restarts.
const LEAST_SCAN: u64 = 1 << 20;

/// Binds the index buffers of one pass's draws.
#[derive(Default)]
pub(super) struct Indices {
    /// By index buffer, first byte, length, index size and corners.
    restart_tables: HashMap<(wgpu::Buffer, u64, u64, u32, u32), wgpu::Buffer>,
}

impl Indices {
    pub fn add_to(
        &mut self,
        steps: &mut Steps<'_>,
        draw: &Draw,
        Inputs { call, mut params, .. }: Inputs,
    ) -> Result<Inputs> {
        let [mut indices, mut table] = [Memory::Placeholder, Memory::Placeholder].map(Resource::from);
        if let Some(IndexBuffer { slice, index_type }) =
            draw.bindings.index_buffer.as_ref().filter(|_| draw.indexed)
        {
            let reach = match draw.kind {
                DrawKind::Direct(counts) => Some(counts.first_element + counts.element_count),
                DrawKind::Indirect { .. } => None,
            };
            let reach = reach.map(|indices| u64::from(indices) * u64::from(index_type.bytes()));
            let slice = &mut bindable_part(steps.device, slice, reach);
            if let Some(reach) = reach.filter(|_| draw.restarts()) {
                // All that is bound is scanned. Powers of two keep the tables few.
                slice.end = slice.end.min(slice.offset + reach.next_power_of_two().max(LEAST_SCAN));
            }
            (indices, params.index_offset) = words_of(steps.device, slice, "an index buffer binding's size")?;
            params.index_count = slice.size() as u32 / index_type.bytes();
            params.index_shift = index_type.bytes().ilog2();
            if draw.restarts() {
                let corners = draw.state.primitive_topology.corners();
                let key = (slice.buffer.raw().clone(), slice.offset, slice.end, params.index_shift, corners);
                let scanned = match self.restart_tables.get(&key) {
                    Some(table) => table.clone(),
                    None => scan_restarts(steps, &indices, &params, corners)?,
                };
                table = (&scanned).into();
                self.restart_tables.insert(key, scanned);
            }
        }
        Ok(Inputs {
            params,
            ..Inputs::new(call.with(binding::INDICES, indices).with(binding::RESTART_TABLE, table))
        })
    }
}

fn scan_restarts(
    steps: &mut Steps<'_>,
    indices: &Resource,
    params: &Params,
    corners: u32,
) -> Result<wgpu::Buffer> {
    let entries = params.index_count / 32 + 2;
    let groups = entries.div_ceil(layout::RESTART_GROUP);
    let size = u64::from(entries + groups) * size_of::<RestartEntry>() as u64;
    let table = steps.device.allocate("restart table", size, wgpu::BufferUsages::STORAGE)?;
    for (phase, items) in (0..).zip([entries, groups, 1]) {
        let call = steps.call(KernelKey::RestartScan { phase, corners });
        let call = call.with(binding::INDICES, indices.clone()).with(binding::RESTART_TABLE, &table);
        let workgroups = grid(items.div_ceil(steps.shape.workgroup_size));
        steps.dispatch(
            Stage::Vertex,
            call,
            &Params { workgroups: UVec2(workgroups), ..*params },
            workgroups.into(),
        )?;
    }
    Ok(table)
}
