//! The attachments of a pass: as the user describes them, and as [`Targets`] once they have been checked.

mod info;
mod load;
mod targets;
mod views;

pub use info::RenderingInfo;
pub use load::{ClearColor, LoadOp};

pub(super) use info::check_clear_depth;
pub(crate) use targets::Targets;
pub(super) use views::split_into_views;
