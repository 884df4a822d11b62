//! "Why is this pixel missing?": runs a command buffer on kernels that note what they do.
//!
//! Every value comes from the WGSL that draws, through explain.wgsl. The host adds only what the
//! commands say: which range applied, and what Vulkan promises.

use super::draw_row::{depth_clamp_range, holds_any_depth, viewports};
use super::layout::{self, Note};
use super::plan::Plan;
use crate::command::{Command, CommandBuffer, Draw, DrawKind, Targets};
use crate::device::Device;
use crate::error::{Error, Result, within_limit};
use crate::resource::{Buffer, Image, texel};
use crate::state::{DepthClampRange, DepthLimits, Format, Viewport};

/// The most fragments of one pixel that can be listed.
const MAX_FRAGMENTS: u32 = 1 << 18;
/// The words of `Trace` before its notes.
const TRACE_HEADER: usize = 4;

/// The stage that decided a fragment.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Outcome {
    /// Its triangle faces the way that is culled.
    Culled,
    /// It lies beyond the near or far plane, with depth clip on.
    DepthClip,
    /// A clip distance is negative there.
    ClipDistance,
    /// It lies outside the scissor.
    Scissor,
    /// The fragment shader discarded it, or masked its sample out.
    Discard,
    /// The stored depth lies outside the depth bounds.
    DepthBounds,
    /// It failed the stencil test.
    StencilTest,
    /// It failed the depth test.
    DepthTest,
    /// It passed every test.
    Passed,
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

    fn from_code(code: u32) -> Option<Self> {
        Self::ALL.get(code.min(layout::PASSED).checked_sub(1)? as usize).copied()
    }
}

/// Where the range that limited a fragment's depth came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ClampSource {
    /// Depth clamp is on, with the viewport's range.
    Viewport,
    /// Depth clamp is on, with the user's range.
    UserDefined,
    /// Depth clamp is off, and the attachment holds only [0, 1].
    ZeroToOne,
    /// Depth clamp is off, and the attachment is float with an unrestricted range: nothing applies.
    Unrestricted,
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

/// What happened at one pixel, and in outline at all others: from [`Device::explain`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Explanation {
    /// Every primitive over the pixel, in submission order.
    pub fragments: Vec<Fragment>,
    width: u32,
    outcomes: Vec<u32>,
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

/// Where the kernels write their notes.
pub(super) struct Probe {
    image: Image,
    pub trace: Buffer,
    pub outcomes: Image,
}

impl Probe {
    pub fn watches(&self, targets: &Targets) -> bool {
        targets.images().any(|image| *image == self.image)
    }
}

impl Device {
    /// Runs a command buffer as [`Self::submit`] does, and tells what became of every primitive over one
    /// `pixel` of `image`, in all passes that draw to it. That includes those that clipping, culling or
    /// the scissor removed, but not those behind the eye or outside the viewport.
    pub fn explain(&self, commands: &CommandBuffer, image: &Image, pixel: [u32; 2]) -> Result<Explanation> {
        pollster::block_on(self.explain_async(commands, image, pixel))
    }

    /// [`Self::explain`], without waiting for the device.
    pub async fn explain_async(
        &self,
        commands: &CommandBuffer,
        image: &Image,
        pixel: [u32; 2],
    ) -> Result<Explanation> {
        self.owns(&commands.device, "command buffer")?;
        let [width, height] = image.extent();
        if pixel[0] >= width || pixel[1] >= height {
            return Err(Error::InvalidArgument(format!(
                "the pixel {pixel:?} lies outside an image of {width}x{height}"
            )));
        }
        let outcomes = self.create_image(Format::R32Uint, width, height)?;
        let mut words = vec![0; TRACE_HEADER + MAX_FRAGMENTS as usize * size_of::<Note>() / 4];
        words[..3].copy_from_slice(&[pixel[0], pixel[1], outcomes.pitch_words()]);
        let probe = Probe { image: image.clone(), trace: self.create_buffer(&words)?, outcomes };
        let draws = draws_of(commands, &probe)?;

        let device = &commands.device;
        device.run_plan(&Plan::new(device, &commands.recording, Some(&probe))?, None)?.check_async().await?;
        let words: Vec<u32> = probe.trace.read_async().await?;
        let (count, notes) =
            (words[TRACE_HEADER - 1], bytemuck::cast_slice::<u32, Note>(&words[TRACE_HEADER..]));
        within_limit("the number of fragments over the pixel", count, MAX_FRAGMENTS)?;
        let describe = |note: &Note| describe(note, *draws.get(note.draw as usize)?, device.depth_limits());
        let fragments = notes[..count as usize].iter().filter_map(describe).collect();
        Ok(Explanation { fragments, width, outcomes: probe.outcomes.read_async().await?.words().to_vec() })
    }
}

