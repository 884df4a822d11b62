//! Which images a plan writes and samples.
//!
//! Shaders sample a copy of an image, and each slice is copied only when it may have changed. Within a plan
//! that is known while planning. Whether a slice changed before the plan is known only when it is submitted,
//! so the plan lists those slices, and `run::sampled_copies` looks at them then.

use std::collections::HashMap;
use std::sync::Arc;

use crate::resource::{Image, SampledCopy, SliceId};

/// One slice of an image, and its place in a copy.
#[derive(Clone, Debug)]
pub(crate) struct CopiedSlice {
    pub slice: Image,
    pub copy: Arc<SampledCopy>,
    /// Its number among [`SampledCopy::versions`].
    pub number: usize,
    pub level: u32,
    pub layer: u32,
}

#[derive(Debug, Default)]
pub(crate) struct ImageUses {
    /// Counts the writes that have been planned.
    clock: u64,
    /// Each slice that the plan writes, and the time of its last write.
    written: HashMap<SliceId, (Image, u64)>,
    /// Views that draws may go on writing until the next barrier or the end of the pass.
    being_written: Vec<Image>,
    /// For each copy, the time at which it was last brought up to date.
    copied: HashMap<wgpu::TextureView, u64>,
    /// The slices that are sampled as earlier submissions left them.
    pub inherited: Vec<CopiedSlice>,
}

impl ImageUses {
    /// The steps so far may have written any slice of the view.
    pub fn write(&mut self, view: &Image) {
        self.clock += 1;
        self.written.extend(view.slices().map(|(_, _, slice)| (slice.slice_id(), (slice, self.clock))));
    }

    /// A draw will write the view, in steps that are yet to be added.
    pub fn write_later(&mut self, view: &Image) {
        if !self.being_written.contains(view) {
            self.being_written.push(view.clone());
        }
    }

    /// The steps of all draws so far have been added.
    pub fn finish_draws(&mut self) {
        std::mem::take(&mut self.being_written).iter().for_each(|view| self.write(view));
    }

    /// The slices that steps must now copy for `copy` to show `view`. Those that the plan has not written
    /// are added to `inherited` instead.
    pub fn sample(&mut self, view: &Image, copy: &Arc<SampledCopy>) -> Vec<CopiedSlice> {
        let copied_at = self.copied.insert(copy.view.clone(), self.clock);
        let mut stale = Vec::new();
        if copied_at == Some(self.clock) {
            return stale;
        }
        for (number, (level, layer, slice)) in view.slices().enumerate() {
            let written_at = self.written.get(&slice.slice_id()).map(|(_, time)| *time);
            let slice = CopiedSlice { slice, copy: copy.clone(), number, level, layer };
            if written_at > copied_at {
                stale.push(slice);
            } else if copied_at.is_none() {
                self.inherited.push(slice);
            }
        }
        stale
    }

    /// Each slice that the plan writes.
    pub fn written(&self) -> impl Iterator<Item = Image> {
        let unfinished = self.being_written.iter().flat_map(|view| view.slices().map(|(_, _, slice)| slice));
        self.written.values().map(|(slice, _)| slice.clone()).chain(unfinished)
    }
}
