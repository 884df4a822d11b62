//! Just enough of WGSL's syntax to find where a statement or a declaration ends. naga checks the rest.

/// A word, or one mark.
#[derive(Clone, Copy)]
pub(super) struct Token {
    pub text: &'static str,
    pub line: u32,
    /// Without a space, it may be the second half of an operator or of a number.
    pub follows_space: bool,
}

pub(super) fn is_in_word(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_'
}

pub(super) fn tokens(text: &'static str) -> Vec<Token> {
    let mut tokens = Vec::new();
    for (line, whole) in (1..).zip(text.lines()) {
        for mut rest in whole.split("//").take(1).flat_map(str::split_whitespace) {
            let mut follows_space = true;
            while let Some(first) = rest.chars().next() {
                let end = rest.find(|letter| !is_in_word(letter)).unwrap_or(rest.len()).max(first.len_utf8());
                tokens.push(Token { text: &rest[..end], line, follows_space });
                (rest, follows_space) = (&rest[end..], false);
            }
        }
    }
    tokens
}

/// The text of the first few tokens, with empty ones past the end.
pub(super) fn first<const COUNT: usize>(tokens: &[Token]) -> [&'static str; COUNT] {
    std::array::from_fn(|index| tokens.get(index).map_or("", |token| token.text))
}

pub(super) fn joined(tokens: &[Token]) -> String {
    tokens.iter().map(|token| token.text).collect()
}

/// The index of the first of `marks` that no brackets enclose, or else the length.
pub(super) fn find_outermost(tokens: &[Token], marks: &[&str]) -> usize {
    let mut depth = 0;
    let is_wanted = |token: &Token| {
        depth -= i32::from(matches!(token.text, ")" | "]" | "}"));
        let is_outermost = depth == 0;
        depth += i32::from(matches!(token.text, "(" | "[" | "{"));
        is_outermost && marks.contains(&token.text)
    };
    tokens.iter().position(is_wanted).unwrap_or(tokens.len())
}

/// What comes before the first `open` bracket, what that encloses, and what follows it.
pub(super) fn split_at_brackets<'a>(
    tokens: &'a [Token],
    [open, close]: [&str; 2],
) -> Option<[&'a [Token]; 3]> {
    let (start, end) = (find_outermost(tokens, &[open]), find_outermost(tokens, &[close]));
    Some([&tokens[..start], tokens.get(start + 1..end)?, tokens.get(end + 1..)?])
}

/// The statements of a block or the declarations of a file, each with its attributes.
pub(super) fn statements(mut tokens: &[Token]) -> impl Iterator<Item = &[Token]> {
    std::iter::from_fn(move || {
        // The braces of an import hold a list of names.
        let ends: &[&str] = if tokens.first()?.text == "import" { &[";"] } else { &[";", "}"] };
        let mut end = find_outermost(tokens, ends) + 1;
        while tokens.get(end).is_some_and(|token| token.text == "else") {
            end += find_outermost(&tokens[end..], ends) + 1;
        }
        let statement;
        (statement, tokens) = tokens.split_at(end.min(tokens.len()));
        Some(statement)
    })
}
