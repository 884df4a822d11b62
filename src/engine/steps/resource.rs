//! The memory that a step names.

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Memory {
    Scratch,
    /// Where small buffers of many draws are brought together.
    Gathered,
    /// See wgsl/schedule/dispatch_sizes.wgsl.
    DispatchSizes,
    /// Stands in where a kernel binds what a draw does not use.
    Placeholder,
    Buffer(wgpu::Buffer),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Range {
    pub memory: Memory,
    pub offset: u64,
    /// `None` reaches to the end.
    pub size: Option<u64>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Resource {
    Range(Range),
    /// The scratch textures.
    Vertices,
    Primitives,
    Shaded,
    View(wgpu::TextureView),
    /// The first elements of a binding array.
    Views(Vec<wgpu::TextureView>),
    Sampler(wgpu::Sampler),
}

impl Range {
    /// Whether it is a whole number of words of a buffer that allows copies from it.
    pub fn can_be_copied(&self) -> bool {
        let (Memory::Buffer(buffer), Some(size)) = (&self.memory, self.size) else { return false };
        buffer.usage().contains(wgpu::BufferUsages::COPY_SRC)
            && (self.offset | size).is_multiple_of(4)
            && self.offset + size <= buffer.size()
    }

    pub fn of(buffer: &wgpu::Buffer, offset: u64, size: u64) -> Self {
        Self { memory: Memory::Buffer(buffer.clone()), offset, size: Some(size) }
    }
}

impl From<Memory> for Resource {
    fn from(memory: Memory) -> Self {
        Self::Range(Range { memory, offset: 0, size: None })
    }
}

impl From<&wgpu::Buffer> for Resource {
    fn from(buffer: &wgpu::Buffer) -> Self {
        Memory::Buffer(buffer.clone()).into()
    }
}

impl From<wgpu::BufferBinding<'_>> for Resource {
    fn from(wgpu::BufferBinding { buffer, offset, size }: wgpu::BufferBinding<'_>) -> Self {
        Self::Range(Range { memory: Memory::Buffer(buffer.clone()), offset, size: size.map(u64::from) })
    }
}
