//! Dispatches in scene files, and the keys for multiview and compressed textures.

use super::{Folder, assert_mentions, colors, scene};

const COUNT: &str = "
    override STEP: u32 = 1;
    @group(0) @binding(0) var<storage, read_write> words: array<u32>;
    @compute @workgroup_size(1) fn main(@builtin(workgroup_id) id: vec3u) { words[id.x] += STEP; }";
const BUFFERS: &str = r#""buffers": {"words": [{"zeros": 16}], "counts": [{"uint32": [9, 2, 1, 1]}]},"#;
const BIND: &str = r#"{"bind_buffer": {"binding": 0, "buffer": "words"}}"#;

#[test]
fn a_dispatch_may_have_a_base_constants_or_counts_from_a_buffer() {
    let folder = Folder::new();
    folder.write("count.wgsl", COUNT);
    let commands = format!(
        r#"{BIND}, {{"dispatch": {{"shader": "count.wgsl", "group_count": [3, 1, 1], "base_group": [1, 0, 0]}}}},
        {{"dispatch": {{"shader": {{"path": "count.wgsl", "constants": {{"STEP": 10}}}}, "buffer": "counts", "offset": 4}}}}"#
    );
    assert_eq!(
        folder.render(scene(BUFFERS, &commands)).buffers["words"].read::<u32>().unwrap(),
        [10, 11, 1, 1]
    );
}

#[test]
fn a_dispatch_that_cannot_run_names_the_cause() {
    let folder = Folder::new();
    folder.write("count.wgsl", COUNT);
    folder.write("a.frag", "");
    for (keys, cause) in [
        (r#""shader": "count.wgsl""#, "give either `group_count`"),
        (r#""shader": "count.wgsl", "group_count": [1, 1, 1], "buffer": "counts""#, "give either"),
        (r#""shader": "a.frag", "group_count": [1, 1, 1]"#, "a compute shader must be"),
    ] {
        let refused = folder.record(scene(BUFFERS, &format!(r#"{BIND}, {{"dispatch": {{{keys}}}}}"#)));
        assert_mentions(refused.err().unwrap(), &["commands[1]", cause]);
    }
}

#[test]
fn a_compressed_image_is_given_as_blocks_and_a_view_mask_draws_to_layers() {
    // Pure red and pure blue, and the indices 0, 1, 0, 1 in the first row.
    let images = r#""images": {
        "blocks": {"format": "BC1_RGB_UNORM_BLOCK", "texels": [{"uint16": [63488, 31, 68, 0]}]},
        "eyes": {"format": "r8_unorm", "extent": [1, 1], "array_layers": 3}},"#;
    let commands = r#"{"blit_image": {"src_image": "blocks", "dst_image": "color"}},
        {"begin_rendering": {"color_attachments": [{"image": "eyes"}], "view_mask": 5}},
        {"draw": {"positions": [[-1, -1, 0, 1], [3, -1, 0, 1], [-1, 3, 0, 1]], "color": [1, 0, 0, 1]}},
        "end_rendering""#;
    let frame = Folder::new().render(scene(images, commands));
    assert_eq!(colors(&frame), [[255, 0, 0, 255], [0, 0, 255, 255]].repeat(2));
    assert_eq!(frame.images["eyes"].read_texels().unwrap(), [255, 0, 255]);
}
