//! Occlusion queries.
//!
//! zraster resets a query when it begins, but Vulkan resets and copies one only outside a pass. So each use
//! of a query gets one of the driver's to itself, whose result is copied once the pass has ended.

use ash::vk;

use crate::command::{Command, Recording};
use crate::native::error::Result;
use crate::native::setup::adapter::Features;
use crate::native::setup::arena::Arena;
use crate::native::setup::context::Context;

const RESULT_BYTES: u64 = 8;

#[derive(Default)]
pub(super) struct Queries {
    pool: vk::QueryPool,
    /// For each of the driver's queries that has begun, the buffer and offset that its result goes to.
    results: Vec<(vk::Buffer, u64)>,
    ended: u32,
    copied: u32,
}

impl Queries {
    /// Makes all the queries that a recording needs. No pass may be open.
    pub fn reset(arena: &mut Arena, commands: vk::CommandBuffer, recording: &Recording) -> Result<Self> {
        let count = recording.commands.iter().filter(|c| matches!(c, Command::BeginQuery(..))).count() as u32;
        if count == 0 {
            return Ok(Self::default());
        }
        let physical = &arena.context.physical;
        let precise = physical.has(Features::OCCLUSION_QUERY_PRECISE);
        physical.require(precise, "precise occlusion queries (occlusionQueryPrecise)")?;
        let info = vk::QueryPoolCreateInfo::default().query_type(vk::QueryType::OCCLUSION).query_count(count);
        // SAFETY: the pool is new, and no pass is open.
        unsafe {
            let pool = arena.own(|device| device.create_query_pool(&info, None))?;
            arena.context.raw.cmd_reset_query_pool(commands, pool, 0, count);
            Ok(Self { pool, ..Self::default() })
        }
    }

    /// `results` is the driver's copy of the buffer behind zraster's pool.
    pub fn begin(&mut self, context: &Context, commands: vk::CommandBuffer, results: vk::Buffer, query: u32) {
        // SAFETY: this query is reset, and none is active.
        unsafe {
            context.raw.cmd_begin_query(commands, self.pool, self.ended, vk::QueryControlFlags::PRECISE)
        };
        self.results.push((results, u64::from(query) * RESULT_BYTES));
    }

    pub fn is_active(&self) -> bool {
        self.results.len() > self.ended as usize
    }

    pub fn end(&mut self, context: &Context, commands: vk::CommandBuffer) {
        // SAFETY: this query is active.
        unsafe { context.raw.cmd_end_query(commands, self.pool, self.ended) };
        self.ended += 1;
    }

    /// Copies the results of the queries that have ended since the last call. No pass may be open.
    pub fn copy_results(&mut self, context: &Context, commands: vk::CommandBuffer) {
        let flags = vk::QueryResultFlags::TYPE_64 | vk::QueryResultFlags::WAIT;
        for query in self.copied..self.ended {
            let (buffer, offset) = self.results[query as usize];
            // SAFETY: the query has ended, no pass is open, and the result lies within its buffer.
            unsafe {
                context.raw.cmd_copy_query_pool_results(
                    commands,
                    self.pool,
                    query,
                    1,
                    buffer,
                    offset,
                    RESULT_BYTES,
                    flags,
                )
            };
            context.barrier(commands);
        }
        self.copied = self.ended;
    }
}
