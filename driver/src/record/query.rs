//! Queries. An occlusion query that spans several steps is counted in each, and summed on the host.

use std::ops::Range;
use std::sync::Arc;

use ash::vk;

use super::Recorder;
use crate::error::{Error, Result};
use crate::object::buffer::BufferRange;
use crate::object::query::QueryPool;

/// A pool, and some of its queries.
pub type Queries = (Arc<QueryPool>, Range<u32>);

impl Recorder {
    /// Within a multiview pass, a command takes a query for each view.
    fn queries_from(&self, pool: &Arc<QueryPool>, first: u32) -> Queries {
        let views = self.pass.as_ref().map_or(0, |pass| pass.view_mask.count_ones());
        (pool.clone(), first..first.saturating_add(views.max(1)))
    }

    pub fn begin_query(&mut self, pool: &Arc<QueryPool>, index: u32) -> Result {
        self.query = Some(self.queries_from(pool, index));
        self.query_in_pass = self.pass.is_some();
        self.resume_query()
    }

    pub fn end_query(&mut self) -> Result {
        self.pause_query()?;
        let (pool, range) = self.query.take().ok_or_else(|| Error::invalid("no query is active"))?;
        self.afterwards(move || pool.change(range.clone(), |query| query.available = true));
        Ok(())
    }

    pub(super) fn resume_query(&mut self) -> Result {
        let Some((pool, range)) = self.query.clone() else { return Ok(()) };
        self.encoder().begin_query(pool.counters()?, range.start)?;
        if !self.step.pools.iter().any(|other| Arc::ptr_eq(other, &pool)) {
            self.step.pools.push(pool);
        }
        Ok(())
    }

    pub(super) fn pause_query(&mut self) -> Result {
        let Some((pool, range)) = self.query.clone() else { return Ok(()) };
        self.encoder().end_query()?;
        self.afterwards(move || pool.change(range.clone(), |query| query.value += query.counted));
        Ok(())
    }

    /// The host reads its clock when the step has ended. A pass cannot be cut, so one within it is read later.
    pub fn write_timestamp(&mut self, pool: &Arc<QueryPool>, index: u32) -> Result {
        let (pool, range) = self.queries_from(pool, index);
        self.afterwards(move || pool.write_timestamps(range.clone()));
        if self.pass.is_none() { self.end_step() } else { Ok(()) }
    }

    pub fn copy_query_results(
        &mut self,
        (pool, range): Queries,
        to: BufferRange,
        stride: u64,
        flags: vk::QueryResultFlags,
    ) -> Result {
        self.afterwards(move || {
            pool.write_results(range.clone(), stride, flags, |offset, bytes| to.write_on_host(offset, bytes))
        });
        self.end_step()
    }
}
