//! Resolves of multisampled images.

use super::rows::{Surface, words_of_aspects};
use crate::command::ImageRegion;
use crate::device::RenderPath;
use crate::engine::kernel::key::TransferKey;
use crate::engine::kernel::layout::TransferParams;
use crate::engine::steps::Steps;
use crate::error::Result;
use crate::state::ResolveMode;

impl Steps<'_> {
    /// Resolves the aspects that `to` has. `modes` are for depth and for stencil.
    pub(super) fn resolve(
        &mut self,
        from: &ImageRegion,
        to: &ImageRegion,
        modes: [ResolveMode; 2],
    ) -> Result<()> {
        let format = to.image.format();
        let (key, pixels_at_once) = if format.is_color() || modes == [ResolveMode::SampleZero; 2] {
            (TransferKey::Resolve(format), if self.shape.path == RenderPath::General { 1 } else { 4 })
        } else {
            (TransferKey::ResolveExtremes(format, modes), 1)
        };
        let params = TransferParams {
            width: to.extent[0].div_ceil(pixels_at_once),
            row_length: to.extent[0],
            written_words: words_of_aspects(&to.image),
            ..Default::default()
        };
        self.write_slices(to, |steps, index, _| {
            let [source, destination] = [from, to].map(|region| Surface::of_region(region, index));
            steps.for_each_strip(&source, &destination, |steps, source, destination| {
                steps.run_kernel(key.clone(), Some(source), destination, None, params)
            })
        })
    }
}
