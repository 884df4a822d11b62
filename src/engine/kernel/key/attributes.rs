//! What a vertex kernel knows of its inputs' formats.

use super::attachments::channel_bits;
use crate::state::{Format, VertexFormat};

/// An `AttributeFormat` in WGSL, for an input's format and the number of the buffer that it lies in.
pub(super) fn attribute_format(&(format, buffer): &(VertexFormat, u32)) -> String {
    let layout = Format::from(format).layout();
    format!("AttributeFormat({buffer}u, {}u, {})", layout.encoding as u32, channel_bits(&layout))
}
