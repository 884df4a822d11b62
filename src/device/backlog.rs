//! Keeps the host from running so far ahead of the device that memory runs out.
//!
//! wgpu holds an upload's bytes, and the resource that they are for, until a later submission is done. It holds a
//! submission's bind groups as long. So uploads are sent on once they add up, and a submission first waits for as
//! many earlier ones as it takes to make room.

use std::collections::VecDeque;

use super::Device;
use crate::error::{Error, Result};
use crate::lock::lock;

/// The bytes of uploads and of new resources that may wait for a submission.
const MOST_UNSENT: u64 = 32 << 20;
/// What submissions may hold when another is made.
const MOST_SENT: u64 = 256 << 20;
/// What an upload counts for beside its bytes.
const UPLOAD_COST: u64 = 2 << 10;
/// What a dispatch counts for. This allows 8,192 in flight, whose bind groups are a memory mapping each on lavapipe.
const DISPATCH_COST: u64 = 32 << 10;

#[derive(Default)]
pub(super) struct Backlog {
    /// Since the last submission. Uploads may keep the new resources alive after their owners have dropped them.
    uploaded: u64,
    created: u64,
    /// Oldest first, each with what it holds. Some may be done.
    sent: VecDeque<(wgpu::SubmissionIndex, u64)>,
    sent_in_all: u64,
}

impl Backlog {
    /// Forgets the oldest submissions until the rest are within the limit, and returns the last of those.
    fn make_room(&mut self) -> Option<wgpu::SubmissionIndex> {
        let mut last = None;
        while self.sent_in_all > MOST_SENT {
            let (submission, cost) = self.sent.pop_front()?;
            self.sent_in_all -= cost;
            last = Some(submission);
        }
        last
    }
}

impl Device {
    pub(crate) fn note_created(&self, bytes: u64) {
        lock(&self.shared.backlog).created += bytes;
    }

    /// Follows each write to wgpu's queue.
    pub(crate) fn note_upload(&self, bytes: usize) -> Result<()> {
        let mut backlog = lock(&self.shared.backlog);
        backlog.uploaded += bytes as u64 + UPLOAD_COST;
        let is_due = backlog.uploaded + backlog.created > MOST_UNSENT;
        drop(backlog);
        if is_due { self.submit_wgpu(None, 0).map(drop) } else { Ok(()) }
    }

    /// Submits the uploads so far, and then `commands`, which hold so many `dispatches`.
    pub(crate) fn submit_wgpu(
        &self,
        commands: Option<wgpu::CommandBuffer>,
        dispatches: usize,
    ) -> Result<wgpu::SubmissionIndex> {
        self.scoped(|| {
            let in_the_way = lock(&self.shared.backlog).make_room();
            if in_the_way.is_some() {
                let until_done = wgpu::PollType::Wait { submission_index: in_the_way, timeout: None };
                self.wgpu_device().poll(until_done).map_err(|_| Error::DeviceLost)?;
            }
            let submission = self.wgpu_queue().submit(commands).ok_or(Error::DeviceLost)?;
            let mut backlog = lock(&self.shared.backlog);
            let cost = std::mem::take(&mut backlog.uploaded) + (1 + dispatches as u64) * DISPATCH_COST;
            backlog.created = 0;
            backlog.sent_in_all += cost;
            backlog.sent.push_back((submission.clone(), cost));
            Ok(submission)
        })
    }
}
