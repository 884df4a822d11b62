// Where a fragment shader's colours go.
//
// The host gives each `override` its value when it composes a kernel, and so makes it a constant.

import package::color::format::ColorFormat;

// An attachment that the shader writes.
struct ColorOutput {
    attachment: u32,
    // Which of the kernel's colour buffers it is.
    buffer: u32,
    output_word: u32,
    format: ColorFormat,
}

// The colour attachments that the fragment shader writes.
override OUTPUT_COUNT: u32;
override OUTPUTS: array<ColorOutput, OUTPUT_COUNT>;
