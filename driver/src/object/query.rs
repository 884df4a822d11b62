//! `VkQueryPool`, for occlusion queries. zraster counts on the device, and the results are kept on the host.

use std::ops::Range;
use std::sync::Mutex;

use ash::vk::QueryResultFlags as Flags;

use crate::error::{Error, Result};
use crate::lock;

#[derive(Clone, Copy, Default)]
pub struct Query {
    pub samples: u64,
    pub available: bool,
    /// What the device counted in the last step that used the query.
    pub counted: u64,
}

pub struct QueryPool {
    pub raw: zraster::QueryPool,
    queries: Mutex<Vec<Query>>,
}

impl QueryPool {
    pub fn new(device: &zraster::Device, count: u32) -> Result<Self> {
        let raw = device.create_query_pool(count)?;
        Ok(Self { raw, queries: Mutex::new(vec![Query::default(); count as usize]) })
    }

    /// Runs `access` on some of the queries.
    pub fn with<T>(&self, range: Range<u32>, access: impl FnOnce(&mut [Query]) -> T) -> Result<T> {
        let mut queries = lock(&self.queries);
        let some = queries.get_mut(range.start as usize..range.end as usize);
        some.map(access)
            .ok_or_else(|| Error::invalid(format_args!("queries {range:?} are not in their pool")))
    }

    /// Reads the device's counts.
    pub fn fetch(&self) -> Result {
        let counts = self.raw.read()?;
        lock(&self.queries).iter_mut().zip(counts).for_each(|(query, count)| query.counted = count);
        Ok(())
    }

    pub fn reset(&self, range: Range<u32>) -> Result {
        self.with(range, |queries| {
            queries.iter_mut().for_each(|query| (query.samples, query.available) = (0, false));
        })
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
                write(offset, &query.samples.to_le_bytes()[..width])?;
            }
            if flags.contains(Flags::WITH_AVAILABILITY) {
                write(offset + width, &u64::from(query.available).to_le_bytes()[..width])?;
            }
        }
        Ok(())
    }
}
