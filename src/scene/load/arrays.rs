//! Packs the draws' vertices and indices into few arrays, each of which becomes a buffer.
//!
//! Small draws share their arrays and differ only in their first vertex and index, because draws with
//! equal bindings can share a dispatch.

use std::iter;
use std::ops::Range;

use bytemuck::NoUninit;

use crate::scene::error::Cause;
use crate::scene::limits;

/// Shared arrays end near this size, far below any device's limit on a buffer.
const SHARED_BYTES: usize = 16 << 20;
/// From this many indices on, a draw binds only its own vertices. The engine then knows their count,
/// and shades each once, which gains more than sharing a dispatch would.
const LARGE_DRAW: usize = 1 << 14;
const RESTART_INDEX: u32 = u32::MAX;
const VEC4_BYTES: usize = size_of::<[f32; 4]>();

/// What a draw binds: one of the arrays, or some of its bytes.
#[derive(Clone, Debug, PartialEq)]
pub(in crate::scene) struct View {
    pub array: usize,
    pub bytes: Option<Range<u64>>,
}

/// The vertex and index buffers of a draw that brings its own geometry.
#[derive(Clone, Debug, PartialEq)]
pub(in crate::scene) struct Streams {
    pub positions: View,
    /// A mesh leaves out w.
    pub has_w: bool,
    /// With its stride, which is 0 for one colour.
    pub colors: Option<(View, u32)>,
    pub indices: Option<View>,
}

/// Where a draw finds its geometry.
#[derive(Clone, Debug)]
pub(in crate::scene) struct Geometry {
    pub streams: Streams,
    /// The range to draw: of indices if there are any, and of vertices otherwise.
    pub elements: Range<u32>,
    pub vertex_offset: i32,
}

/// What the vertex shader gets at location 1.
#[derive(Clone, Copy)]
pub(super) enum Colors<'a> {
    Unused,
    One([f32; 4]),
    Each(&'a [[f32; 4]]),
}

/// Arrays that grow together, so that one vertex number serves positions and colours.
#[derive(Clone, Copy)]
struct Pool {
    positions: usize,
    colors: usize,
    indices: usize,
}

#[derive(Default)]
pub(super) struct Arrays {
    pub all: Vec<Vec<u8>>,
    /// The size of `all`.
    bytes: usize,
    /// The pools that are being filled, for draws without and with colours.
    pools: [Option<Pool>; 2],
    /// The array that holds one colour for each draw of a mesh in one colour.
    single_colors: Option<usize>,
}

impl Arrays {
    /// Adds a draw's own vertices. If `numbered_from_zero`, its vertex numbers are not shifted.
    pub fn add_inline(
        &mut self,
        positions: &[[f32; 4]],
        colors: Colors,
        indices: Option<&[u32]>,
        numbered_from_zero: bool,
    ) -> Result<Geometry, Cause> {
        let has_colors = !matches!(colors, Colors::Unused);
        let pool = self.pool(has_colors, size_of_val(positions).max(indices.map_or(0, size_of_val)));
        let position_view = self.append(pool.positions, positions)?;
        let color_view = match colors {
            Colors::Unused => None,
            Colors::One(color) => {
                Some(self.append(pool.colors, &Vec::from_iter(iter::repeat_n(color, positions.len())))?)
            }
            Colors::Each(colors) => Some(self.append(pool.colors, colors)?),
        };
        let index_view = indices.map(|indices| self.append(pool.indices, indices)).transpose()?;
        let count = indices.map_or(positions.len(), <[u32]>::len) as u32;

        // A draw that is alone binds only its own vertices, and not the whole of the shared arrays.
        // With restart off, a restart index is out of range, and must not reach a neighbour's vertices.
        let alone = numbered_from_zero
            || indices.is_some_and(|indices| indices.len() >= LARGE_DRAW || indices.contains(&RESTART_INDEX));
        let start = |view: &View, size: usize| {
            view.bytes.as_ref().map_or(0, |bytes| (bytes.start / size as u64) as u32)
        };
        let first_vertex = if alone { 0 } else { start(&position_view, VEC4_BYTES) };
        let first = index_view.as_ref().map_or(first_vertex, |view| start(view, size_of::<u32>()));
        let whole = |view: View| View { bytes: None, ..view };
        let bound = |view| if alone { view } else { whole(view) };
        let streams = Streams {
            positions: bound(position_view),
            has_w: true,
            colors: color_view.map(|view| (bound(view), VEC4_BYTES as u32)),
            indices: index_view.map(whole),
        };
        Ok(Geometry { streams, elements: first..first + count, vertex_offset: first_vertex as i32 })
    }

    /// Adds a mesh in arrays of its own, without colours.
    pub fn add_mesh(&mut self, positions: &[[f32; 3]], indices: &[u32]) -> Result<Geometry, Cause> {
        let streams = Streams {
            positions: self.add(positions)?,
            has_w: false,
            colors: None,
            indices: Some(self.add(indices)?),
        };
        Ok(Geometry { streams, elements: 0..indices.len() as u32, vertex_offset: 0 })
    }

    /// Adds the colours of one draw of a mesh.
    pub fn add_mesh_colors(&mut self, colors: Colors) -> Result<Option<(View, u32)>, Cause> {
        Ok(match colors {
            Colors::Unused => None,
            Colors::Each(colors) => Some((self.add(colors)?, VEC4_BYTES as u32)),
            Colors::One(color) => {
                let array = self.single_colors.unwrap_or_else(|| self.new_array());
                self.single_colors = Some(array);
                Some((self.append(array, &color)?, 0))
            }
        })
    }

    fn pool(&mut self, has_colors: bool, needed: usize) -> Pool {
        let used = |pool: &Pool| self.all[pool.positions].len().max(self.all[pool.indices].len());
        let current = self.pools[usize::from(has_colors)].filter(|pool| used(pool) + needed <= SHARED_BYTES);
        let pool = current.unwrap_or_else(|| Pool {
            positions: self.new_array(),
            colors: self.new_array(),
            indices: self.new_array(),
        });
        *self.pools[usize::from(has_colors)].insert(pool)
    }

    fn new_array(&mut self) -> usize {
        self.all.push(Vec::new());
        self.all.len() - 1
    }

    fn add<T: NoUninit>(&mut self, values: &[T]) -> Result<View, Cause> {
        let array = self.new_array();
        self.append(array, values)
    }

    fn append<T: NoUninit>(&mut self, array: usize, values: &[T]) -> Result<View, Cause> {
        self.bytes += size_of_val(values);
        limits::GEOMETRY_SIZE.check(self.bytes)?;
        let bytes = &mut self.all[array];
        let start = bytes.len() as u64;
        bytes.extend_from_slice(bytemuck::cast_slice(values));
        Ok(View { array, bytes: Some(start..bytes.len() as u64) })
    }
}

/// The first index that names no vertex, with its place in the list.
pub(super) fn stray_index(indices: &[u32], vertex_count: usize) -> Option<(usize, u32)> {
    indices
        .iter()
        .copied()
        .enumerate()
        .find(|&(_, index)| index as usize >= vertex_count && index != RESTART_INDEX)
}
