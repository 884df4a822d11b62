//! The steps of a plan: dispatches and copies, in order.
//!
//! A step names scratch memory without holding it. So a plan can be kept, and each submission of it uses the
//! scratch memory that the device has then.

mod builder;
mod copy;
mod gathered;
mod image_uses;
mod resource;
mod scratch;
mod stage;
mod step;
mod store;

pub(crate) use builder::{Bound, Groups, KeptGroups, Plan, Steps};
pub(crate) use copy::*;
pub(crate) use gathered::{Contents, Source, SourceId};
pub(crate) use image_uses::*;
pub(crate) use resource::{Memory, Range, Resource};
pub(crate) use scratch::{ROW_BYTES, Scratch, ScratchSizes, allocate_dispatch_sizes};
pub use stage::Stage;
pub(crate) use step::{Call, Repeat, Step, Workgroups};
pub(crate) use store::Store;
