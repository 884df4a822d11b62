//! Parsers for the numbers in arguments.

use std::str::FromStr;

/// Parses an argument such as `3,4` or `640x480`.
pub fn pair<T: FromStr>(text: &str) -> Result<[T; 2], &'static str> {
    let parse =
        |(first, second): (&str, &str)| Some([first.trim().parse().ok()?, second.trim().parse().ok()?]);
    text.split_once([',', 'x', 'X']).and_then(parse).ok_or("expected two numbers, such as 3,4")
}

/// Parses a finite number that is not negative.
pub fn amount(text: &str) -> Result<f32, &'static str> {
    text.parse()
        .ok()
        .filter(|amount| (0.0..f32::INFINITY).contains(amount))
        .ok_or("expected a number from 0 up")
}
