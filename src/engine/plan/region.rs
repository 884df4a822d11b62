//! Regions: the parts of a target that are drawn at one time. See wgsl/schedule/region.wgsl.
//!
//! Each region bins the whole batch again, and costs several dispatches. So a batch gets the fewest regions
//! that its own runs leave room for, and none for rows that its draws cannot reach.

use std::ops::Range;

use crate::command::Targets;
use crate::limits::IMAGE_DIMENSION;

/// A region starts at a multiple of this, so that blocks and quads lie where they do in the target.
pub(super) const ROW_ALIGNMENT: u32 = 8;

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Region {
    pub layers: Range<u32>,
    pub first_row: u32,
    /// Of all its layers together, with the padding between them.
    pub rows: u32,
    /// From one layer to the next. For a single layer, it is so many that all others fall outside.
    pub layer_rows: u32,
}

/// What the regions of a batch are cut from.
pub(super) struct Reach {
    pub layers: u32,
    pub rows: Range<u32>,
    /// The rows from one layer to the next, if layers can share a region. All attachments must agree on it.
    pub layer_rows: Option<u32>,
}

impl Reach {
    /// Regions of at most `most_rows`. None straddles two buffers of an attachment.
    pub fn cut(&self, most_rows: u32, band_rows: u32, targets: &Targets) -> Vec<Region> {
        let Some(layer_rows) = self.layer_rows.filter(|rows| 2 * rows <= most_rows && !self.rows.is_empty())
        else {
            let of_layer = |layer: u32| {
                cut_rows(self.rows.clone(), most_rows, band_rows).map(move |rows| Region {
                    layers: layer..layer + 1,
                    first_row: rows.start,
                    rows: rows.len() as u32,
                    layer_rows: IMAGE_DIMENSION,
                })
            };
            return (0..self.layers).flat_map(of_layer).collect();
        };
        let from = |first: u32| {
            (first < self.layers).then(|| {
                let in_buffers =
                    targets.attachments().map(|(image, _)| image.slice(first).layers_in_buffer());
                let count = in_buffers.fold((most_rows / layer_rows).min(self.layers - first), u32::min);
                let rows = (count - 1) * layer_rows + self.rows.end;
                Region { layers: first..first + count, first_row: 0, rows, layer_rows }
            })
        };
        std::iter::successors(from(0), |previous| from(previous.layers.end)).collect()
    }
}

/// Cuts `rows` into pieces of `most` rows or fewer, none of which straddles two bands of an image.
fn cut_rows(rows: Range<u32>, most: u32, band_rows: u32) -> impl Iterator<Item = Range<u32>> {
    let from = move |start: u32| {
        let end = rows.end.min(start + most).min((start + 1).next_multiple_of(band_rows));
        (start < end).then_some(start..end)
    };
    std::iter::successors(from(rows.start), move |previous| from(previous.end))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn regions_cover_the_rows_and_end_where_a_band_does() {
        assert_eq!(Vec::from_iter(cut_rows(8..700, 200, 512)), [8..208, 208..408, 408..512, 512..700]);
        assert_eq!(cut_rows(16..16, 200, 512).count(), 0);
    }
}
