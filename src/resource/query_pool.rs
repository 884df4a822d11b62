//! Occlusion queries.

use super::buffer::Buffer;
use crate::device::Device;
use crate::error::{Result, within_limit};
use crate::limits;

/// Precise occlusion queries: each counts the samples that passed all tests. Clones share one pool.
#[doc(alias = "VkQueryPool")]
#[derive(Clone, Debug, PartialEq)]
pub struct QueryPool(Buffer);

impl Device {
    /// Creates `count` occlusion queries, all zero.
    #[doc(alias = "vkCreateQueryPool")]
    pub fn create_query_pool(&self, count: u32) -> Result<QueryPool> {
        within_limit("the number of queries in a pool", count, limits::QUERIES_PER_POOL)?;
        self.create_buffer(&vec![0_u64; count as usize]).map(QueryPool)
    }
}

impl QueryPool {
    /// The number of queries.
    pub fn count(&self) -> u32 {
        (self.0.size() / 8) as u32
    }

    /// The results, a `u64` each. A later pass can bind them, with no trip through the host.
    #[doc(alias = "vkCmdCopyQueryPoolResults")]
    pub fn buffer(&self) -> &Buffer {
        &self.0
    }

    /// Reads the results, once all submitted work is done.
    #[doc(alias = "vkGetQueryPoolResults")]
    pub fn read(&self) -> Result<Vec<u64>> {
        self.0.read()
    }
}
