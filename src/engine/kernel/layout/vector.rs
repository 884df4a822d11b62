//! WGSL's vectors of `u32`, which are aligned more strictly than its arrays.

macro_rules! vector {
    ($name:ident, $length:literal) => {
        #[derive(Clone, Copy, Debug, Default, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]
        #[repr(transparent)]
        pub(crate) struct $name(pub [u32; $length]);

        impl AsRef<[u32; $length]> for $name {
            fn as_ref(&self) -> &[u32; $length] {
                &self.0
            }
        }

        impl AsMut<[u32; $length]> for $name {
            fn as_mut(&mut self) -> &mut [u32; $length] {
                &mut self.0
            }
        }

        impl From<[u32; $length]> for $name {
            fn from(components: [u32; $length]) -> Self {
                Self(components)
            }
        }

        encase::impl_vector!($length, $name, u32; using AsRef AsMut From);
    };
}

vector!(UVec2, 2);
vector!(UVec4, 4);
