//! What tells one pipeline of a program from another: the static state, and the dynamic state that the driver lacks.

use super::subpass::Subpass;
use crate::native::setup::adapter::Features;
use crate::native::setup::physical::Physical;
use crate::state::{DynamicState, GraphicsState, PolygonMode, PrimitiveTopology, SampleCount};

/// All that a pipeline depends on, apart from its shaders.
#[derive(Clone, PartialEq)]
pub(crate) struct Key {
    pub dynamic: DynamicState,
    /// The dynamic states have their defaults.
    pub state: GraphicsState,
    pub points: bool,
    pub bresenham: bool,
    pub subpass: Subpass,
}

impl Key {
    pub fn new(
        physical: &Physical,
        subpass: &Subpass,
        dynamic: DynamicState,
        lowered: &GraphicsState,
    ) -> Self {
        use DynamicState as S;
        let mut state = GraphicsState::default();
        state.copy_from(lowered, !dynamic);
        let corners = lowered.primitive_topology.corners();
        if dynamic.contains(S::PRIMITIVE_TOPOLOGY) {
            // It may vary only within its class.
            use PrimitiveTopology::{LineStrip, PointList, TriangleStrip};
            state.primitive_topology = [PointList, LineStrip, TriangleStrip][corners as usize - 1];
        }
        Self {
            dynamic,
            state,
            points: lowered.rasterized_as() == PolygonMode::Point,
            // A Bresenham line covers all of a pixel's samples, which zraster's lines do not.
            bresenham: lowered.rasterized_as() == PolygonMode::Line
                && subpass.samples == SampleCount::One
                && physical.has(Features::BRESENHAM_LINES),
            subpass: subpass.clone(),
        }
    }
}
