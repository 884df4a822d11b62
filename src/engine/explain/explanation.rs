//! What [`Device::explain`](crate::Device::explain) returns.

use crate::engine::draw::table::ClampSource;

use crate::engine::kernel::layout;

/// The stage that decided a fragment.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Outcome {
    /// Its triangle faces the way that is culled, or a cull distance is negative at all of its vertices.
    Culled,
    /// It lies beyond the near or far plane, with depth clip on.
    DepthClip,
    /// A clip distance is negative there.
    ClipDistance,
    /// It lies outside the scissor.
    Scissor,
    /// The fragment shader discarded it, or its sample was lost to the shader's mask or to alpha to coverage.
    Discard,
    /// The stored depth lies outside the depth bounds.
    DepthBounds,
    /// It failed the stencil test.
    StencilTest,
    /// It failed the depth test.
    DepthTest,
    /// It passed every test.
    Passed,
    /// Rasterizer discard is on. In the outcomes of a whole image, this shows as `Culled`.
    RasterizerDiscard,
    /// The sample mask leaves none of its samples. In the outcomes of a whole image, this shows as `Culled` if
    /// the mask is empty, and as `ClipDistance` if it is not.
    SampleMask,
}

impl Outcome {
    /// In the order of outcome.wgsl, from 1.
    const ALL: [Self; layout::PASSED as usize] = [
        Self::Culled,
        Self::DepthClip,
        Self::ClipDistance,
        Self::Scissor,
        Self::Discard,
        Self::DepthBounds,
        Self::StencilTest,
        Self::DepthTest,
        Self::Passed,
    ];

    pub(super) fn from_code(code: u32) -> Option<Self> {
        Self::ALL.get(code.min(layout::PASSED).checked_sub(1)? as usize).copied()
    }
}

/// A fragment's way through depth clamp and the depth test.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct DepthTrace {
    /// What went into the clamp: the biased depth, or the shader's `frag_depth`.
    pub before_clamp: f32,
    /// What came out.
    pub after_clamp: f32,
    /// The range that applied.
    pub range: [f32; 2],
    /// Where that range came from.
    pub range_source: ClampSource,
    /// `after_clamp` in the attachment's format, which is what the depth test sees.
    pub compared: f32,
}

/// One primitive over the pixel. With several samples a pixel, it is seen at the first that it covers.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Fragment {
    /// Which draw command of the buffer, from 0.
    pub draw: u32,
    /// Which of an indirect command's draws; 0 for a direct one.
    pub indirect_draw: u32,
    /// Its `instance_index`.
    pub instance: u32,
    /// Which primitive of the instance, from 0.
    pub primitive: u32,
    /// The viewport that it went through.
    pub viewport: u32,
    /// The sample that these values are for.
    pub sample: u32,
    /// The stage that decided.
    pub outcome: Outcome,
    /// Clip-space z, interpolated to the sample.
    pub clip_z: f32,
    /// Clip-space w, interpolated to the sample.
    pub clip_w: f32,
    /// The depth after the viewport transform. A depth-clipped fragment has none.
    pub viewport_depth: Option<f32>,
    /// The depth after bias. A depth-clipped fragment has none.
    pub biased_depth: Option<f32>,
    /// Present if the fragment reached the tests of a depth attachment.
    pub depth: Option<DepthTrace>,
    /// What the depth attachment held before this fragment.
    pub stored_depth: Option<f32>,
    /// What the stencil attachment held before this fragment.
    pub stored_stencil: Option<u8>,
    /// Why Vulkan leaves this result undefined, if it does. A driver may then differ and be right.
    pub undefined: Option<&'static str>,
}

/// What happened at one pixel, and in outline at all others: from [`Device::explain`](crate::Device::explain).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Explanation {
    /// Every primitive over the pixel, in submission order.
    pub fragments: Vec<Fragment>,
    pub(super) width: u32,
    /// Codes of outcome.wgsl.
    pub(super) outcomes: Vec<u32>,
}

impl Explanation {
    /// At any pixel, the outcome of the fragment that got furthest. `None` if no primitive is over it.
    pub fn outcome_at(&self, pixel: [u32; 2]) -> Option<Outcome> {
        Outcome::from_code(self.code_at(pixel))
    }

    /// At any pixel, whether the last fragment to pass had its depth changed by a clamp.
    pub fn is_clamped_at(&self, pixel: [u32; 2]) -> bool {
        self.code_at(pixel) == layout::PASSED_CLAMPED
    }

    fn code_at(&self, [x, y]: [u32; 2]) -> u32 {
        let index = y as usize * self.width as usize + x as usize;
        self.outcomes.get(index).filter(|_| x < self.width).copied().unwrap_or(0)
    }
}