/// Every draw, with the pass that it is in.
fn draws_of<'a>(commands: &'a CommandBuffer, probe: &Probe) -> Result<Vec<(&'a Draw, &'a Targets)>> {
    let (mut draws, mut pass, mut watched) = (Vec::new(), None, false);
    for command in &commands.recording.commands {
        match command {
            Command::BeginRendering(targets) => {
                watched |= probe.watches(targets);
                pass = Some(&**targets);
            }
            Command::Draw(draw) => draws.extend(pass.map(|targets| (&**draw, targets))),
            _ => {}
        }
    }
    if watched {
        Ok(draws)
    } else {
        Err(Error::InvalidArgument("no pass of the command buffer draws to that image".into()))
    }
}

fn describe(note: &Note, (draw, targets): (&Draw, &Targets), limits: DepthLimits) -> Option<Fragment> {
    let viewports = viewports(draw, targets);
    let viewport = note.row % viewports.len() as u32;
    let format = targets.depth_format();
    let depth = format
        .filter(|_| note.tested != 0)
        .map(|format| depth_trace(note, draw, &viewports[viewport as usize], format, limits));
    let has_depth = !note.viewport_depth.is_nan();
    Some(Fragment {
        draw: note.draw,
        indirect_draw: if let DrawKind::Indirect { .. } = draw.kind {
            note.row / viewports.len() as u32
        } else {
            0
        },
        instance: note.instance,
        primitive: note.primitive,
        viewport,
        sample: note.sample,
        outcome: Outcome::from_code(note.outcome)?,
        clip_z: note.clip_z,
        clip_w: note.clip_w,
        viewport_depth: has_depth.then_some(note.viewport_depth),
        biased_depth: has_depth.then_some(note.biased_depth),
        depth,
        stored_depth: format.map(|format| texel::decode_depth(format, note.stored)),
        stored_stencil: format.filter(|format| format.has_stencil()).map(|_| note.stored_stencil as u8),
        undefined: undefined(note, draw, &viewports[viewport as usize], format),
    })
}

fn depth_trace(
    note: &Note,
    draw: &Draw,
    viewport: &Viewport,
    format: Format,
    limits: DepthLimits,
) -> DepthTrace {
    let state = &draw.state;
    let (range, range_source) = match state.depth_clamp_range {
        DepthClampRange::Viewport if state.depth_clamp_enable => {
            (depth_clamp_range(state, viewport), ClampSource::Viewport)
        }
        _ if state.depth_clamp_enable => (depth_clamp_range(state, viewport), ClampSource::UserDefined),
        _ if holds_any_depth(format, limits) => ([f32::MIN, f32::MAX], ClampSource::Unrestricted),
        _ => ([0.0, 1.0], ClampSource::ZeroToOne),
    };
    let compared = texel::decode_depth(format, note.incoming);
    DepthTrace {
        before_clamp: note.unclamped_depth,
        after_clamp: note.clamped_depth,
        range,
        range_source,
        compared,
    }
}

fn undefined(note: &Note, draw: &Draw, viewport: &Viewport, format: Option<Format>) -> Option<&'static str> {
    let state = &draw.state;
    let Some(format) = format else {
        let biased = state.depth_bias_enable
            && note.biased_depth != note.viewport_depth
            && !note.viewport_depth.is_nan();
        return biased.then_some("depth bias has no defined unit without a depth attachment");
    };
    // The fragment's depth bears on nothing unless it gets to the depth test.
    if note.tested == 0
        || !state.depth_test_enable
        || Outcome::from_code(note.outcome) == Some(Outcome::DepthBounds)
    {
        return None;
    }
    let (low, high) =
        (viewport.min_depth.min(viewport.max_depth), viewport.min_depth.max(viewport.max_depth));
    if !state.depth_clamp_enable {
        return (!(low..=high).contains(&note.unclamped_depth)).then_some(
            "with clamp off, a depth outside the viewport's range is undefined without depthClampZeroOne",
        );
    }
    let [min, max] = depth_clamp_range(state, viewport);
    (format.unorm_depth_bits().is_some() && !(0.0..=1.0).contains(&note.unclamped_depth.clamp(min, max)))
        .then_some("in a unorm attachment, a depth outside [0, 1] is undefined without depthClampZeroOne")
}
