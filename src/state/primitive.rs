//! How vertices become primitives, and which of those are kept.

use super::macros::enums;

enums! {
    /// `VkPrimitiveTopology`: how a draw's vertices form points, lines or triangles.
    #[non_exhaustive]
    pub enum PrimitiveTopology {
        PointList = 0,
        LineList = 1,
        LineStrip = 2,
        TriangleList = 3,
        TriangleStrip = 4,
        TriangleFan = 5,
    }
}

impl PrimitiveTopology {
    /// The vertices of one primitive.
    pub(crate) fn corners(self) -> u32 {
        match self {
            Self::PointList => 1,
            Self::LineList | Self::LineStrip => 2,
            Self::TriangleList | Self::TriangleStrip | Self::TriangleFan => 3,
        }
    }

    pub(crate) fn is_list(self) -> bool {
        matches!(self, Self::PointList | Self::LineList | Self::TriangleList)
    }

    /// The primitives that so many vertices may form. With restarts, one may begin at any of them, even in a list.
    pub(crate) fn primitive_count(self, vertices: u32, restarts: bool) -> u32 {
        if self.is_list() && !restarts {
            vertices / self.corners()
        } else {
            vertices.saturating_sub(self.corners() - 1)
        }
    }
}

enums! {
    /// `VkProvokingVertexModeEXT`: the vertex that gives a primitive its flat inputs, its viewport and its layer.
    #[derive(Default)]
    pub enum ProvokingVertexMode {
        /// The first, as in Direct3D. In a fan, that is the first after the centre.
        #[default]
        FirstVertex = 0,
        /// The last, as in OpenGL.
        LastVertex = 1,
    }

    /// `VkPolygonMode`: a triangle's inside, its three edges or its three corners.
    #[non_exhaustive]
    pub enum PolygonMode {
        Fill = 0,
        Line = 1,
        Point = 2,
    }

    /// `VkCullModeFlags`: the triangles that are dropped.
    pub enum CullMode {
        None = 0,
        Front = 1,
        Back = 2,
        FrontAndBack = 3,
    }

    /// `VkFrontFace`: the winding, as seen in the image, of a triangle that faces the viewer.
    pub enum FrontFace {
        CounterClockwise = 0,
        Clockwise = 1,
    }

    /// `VkIndexType`. An index of all ones restarts a strip or fan, if primitive restart is on.
    #[non_exhaustive]
    pub enum IndexType {
        Uint8 = 1_000_265_000,
        Uint16 = 0,
        Uint32 = 1,
    }
}

impl IndexType {
    pub(crate) fn bytes(self) -> u32 {
        match self {
            Self::Uint8 => 1,
            Self::Uint16 => 2,
            Self::Uint32 => 4,
        }
    }
}
