//! Where things lie in a kernel's `shader_in` and `shader_out` arrays, in 32-bit words.

use naga::BuiltIn;

/// In `shader_in` of a vertex kernel.
pub(crate) const VERTEX_INDEX: u32 = 0;
pub(crate) const INSTANCE_INDEX: u32 = 1;
pub(crate) const BASE_VERTEX: u32 = 2;
pub(crate) const BASE_INSTANCE: u32 = 3;
pub(crate) const DRAW_INDEX: u32 = 4;

/// In `shader_in` of a fragment kernel, and `shader_out` of a vertex kernel. Four words.
pub(crate) const POSITION: u32 = 0;

/// In `shader_in` of a fragment kernel. Any word but 0 faces the front.
pub(crate) const FRONT_FACING: u32 = 4;
pub(crate) const PRIMITIVE_INDEX: u32 = 5;
pub(crate) const SAMPLE_MASK_IN: u32 = 6;
pub(crate) const SAMPLE_INDEX: u32 = 7;
/// Two words each.
pub(crate) const SAMPLE_POSITION: u32 = 8;
pub(crate) const POINT_COORD: u32 = 10;

/// In `shader_in` of a compute kernel. All but the first are three words each.
pub(crate) const LOCAL_INVOCATION_INDEX: u32 = 0;
pub(crate) const LOCAL_INVOCATION_ID: u32 = 1;
pub(crate) const GLOBAL_INVOCATION_ID: u32 = 4;
pub(crate) const WORKGROUP_ID: u32 = 7;
pub(crate) const NUM_WORKGROUPS: u32 = 10;
pub(crate) const COMPUTE_WORDS: u32 = 13;

/// In `push_words`, after the push constants, because it too is the same for a whole draw.
pub(crate) const VIEW_INDEX: u32 = 64;

/// In `shader_out` of a vertex kernel. Up to eight words.
pub(crate) const CLIP_DISTANCES: u32 = 4;

/// In `shader_out` of a fragment kernel.
pub(crate) const FRAG_DEPTH: u32 = 0;
pub(crate) const SAMPLE_MASK_OUT: u32 = 1;

/// Both arrays begin with so many words for built-ins. It is a multiple of four.
const BUILT_IN_WORDS: u32 = 12;

/// The first word of a built-in in `shader_in`.
pub(super) fn built_in_input(built_in: BuiltIn) -> Option<u32> {
    Some(match built_in {
        BuiltIn::VertexIndex => VERTEX_INDEX,
        BuiltIn::InstanceIndex => INSTANCE_INDEX,
        BuiltIn::BaseVertex => BASE_VERTEX,
        BuiltIn::BaseInstance => BASE_INSTANCE,
        BuiltIn::DrawIndex => DRAW_INDEX,
        BuiltIn::Position { .. } => POSITION,
        BuiltIn::FrontFacing => FRONT_FACING,
        BuiltIn::PrimitiveIndex => PRIMITIVE_INDEX,
        BuiltIn::SampleMask => SAMPLE_MASK_IN,
        BuiltIn::SampleIndex => SAMPLE_INDEX,
        BuiltIn::PointCoord => POINT_COORD,
        BuiltIn::LocalInvocationIndex => LOCAL_INVOCATION_INDEX,
        BuiltIn::LocalInvocationId => LOCAL_INVOCATION_ID,
        BuiltIn::GlobalInvocationId => GLOBAL_INVOCATION_ID,
        BuiltIn::WorkGroupId => WORKGROUP_ID,
        BuiltIn::NumWorkGroups => NUM_WORKGROUPS,
        _ => return None,
    })
}

/// The first word of `Interface::inputs[k]` in `shader_in`.
pub(crate) const fn input(k: usize) -> u32 {
    BUILT_IN_WORDS + 4 * k as u32
}

/// The first word of `Interface::outputs[k]` in `shader_out`.
pub(crate) const fn output(k: usize) -> u32 {
    BUILT_IN_WORDS + 4 * k as u32
}
