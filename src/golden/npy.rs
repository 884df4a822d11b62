//! NumPy's `.npy` format, version 1.0, for little-endian images in row order.

use std::io::{self, Read};

use super::values::Values;

const MAGIC: &[u8] = b"\x93NUMPY\x01\x00";
/// NumPy pads the header so that the data starts on such a boundary.
const ALIGNMENT: usize = 64;

pub(super) fn encode([width, height]: [u32; 2], channels: usize, values: &Values) -> Vec<u8> {
    let shape = match channels {
        1 => format!("({height}, {width})"),
        channels => format!("({height}, {width}, {channels})"),
    };
    let (descr, data): (_, Vec<u8>) = match values {
        Values::U8(values) => ("|u1", values.clone()),
        Values::U16(values) => ("<u2", values.iter().flat_map(|value| value.to_le_bytes()).collect()),
        Values::U32(values) => ("<u4", values.iter().flat_map(|value| value.to_le_bytes()).collect()),
        Values::I32(values) => ("<i4", values.iter().flat_map(|value| value.to_le_bytes()).collect()),
        Values::F32(values) => ("<f4", values.iter().flat_map(|value| value.to_le_bytes()).collect()),
    };
    let header = format!("{{'descr': '{descr}', 'fortran_order': False, 'shape': {shape}, }}");
    let start = MAGIC.len() + size_of::<u16>();
    let length = (start + header.len() + 1).next_multiple_of(ALIGNMENT) - start;
    let header = format!("{header:0$}\n", length - 1);
    [MAGIC, &(length as u16).to_le_bytes(), header.as_bytes(), &data].concat()
}

/// What a file says about the array that follows.
pub(super) struct Header {
    pub extent: [u32; 2],
    /// 1 or 4.
    pub channels: usize,
    descr: String,
}

impl Header {
    pub fn read(file: &mut impl Read) -> io::Result<Self> {
        let header = header_text(file).ok_or_else(|| invalid("it is not a version 1.0 .npy file"))?;
        if field(&header, "'fortran_order':", ',') != Some("False") {
            return Err(invalid("the array must be in C order"));
        }
        let (extent, channels) = shape(&header)
            .ok_or_else(|| invalid("the array's shape must be (height, width) or (height, width, 4)"))?;
        Ok(Self { extent, channels, descr: field(&header, "'descr':", ',').unwrap_or_default().to_owned() })
    }

    /// Reads the rest of the file, if its `length` in bytes is what the shape needs.
    pub fn read_values(&self, file: impl Read, length: u64) -> io::Result<Values> {
        match &*self.descr {
            "'|u1'" => self.values(file, length, u8::from_le_bytes).map(Values::U8),
            "'<u2'" => self.values(file, length, u16::from_le_bytes).map(Values::U16),
            "'<u4'" => self.values(file, length, u32::from_le_bytes).map(Values::U32),
            "'<i4'" => self.values(file, length, i32::from_le_bytes).map(Values::I32),
            "'<f4'" => self.values(file, length, f32::from_le_bytes).map(Values::F32),
            _ => Err(invalid("the array must be of little-endian uint8, uint16, uint32, int32 or float32")),
        }
    }

    fn values<T, const N: usize>(
        &self,
        mut file: impl Read,
        length: u64,
        convert: fn([u8; N]) -> T,
    ) -> io::Result<Vec<T>> {
        let [width, height] = self.extent.map(u128::from);
        if width * height * (self.channels * N) as u128 != length.into() {
            return Err(invalid("the data does not fit the shape"));
        }
        let mut data = vec![0; length as usize];
        file.read_exact(&mut data)?;
        Ok(data.as_chunks().0.iter().copied().map(convert).collect())
    }
}

fn invalid(cause: &str) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, cause)
}

fn header_text(file: &mut impl Read) -> Option<String> {
    let mut start = [0; MAGIC.len() + size_of::<u16>()];
    file.read_exact(&mut start).ok()?;
    let mut text = vec![0; u16::from_le_bytes(*start.strip_prefix(MAGIC)?.first_chunk()?).into()];
    file.read_exact(&mut text).ok()?;
    String::from_utf8(text).ok()
}

fn field<'a>(header: &'a str, key: &str, end: char) -> Option<&'a str> {
    Some(header.split_once(key)?.1.split_once(end)?.0.trim())
}

fn shape(header: &str) -> Option<([u32; 2], usize)> {
    let lengths = field(header, "'shape':", ')')?.strip_prefix('(')?.split(',');
    match lengths.map(|length| length.trim().parse().ok()).collect::<Option<Vec<u32>>>()?[..] {
        [height, width] => Some(([width, height], 1)),
        [height, width, channels @ (1 | 4)] => Some(([width, height], channels as usize)),
        _ => None,
    }
}
