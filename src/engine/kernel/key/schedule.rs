//! The keys of the kernels that sort primitives into tiles, and tiles into lists for each dispatch.

use crate::compose::Source;
use crate::engine::kernel::shape::Shape;

/// Each is explained in the file of its name in `wgsl/lists/`.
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
            Self::MarkSegments => "lists/mark_segments",
            Self::PlaceSegments => "lists/place_segments",
            Self::Bin { .. } => "lists/bin",
            Self::ChainSegments => "lists/chain_segments",
            Self::Join => "lists/join",
            Self::ListOrderedTiles => "lists/list_ordered_tiles",
            Self::ListWonTiles => "cpu/list_won_tiles",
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
