//! The number types that a golden image can hold.

/// An image's raw values, row by row from the top, with a pixel's channels side by side.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Values {
    /// 8-bit colour, or stencil.
    U8(Vec<u8>),
    /// 16-bit depth.
    U16(Vec<u16>),
    /// 24-bit depth, or colour of unsigned integers.
    U32(Vec<u32>),
    /// Colour of signed integers.
    I32(Vec<i32>),
    /// Float depth, or any other colour.
    F32(Vec<f32>),
}

impl Values {
    pub(super) fn len(&self) -> usize {
        match self {
            Self::U8(values) => values.len(),
            Self::U16(values) => values.len(),
            Self::U32(values) => values.len(),
            Self::I32(values) => values.len(),
            Self::F32(values) => values.len(),
        }
    }

    pub(super) fn type_name(&self) -> &'static str {
        match self {
            Self::U8(_) => "uint8",
            Self::U16(_) => "uint16",
            Self::U32(_) => "uint32",
            Self::I32(_) => "int32",
            Self::F32(_) => "float32",
        }
    }

    /// Equal only for values of one type that are the same bit for bit.
    pub(super) fn bits(&self, index: usize) -> u64 {
        match self {
            // Widening to f64 would turn a signalling NaN into a quiet one.
            Self::F32(values) => values[index].to_bits().into(),
            _ => self.get(index).to_bits(),
        }
    }

    /// Exact for every number, and keeps the sign of a zero.
    pub(super) fn get(&self, index: usize) -> f64 {
        match self {
            Self::U8(values) => values[index].into(),
            Self::U16(values) => values[index].into(),
            Self::U32(values) => values[index].into(),
            Self::I32(values) => values[index].into(),
            Self::F32(values) => values[index].into(),
        }
    }
}
