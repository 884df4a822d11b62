//! NumPy's `.npy` format, version 1.0, for little-endian images in row order.

use std::io;

use super::values::Values;

const MAGIC: &[u8] = b"\x93NUMPY\x01\x00";
/// NumPy pads the header so that the data starts on such a boundary.
const ALIGNMENT: usize = 64;
pub(super) const MISFIT: &str = "the data does not fit the shape";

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

/// Returns the extent, the channels and the values. The caller checks that they fit each other.
pub(super) fn decode(bytes: &[u8]) -> io::Result<([u32; 2], usize, Values)> {
    let invalid = |cause: &str| io::Error::new(io::ErrorKind::InvalidData, cause);
    let (header, data) = split(bytes).ok_or_else(|| invalid("it is not a version 1.0 .npy file"))?;
    if field(header, "'fortran_order':", ',') != Some("False") {
        return Err(invalid("the array must be in C order"));
    }
    let (extent, channels) = shape(header)
        .ok_or_else(|| invalid("the array's shape must be (height, width) or (height, width, channels)"))?;
    let values = match field(header, "'descr':", ',') {
        Some("'|u1'") => Some(Values::U8(data.to_vec())),
        Some("'<u2'") => values(data, u16::from_le_bytes).map(Values::U16),
        Some("'<u4'") => values(data, u32::from_le_bytes).map(Values::U32),
        Some("'<i4'") => values(data, i32::from_le_bytes).map(Values::I32),
        Some("'<f4'") => values(data, f32::from_le_bytes).map(Values::F32),
        _ => {
            return Err(invalid(
                "the array must be of little-endian uint8, uint16, uint32, int32 or float32",
            ));
        }
    };
    Ok((extent, channels, values.ok_or_else(|| invalid(MISFIT))?))
}

fn split(bytes: &[u8]) -> Option<(&str, &[u8])> {
    let (length, rest) = bytes.strip_prefix(MAGIC)?.split_first_chunk()?;
    let (header, data) = rest.split_at_checked(u16::from_le_bytes(*length).into())?;
    Some((str::from_utf8(header).ok()?, data))
}

fn field<'a>(header: &'a str, key: &str, end: char) -> Option<&'a str> {
    Some(header.split_once(key)?.1.split_once(end)?.0.trim())
}

fn shape(header: &str) -> Option<([u32; 2], usize)> {
    let lengths = field(header, "'shape':", ')')?.strip_prefix('(')?.split(',');
    match lengths.map(|length| length.trim().parse().ok()).collect::<Option<Vec<u32>>>()?[..] {
        [height, width] => Some(([width, height], 1)),
        [height, width, channels] => Some(([width, height], channels as usize)),
        _ => None,
    }
}

fn values<T, const N: usize>(data: &[u8], convert: fn([u8; N]) -> T) -> Option<Vec<T>> {
    let (whole, rest) = data.as_chunks();
    rest.is_empty().then(|| whole.iter().copied().map(convert).collect())
}
