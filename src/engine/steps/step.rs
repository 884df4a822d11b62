//! One dispatch or copy.

use std::sync::Arc;

use super::copy::CopyStep;
use super::resource::{Range, Resource};
use super::stage::Stage;
use crate::engine::kernel::Kernel;
use crate::engine::kernel::layout::BIND_GROUPS;

#[derive(Debug)]
pub(crate) enum Step {
    Dispatch {
        stage: Stage,
        kernel: Arc<Kernel>,
        resources: Bindings,
        workgroups: [u32; 2],
    },
    Zero {
        stage: Stage,
        range: Range,
    },
    Copy(CopyStep),
    /// Copies the start of the gathered buffer to whole rows of a table of draws.
    FillTable {
        table: wgpu::Texture,
        rows: std::ops::Range<u32>,
    },
    /// A new submission may start here: scratch memory holds nothing that is still needed.
    Cut,
}

/// For each bind group: our own resources, the user's, and the user's textures that are in binding arrays.
pub(crate) type Bindings = [Vec<(u32, Resource)>; BIND_GROUPS];

/// A kernel, and resources that it may use.
#[derive(Clone, Debug, PartialEq, Hash)]
pub(crate) struct Call {
    pub kernel: Arc<Kernel>,
    pub resources: Bindings,
}

impl Call {
    pub fn with(mut self, binding: u32, resource: impl Into<Resource>) -> Self {
        self.resources[0].push((binding, resource.into()));
        self
    }
}
