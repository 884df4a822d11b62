//! The keys of the kernels that sort primitives into tiles, and tiles into lists for each dispatch.

use crate::compose::Source;
use crate::engine::kernel::shape::Shape;

/// Each is explained in the file of its name in `wgsl/passes/binning/`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum ScheduleKey {
    MarkSegments,
    PlaceSegments,
    Bin { segmented: bool },
    ChainSegments,
    Join,
    ListOrderedTiles,
    ListWonTiles,
}

impl ScheduleKey {
    pub(super) fn file(self) -> &'static str {
        match self {
            Self::MarkSegments => "passes/binning/mark_segments",
            Self::PlaceSegments => "passes/binning/place_segments",
            Self::Bin { .. } => "passes/binning/bin",
            Self::ChainSegments => "passes/binning/chain_segments",
            Self::Join => "passes/binning/join",
            Self::ListOrderedTiles => "passes/binning/list_ordered_tiles",
            Self::ListWonTiles => "passes/binning/list_won_tiles",
        }
    }

    pub(super) fn own_shape(self, shape: Shape) -> Shape {
        match self {
            Self::PlaceSegments | Self::ChainSegments | Self::Join => shape.without_pixels(),
            Self::MarkSegments | Self::Bin { .. } | Self::ListOrderedTiles => shape.without_blocks(),
            Self::ListWonTiles => shape,
        }
    }

    pub(super) fn declare(self, source: &mut Source) {
        source.flag("SEGMENTED", self == Self::Bin { segmented: true });
    }

    #[cfg(test)]
    pub const EXAMPLES: [Self; 8] = [
        Self::MarkSegments,
        Self::PlaceSegments,
        Self::Bin { segmented: false },
        Self::Bin { segmented: true },
        Self::ChainSegments,
        Self::Join,
        Self::ListOrderedTiles,
        Self::ListWonTiles,
    ];
}
