//! All that the engine keeps for a device.

use std::collections::HashMap;
use std::sync::{Mutex, RwLock};

use super::bind_groups::Holders;
use crate::device::Device;
use crate::engine::plan::Ledger;
use crate::engine::steps::{Contents, Steps, Store};

/// One handle of a device, whose options apply, with what all its handles share.
#[derive(Clone, Copy)]
pub(in crate::engine) struct Engine<'a> {
    pub device: &'a Device,
    pub store: &'a Store,
    pub(super) state: &'a State,
}

/// What running plans leaves behind for the next one.
#[derive(Default)]
pub(super) struct State {
    pub ledger: Mutex<Ledger>,
    pub holders: Mutex<Holders>,
    pub gathered: Mutex<Gathered>,
    /// Whether scratch memory has gone into an encoder of the caller's, which may be submitted at any time.
    ///
    /// A plan with rounds needs that memory to itself from one submission to the next. So it holds this lock for
    /// writing, and every other plan holds it for reading.
    pub is_lent: RwLock<bool>,
    /// The pipeline of depth_to_attachment.wgsl, for each depth format.
    pub depth_copies: Mutex<HashMap<wgpu::TextureFormat, (wgpu::RenderPipeline, wgpu::BindGroupLayout)>>,
}

/// What a device knows of its gathered buffer. It is locked from the time that a plan with copies is recorded
/// until that is in the queue, so that it follows the queue's order.
#[derive(Default)]
pub(super) struct Gathered {
    pub held: Option<(wgpu::Buffer, Contents)>,
    /// Set once copies have gone into an encoder of the caller's, which may be submitted at any time.
    pub untracked: bool,
}

impl<'a> Engine<'a> {
    pub fn of(device: &'a Device) -> Self {
        let (store, state) = device.engine::<(Store, State)>();
        Self { device, store, state }
    }

    pub fn steps(self) -> Steps<'a> {
        Steps::new(self.device, self.store)
    }
}
