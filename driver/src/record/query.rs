//! Occlusion queries. One that spans several steps is counted in each, and summed on the host.

use std::ops::Range;
use std::sync::Arc;

use ash::vk;

use super::Recorder;
use crate::error::{Error, Result};
use crate::object::buffer::BufferRange;
use crate::object::query::QueryPool;

impl Recorder {
    pub fn begin_query(&mut self, pool: &Arc<QueryPool>, index: u32) -> Result {
        self.query = Some((pool.clone(), index));
        self.query_in_pass = self.pass.is_some();
        self.resume_query()
    }

    pub fn end_query(&mut self) -> Result {
        self.pause_query()?;
        let (pool, index) = self.query.take().ok_or_else(|| Error::invalid("no query is active"))?;
        self.afterwards(move || pool.with(index..index + 1, |queries| queries[0].available = true));
        Ok(())
    }

    pub(super) fn resume_query(&mut self) -> Result {
        let Some((pool, index)) = self.query.clone() else { return Ok(()) };
        self.encoder().begin_query(&pool.raw, index)?;
        if !self.step.pools.iter().any(|other| Arc::ptr_eq(other, &pool)) {
            self.step.pools.push(pool);
        }
        Ok(())
    }

    pub(super) fn pause_query(&mut self) -> Result {
        let Some((pool, index)) = self.query.clone() else { return Ok(()) };
        self.encoder().end_query()?;
        self.afterwards(move || {
            pool.with(index..index + 1, |queries| queries[0].samples += queries[0].counted)
        });
        Ok(())
    }

    pub fn copy_query_results(
        &mut self,
        (pool, range): (Arc<QueryPool>, Range<u32>),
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
