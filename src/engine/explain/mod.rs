//! "Why is this pixel missing?": runs a command buffer on kernels that note what they do.
//!
//! Every value comes from the WGSL that draws, through wgsl/explain/. The host adds only what the
//! commands say: which range applied, and what Vulkan promises.

mod explanation;

pub use explanation::{DepthTrace, Explanation, Fragment, Outcome};

use crate::command::{Command, Draw, DrawKind, Targets};
use crate::engine::draw::Probe;
pub use crate::engine::draw::table::ClampSource;
use crate::engine::draw::table::{depth_clamp_range, rounding_decides_bounds, viewports};
use crate::engine::kernel::layout::Note;
use crate::engine::run::CommandBuffer;
use crate::error::{Result, invalid_argument, within_limit};
use crate::resource::{Image, texel};
use crate::state::{DepthLimits, Format, Viewport};

/// The most fragments of one pixel that can be listed.
const MAX_FRAGMENTS: u32 = 1 << 18;
/// The words of `Trace` before its notes.
const TRACE_HEADER: usize = 4;

pub(super) async fn explain(commands: &CommandBuffer, image: &Image, pixel: [u32; 2]) -> Result<Explanation> {
    let device = &commands.device;
    let [width, height] = image.extent();
    if pixel[0] >= width || pixel[1] >= height {
        return Err(invalid_argument!("the pixel {pixel:?} lies outside an image of {width}x{height}"));
    }
    let outcomes = device.create_image(Format::R32Uint, width, height)?;
    let mut words = vec![0; TRACE_HEADER + MAX_FRAGMENTS as usize * size_of::<Note>() / 4];
    words[..3].copy_from_slice(&[pixel[0], pixel[1], outcomes.pitch_words()]);
    let probe = Probe { image: image.clone(), trace: device.create_buffer(&words)?, outcomes };
    let draws = draws_of(commands, &probe)?;

    commands.explain(&probe)?.wait_async().await?;
    let words: Vec<u32> = probe.trace.read_async().await?;
    let (count, notes) = (words[TRACE_HEADER - 1], bytemuck::cast_slice::<u32, Note>(&words[TRACE_HEADER..]));
    within_limit("the number of fragments over the pixel", count, MAX_FRAGMENTS)?;
    let describe = |note: &Note| describe(note, *draws.get(note.draw as usize)?, device.depth_limits());
    let fragments = notes[..count as usize].iter().filter_map(describe).collect();
    Ok(Explanation { fragments, width, outcomes: probe.outcomes.read_async().await?.words().to_vec() })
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
        Err(invalid_argument!("no pass of the command buffer draws to that image"))
    }
}

fn describe(note: &Note, (draw, targets): (&Draw, &Targets), limits: DepthLimits) -> Option<Fragment> {
    let viewports = viewports(draw, targets);
    let viewport = note.entry % viewports.len() as u32;
    let format = targets.depth_format().filter(|_| targets.has_depth());
    let depth = format
        .filter(|_| note.tested != 0)
        .map(|format| depth_trace(note, draw, &viewports[viewport as usize], format, limits));
    let has_depth = !note.viewport_depth.is_nan();
    Some(Fragment {
        draw: note.draw,
        indirect_draw: if let DrawKind::Indirect { .. } = draw.kind {
            note.entry / viewports.len() as u32
        } else {
            0
        },
        instance: note.instance,
        primitive: note.primitive,
        viewport,
        sample: note.sample,
        outcome: name_by_state(Outcome::from_code(note.outcome)?, draw, targets),
        clip_z: note.clip_z,
        clip_w: note.clip_w,
        viewport_depth: has_depth.then_some(note.viewport_depth),
        biased_depth: has_depth.then_some(note.biased_depth),
        depth,
        stored_depth: format.map(|format| texel::decode_depth(format, note.stored)),
        stored_stencil: targets.has_stencil().then_some(note.stored_stencil as u8),
        undefined: undefined(note, draw, &viewports[viewport as usize], format, limits),
    })
}

/// To the kernels, some states are just other ways of culling a primitive or of clipping a sample.
fn name_by_state(outcome: Outcome, draw: &Draw, targets: &Targets) -> Outcome {
    let (state, has_clip_distances) = (&draw.state, draw.program.vertex.interface().clip_distances > 0);
    match outcome {
        _ if state.rasterizer_discard_enable => Outcome::RasterizerDiscard,
        _ if state.masks_every_sample(targets.samples) => Outcome::SampleMask,
        Outcome::ClipDistance if state.masked_samples(targets.samples) != 0 && !has_clip_distances => {
            Outcome::SampleMask
        }
        other => other,
    }
}

fn depth_trace(
    note: &Note,
    draw: &Draw,
    viewport: &Viewport,
    format: Format,
    limits: DepthLimits,
) -> DepthTrace {
    let (range, range_source) = depth_clamp_range(&draw.state, viewport, format, limits);
    let compared = texel::decode_depth(format, note.incoming);
    DepthTrace {
        before_clamp: note.unclamped_depth,
        after_clamp: note.clamped_depth,
        range,
        range_source,
        compared,
    }
}

fn undefined(
    note: &Note,
    draw: &Draw,
    viewport: &Viewport,
    format: Option<Format>,
    limits: DepthLimits,
) -> Option<&'static str> {
    let state = &draw.state;
    let Some(format) = format else {
        let biased = state.depth_bias_enable
            && note.biased_depth != note.viewport_depth
            && !note.viewport_depth.is_nan();
        return biased.then_some("depth bias has no defined unit without a depth attachment");
    };
    if note.tested != 0
        && state.depth_bounds_test_enable
        && rounding_decides_bounds(state.depth_bounds, format, note.stored)
    {
        return Some(
            "drivers differ on how a depth bound is rounded to a unorm format, and the stored depth is within \
             that rounding",
        );
    }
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
    let ([min, max], _) = depth_clamp_range(state, viewport, format, limits);
    (format.unorm_depth_bits().is_some() && !(0.0..=1.0).contains(&note.unclamped_depth.clamp(min, max)))
        .then_some("in a unorm attachment, a depth outside [0, 1] is undefined without depthClampZeroOne")
}
