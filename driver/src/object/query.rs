//! `VkQueryPool`, for occlusion queries and timestamps. The device counts samples, and the host keeps the results.

use std::ops::Range;
use std::sync::{LazyLock, Mutex};
use std::time::Instant;

use ash::vk::{QueryResultFlags as Flags, QueryType};

use crate::error::{Error, Result};
use crate::lock;

#[derive(Clone, Copy, Default)]
pub struct Query {
    /// Samples, or nanoseconds.
    pub value: u64,
    pub available: bool,
    /// What the device counted in the last step that used the query.
    pub counted: u64,
}

pub struct QueryPool {
    /// Timestamps have none.
    counters: Option<zraster::QueryPool>,
    queries: Mutex<Vec<Query>>,
}

impl QueryPool {
    pub fn new(device: &zraster::Device, kind: QueryType, count: u32) -> Result<Self> {
        let counters = match kind {
            QueryType::OCCLUSION => Some(device.create_query_pool(count)?),
            QueryType::TIMESTAMP => None,
            _ => return Err(Error::unsupported(format_args!("queries of the type {kind:?}"))),
        };
        Ok(Self { counters, queries: Mutex::new(vec![Query::default(); count as usize]) })
    }

    pub fn counters(&self) -> Result<&zraster::QueryPool> {
        let is_timestamp = || Error::breaks("vkCmdBeginQuery-queryType-02804", "a timestamp cannot be begun");
        self.counters.as_ref().ok_or_else(is_timestamp)
    }

    /// Runs `access` on some of the queries.
    fn with<T>(&self, range: Range<u32>, access: impl FnOnce(&mut [Query]) -> T) -> Result<T> {
        let mut queries = lock(&self.queries);
        let some = queries.get_mut(range.start as usize..range.end as usize);
        some.map(access)
            .ok_or_else(|| Error::invalid(format_args!("queries {range:?} are not in their pool")))
    }

    /// Reads the device's counts.
    pub fn fetch(&self) -> Result {
        let counts = self.counters()?.read()?;
        lock(&self.queries).iter_mut().zip(counts).for_each(|(query, count)| query.counted = count);
        Ok(())
    }

    pub fn change(&self, range: Range<u32>, change: impl FnMut(&mut Query)) -> Result {
        self.with(range, |queries| queries.iter_mut().for_each(change))
    }

    pub fn reset(&self, range: Range<u32>) -> Result {
        self.change(range, |query| (query.value, query.available) = (0, false))
    }

    pub fn write_timestamps(&self, range: Range<u32>) -> Result {
        static START: LazyLock<Instant> = LazyLock::new(Instant::now);
        // Programs take 0 for a timestamp that was never written.
        let now = 1 + START.elapsed().as_nanos() as u64;
        self.change(range, |query| (query.value, query.available) = (now, true))
    }

    pub fn are_available(&self, range: Range<u32>) -> Result<bool> {
        self.with(range, |queries| queries.iter().all(|query| query.available))
    }

    /// Calls `write` with the offset and bytes of each value that `flags` ask for.
    pub fn write_results(
        &self,
        range: Range<u32>,
        stride: u64,
        flags: Flags,
        mut write: impl FnMut(usize, &[u8]) -> Result,
    ) -> Result {
        let width = if flags.contains(Flags::TYPE_64) { 8 } else { 4 };
        for (index, query) in self.with(range, |queries| queries.to_vec())?.into_iter().enumerate() {
            let offset = index * stride as usize;
            if query.available || flags.contains(Flags::PARTIAL) {
                write(offset, &query.value.to_le_bytes()[..width])?;
            }
            if flags.contains(Flags::WITH_AVAILABILITY) {
                write(offset + width, &u64::from(query.available).to_le_bytes()[..width])?;
            }
        }
        Ok(())
    }
}
