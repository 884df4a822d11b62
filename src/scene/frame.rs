//! What recording a scene gives.

use std::collections::BTreeMap;

use crate::{Buffer, CommandBuffer, Image, QueryPool};

/// A command buffer, and where its results are once it has been submitted.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Frame {
    /// The commands. Each submission clears the attachments and draws them anew.
    pub commands: CommandBuffer,
    /// The colour attachments, resolved if they are multisampled.
    pub colors: Vec<Image>,
    /// The depth attachment, resolved if it is multisampled.
    pub depth: Option<Image>,
    /// The occlusion queries, if there are any.
    pub queries: Option<QueryPool>,
    /// The images that the scene declares, and its own attachments, by name. One that is multisampled is
    /// here as its resolve image.
    pub images: BTreeMap<String, Image>,
    /// The buffers that the scene declares, by name.
    pub buffers: BTreeMap<String, Buffer>,
}

impl Frame {
    /// A frame of commands that did not come from a scene file. It has no queries, and nothing by name.
    pub fn new(commands: CommandBuffer, colors: Vec<Image>, depth: Option<Image>) -> Self {
        Self { commands, colors, depth, queries: None, images: BTreeMap::new(), buffers: BTreeMap::new() }
    }
}
