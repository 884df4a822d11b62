//! The arguments of `begin_rendering` and `clear_attachments`.

use schemars::JsonSchema;
use serde::Deserialize;

use super::resource::ImageName;
use super::state::Scissor;
use crate::ResolveMode;

/// What an attachment holds when its pass begins.
#[derive(Clone, Copy, Debug, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(in crate::scene) enum LoadOp {
    Load,
    Clear,
}

objects! {
    #[derive(Default)]
    #[serde(default)]
    struct BeginRendering {
        /// `null` leaves a location without an attachment.
        pub color_attachments: Vec<Option<ColorAttachment>>,
        /// Depth, stencil or both, as the image has them.
        pub depth_attachment: Option<DepthAttachment>,
        /// Confines the pass's clears, draws and resolves. All of the smallest attachment if left out.
        pub render_area: Option<Scissor>,
        /// The layers that a vertex shader can choose among. 1 if left out.
        pub layer_count: Option<u32>,
        /// Draws the pass once for each bit, to the layer with that number. It replaces `layer_count`.
        pub view_mask: u32,
    }

    struct ColorAttachment {
        /// A name from `images`, or the scene's own `color`, `color1` and so on.
        pub image: ImageName,
        /// Linear RGBA. The image keeps its contents if left out.
        pub clear: Option<[f64; 4]>,
    }

    struct DepthAttachment {
        /// A name from `images`, or the scene's own `depth`.
        pub image: ImageName,
        /// The image keeps its contents if left out.
        pub clear: Option<f32>,
        /// If left out, `stencil_load_op` decides.
        pub clear_stencil: Option<u8>,
        /// `load` keeps the stencil. If left out, stencil is cleared to 0 when depth is cleared, and kept when depth is kept.
        pub stencil_load_op: Option<LoadOp>,
        /// Which sample of a multisampled image is resolved. `sample_zero` if left out.
        pub resolve_mode: Option<ResolveMode>,
        /// The same for the stencil.
        pub stencil_resolve_mode: Option<ResolveMode>,
    }

    /// Clears what is given of `color`, `depth` and `stencil`. No state has any effect on it.
    #[derive(Default)]
    #[serde(default)]
    struct ClearAttachments {
        /// Linear RGBA.
        pub color: Option<[f64; 4]>,
        /// The location that `color` is for. All of them if left out.
        pub color_attachment: Option<u32>,
        pub depth: Option<f32>,
        pub stencil: Option<u8>,
        /// The render area if left out.
        pub rect: Option<Scissor>,
        pub base_array_layer: u32,
        /// The rest of the pass's layers if left out.
        pub layer_count: Option<u32>,
    }
}
