//! One dispatch or copy.

use std::sync::Arc;

use super::copy::CopyStep;
use super::gathered::Source;
use super::resource::{Memory, Range, Resource};
use super::stage::Stage;
use crate::engine::kernel::Kernel;
use crate::engine::kernel::layout::{BIND_GROUPS, DISPATCH_SIZE_BYTES};

#[derive(Debug)]
pub(crate) enum Step {
    Dispatch {
        stage: Stage,
        kernel: Arc<Kernel>,
        resources: Bindings,
        workgroups: Workgroups,
    },
    Zero {
        stage: Stage,
        range: Range,
    },
    Copy(CopyStep),
    /// Copies a range to an offset of the gathered buffer, unless it is there already.
    Gather(Source, u64),
    /// Copies from an offset of the gathered buffer to whole rows of a table of draws.
    FillTable {
        offset: u64,
        table: wgpu::Texture,
        rows: std::ops::Range<u32>,
    },
    /// The last `steps` run again for as long as the device says that some fragment is not drawn. Scratch memory must
    /// stay as it is meanwhile.
    UntilDrawn {
        steps: usize,
        /// The number of its render pass, if that may be given up and begun again on a faster tier.
        restart: Option<usize>,
    },
    /// A new submission may start here: scratch memory holds nothing that is still needed.
    Cut,
    /// A cut, before which the last steps run again for each further round of an indirect batch.
    Repeat(Repeat),
}

impl Step {
    pub fn is_dispatch(&self) -> bool {
        matches!(self, Self::Dispatch { .. })
    }

    pub fn is_cut(&self) -> bool {
        matches!(self, Self::Cut | Self::Repeat(_))
    }
}

#[derive(Debug)]
pub(crate) struct Repeat {
    /// How many of the steps before this one make a round.
    pub steps: usize,
    pub round_slots: u32,
    /// With the first, if every command draws as much as it may.
    pub most_rounds: u32,
    /// The buffer and the offset of the word in which the device leaves the batch's slots.
    pub slots: (wgpu::Buffer, u64),
}

#[derive(Clone, Debug)]
pub(crate) enum Workgroups {
    Grid([u32; 3]),
    /// As the device has written them at this offset.
    Indirect(Memory, u64),
}

impl Workgroups {
    /// One of the dispatches of wgsl/schedule/dispatch_sizes.wgsl.
    pub fn sized_by_device(number: u32) -> Self {
        Self::Indirect(Memory::DispatchSizes, u64::from(number) * DISPATCH_SIZE_BYTES)
    }
}

impl From<[u32; 2]> for Workgroups {
    fn from([across, down]: [u32; 2]) -> Self {
        Self::Grid([across, down, 1])
    }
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
