//! The keys of the kernels that lay out work for others: binning, tile lists and indirect draws.

use crate::engine::kernel::shape::Shape;
use crate::state::SampleCount;

/// Each is explained in its file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum ScheduleKey {
    Bin,
    Join,
    CutLists,
    SizeBlocks,
    ListOrderedTiles,
    ListWonTiles,
    Strips,
    Measure,
    Sort,
    PlaceBins,
    PlaceCells,
    ListTiles,
    ReadArguments,
    SumSlots,
    PlaceDraws,
}

impl ScheduleKey {
    pub(super) fn file(self) -> &'static str {
        match self {
            Self::Bin => "lists/bin",
            Self::Join => "lists/join",
            Self::CutLists => "cpu/cut_lists",
            Self::SizeBlocks => "lists/size_blocks",
            Self::ListOrderedTiles => "lists/list_ordered_tiles",
            Self::ListWonTiles => "cpu/list_won_tiles",
            Self::Strips => "general/stages/strips",
            Self::Measure => "gpu/binning/measure",
            Self::Sort => "gpu/binning/sort",
            Self::PlaceBins => "gpu/binning/place_bins",
            Self::PlaceCells => "gpu/binning/place_cells",
            Self::ListTiles => "gpu/binning/list_tiles",
            Self::ReadArguments => "passes/indirect/read_arguments",
            Self::SumSlots => "passes/indirect/sum_slots",
            Self::PlaceDraws => "passes/indirect/place_draws",
        }
    }

    pub(super) fn own_shape(self, shape: Shape) -> Shape {
        match self {
            Self::SizeBlocks | Self::Strips => shape.with_samples(SampleCount::One),
            Self::ListWonTiles => shape,
            Self::Join | Self::ReadArguments | Self::SumSlots | Self::PlaceDraws => shape.without_pixels(),
            _ => shape.without_blocks(),
        }
    }

    /// Those that the path of `shape` uses.
    #[cfg(test)]
    pub fn examples(shape: &Shape) -> Vec<Self> {
        use ScheduleKey::*;
        let own = if shape.is_gpu() {
            vec![Measure, Sort, PlaceBins, PlaceCells, ListTiles]
        } else {
            vec![Strips, Bin, Join, CutLists, SizeBlocks, ListOrderedTiles, ListWonTiles]
        };
        [&own[..], &[ReadArguments, SumSlots, PlaceDraws]].concat()
    }
}
