//! The arguments of the draw and dispatch commands, and of `bind_shaders`.

use std::collections::BTreeMap;

use super::defaults::one;
use crate::scene::json::BareOr;

objects! {
    struct Draw {
        /// Clip-space `[x, y, z, w]` for each vertex.
        pub positions: Option<Vec<[f32; 4]>>,
        /// Indices into `positions`. 4294967295 is the primitive restart index.
        pub indices: Option<Vec<u32>>,
        /// The path of an OBJ, glTF or GLB file, drawn in its own coordinates with w = 1.
        pub mesh: Option<String>,
        /// Four rows of four, applied to the position as a column.
        pub transform: Option<[[f32; 4]; 4]>,
        /// One RGBA for the draw. White if left out.
        pub color: Option<[f32; 4]>,
        /// One RGBA for each vertex.
        pub colors: Option<Vec<[f32; 4]>>,
        /// Draws this many vertices from the bound vertex buffers, in place of `positions` or `mesh`.
        pub vertex_count: Option<u32>,
        /// Goes with `vertex_count`. 0 if left out.
        pub first_vertex: Option<u32>,
        pub instance_count: u32 = default("one::<u32>"),
        pub first_instance: u32 = default,
    }

    struct DrawIndexed {
        pub index_count: u32,
        pub first_index: u32 = default,
        pub vertex_offset: i32 = default,
        pub instance_count: u32 = default("one::<u32>"),
        pub first_instance: u32 = default,
    }

    struct DrawIndirect {
        /// A name from `buffers`.
        pub buffer: String,
        /// In bytes.
        pub offset: u64 = default,
        pub draw_count: u32 = default("one::<u32>"),
        /// In bytes. The size of one set of arguments if left out.
        pub stride: Option<u32>,
    }

    /// It needs either `group_count` or `buffer`.
    struct Dispatch {
        /// The path of a `.wgsl`, `.spv`, `.comp` or `.glsl` file, or an object that says more.
        pub shader: BareOr<String, ShaderFile>,
        /// The workgroups along x, y and z.
        pub group_count: Option<[u32; 3]>,
        /// The first workgroup. It goes with `group_count`, and is `[0, 0, 0]` if left out.
        pub base_group: Option<[u32; 3]>,
        /// A name from `buffers`, which holds the three counts.
        pub buffer: Option<String>,
        /// In bytes. It goes with `buffer`, and is 0 if left out.
        pub offset: Option<u64>,
    }

    struct BindShaders {
        /// The path of a `.wgsl`, `.spv`, `.vert` or `.glsl` file, or an object that says more.
        pub vertex: Option<BareOr<String, ShaderFile>>,
        /// The path of a `.wgsl`, `.spv`, `.frag` or `.glsl` file, or an object that says more.
        pub fragment: Option<BareOr<String, ShaderFile>>,
    }

    #[derive(Clone, Default)]
    struct ShaderFile {
        pub path: String,
        /// Needed if the file has several entry points of this stage.
        pub entry_point: Option<String>,
        /// Pipeline-overridable or specialization constants, by name or ID. A Boolean is 0 or 1.
        pub constants: BTreeMap<String, f64> = default,
        /// The location of the integer vertex output that chooses each primitive's viewport.
        pub viewport_index_location: Option<u32>,
    }
}
