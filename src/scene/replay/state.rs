//! Helps with the arguments of the `set_…` commands.

use crate::limits::COLOR_ATTACHMENTS;
use crate::scene::error::{Cause, invalid};
use crate::scene::format::state::StencilValue;
use crate::scene::json::BareOr;
use crate::{ColorComponents, Format, StencilFace};

/// The state that decides whether a draw needs the built-in fragment shader, which only gives a colour.
#[derive(Default)]
pub(super) struct ColorUse {
    pub is_masked: [bool; COLOR_ATTACHMENTS],
    pub rasterizer_discard: bool,
    pub alpha_to_coverage: bool,
}

impl ColorUse {
    pub fn has_effect(&self, attachments: &[Option<Format>]) -> bool {
        let is_stored =
            attachments.iter().zip(self.is_masked).any(|(color, masked)| color.is_some() && !masked);
        !self.rasterizer_discard && (is_stored || self.alpha_to_coverage)
    }
}

/// Sets a state of one colour attachment or, given `None`, of all that a pass can have.
pub(super) fn for_attachments(
    attachment: Option<u32>,
    set: impl FnMut(u32) -> crate::Result<()>,
) -> crate::Result<()> {
    attachment.map_or(0..=COLOR_ATTACHMENTS as u32 - 1, |index| index..=index).try_for_each(set)
}

pub(super) fn faces(value: &BareOr<u32, StencilValue>) -> StencilFace {
    match value {
        BareOr::Bare(_) => StencilFace::FrontAndBack,
        BareOr::Object(value) => value.face_mask,
    }
}

pub(super) fn number(value: &BareOr<u32, StencilValue>) -> u32 {
    let (BareOr::Bare(value) | BareOr::Object(StencilValue { value, .. })) = value;
    *value
}

pub(super) fn components(letters: &str) -> Result<ColorComponents, Cause> {
    let component = |letter: char| match ColorComponents::from_name(&letter.to_uppercase().to_string()) {
        Some(component) => Ok(component),
        None => invalid!("`{letter}` is not a channel; a write mask is made of r, g, b and a"),
    };
    letters.chars().map(component).collect()
}
