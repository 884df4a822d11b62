//! Spells hexadecimal floats in decimal. wesl 0.4 drops or misreads them without a word, and the kernels
//! need them for exact powers of two.

/// The same text and lines, with each literal such as `0x1.8p23f` in a decimal form of the same value.
pub(super) fn spell_out(text: &str) -> String {
    let mut pieces = text.split("0x");
    let mut spelled = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        spelled += &match read(piece) {
            Some((value, rest)) => format!("{value:e}{rest}"),
            None => format!("0x{piece}"),
        };
    }
    spelled
}

/// The float that `text` begins with, after its `0x`, and the text from its suffix on.
fn read(text: &str) -> Option<(f64, &str)> {
    let (digits, rest) = text.split_at(text.find(|c: char| !c.is_ascii_hexdigit() && c != '.')?);
    let rest = rest.strip_prefix('p')?;
    let end = 1 + rest.get(1..)?.find(|c: char| !c.is_ascii_digit())?;
    let fraction_bits = 4 * digits.split_once('.').map_or(0, |(_, fraction)| fraction.len() as i32);
    let mantissa = u64::from_str_radix(&digits.replace('.', ""), 16).ok()?;
    Some((libm::ldexp(mantissa as f64, rest[..end].parse::<i32>().ok()? - fraction_bits), &rest[end..]))
}
