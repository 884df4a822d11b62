//! Transfer commands, with their valid-usage rules: copies, blits, clears and resolves.
//!
//! They run on the device, and each takes effect in the order in which it was recorded, so none needs a barrier.

mod buffers;
mod clears;
mod images;
mod rules;

pub(super) use clears::check_clear_attachments;
