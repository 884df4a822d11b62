//! The lower limits of the software drivers: a shader at one is drawn, and one past it is drawn or refused by name.

use zraster::ShaderStage::Fragment;
use zraster::{Error, Filter, Format, ImageInfo, Options, RenderPath, Sampler, Shader};

use super::canvas::spirv;
use super::errors::assert_unsupported;
use crate::common::{Target, device, draw, flat, pass_through};
use crate::textures::texture;

fn adapter_is(name: &str) -> bool {
    device().adapter_info().name.contains(name)
}

/// The reds of a row of 128 pixels. Binding 0 has a texture of ones.
fn reds(options: Options, shader: &Shader) -> Result<Vec<u32>, Error> {
    let target =
        Target::new(&device().with_options(options), [128, 1], Format::R32G32B32A32Sfloat, Format::D32Sfloat);
    let ones = texture(ImageInfo::new(Format::R32Sfloat, 2, 1).mip_levels(2), &[1f32; 3]);
    target.device.submit(&target.record(|cmd| {
        cmd.bind_shaders(&pass_through().0, Some(shader)).unwrap();
        cmd.bind_texture(0, 0, &ones).unwrap();
        cmd.bind_sampler(0, 0, Sampler::new(Filter::Linear).max_anisotropy(2.0)).unwrap();
        draw(cmd, &flat(0.5), [0.0; 4]);
    }))?;
    Ok(target.color.read()?.to_rgba32f()?.pixels().map(|pixel| pixel[0] as u32).collect())
}

fn glsl(functions: &str, body: &str) -> Shader {
    let code = format!(
        "layout(binding = 0) uniform sampler2D ones; {functions}
        void main() {{ uint x = uint(gl_FragCoord.x), red = 0u; {body} color = vec4(red); }}"
    );
    spirv(Fragment, &code, &[]).unwrap().fragment().unwrap()
}

fn repeated(count: u32, piece: impl Fn(u32) -> String) -> String {
    (0..count).map(piece).collect()
}

#[track_caller]
fn assert_refused(shader: &Shader, named: &str) {
    match reds(Options::new(), shader) {
        Err(Error::Shader(error)) => assert_unsupported::<()>(Err(error), named),
        other => panic!("expected a refusal of {named}, not {other:?}"),
    }
}

#[test]
fn branches_that_nest_64_deep_around_a_filtered_sample_are_drawn_on_every_path() {
    let innermost = "red += 1000u * uint(textureGrad(ones, gl_FragCoord.xy, vec2(x, 0), vec2(0, 1)).r + 0.5); if (x == 127u) discard;";
    let opened = repeated(63, |level| format!("if (x > {level}u) {{ red += x;"));
    let shader = glsl("", &format!("{opened} {innermost} {}", "}".repeat(63)));
    let expected = Vec::from_iter((0..127).map(|x| x * x.min(63) + 1000 * u32::from(x >= 63)).chain([0]));
    // SwiftShader has no such limit, and takes long over each kernel.
    let paths = [RenderPath::General, RenderPath::Cpu, RenderPath::Gpu];
    for &path in &paths[..if adapter_is("SwiftShader") { 1 } else { 3 }] {
        assert_eq!(reds(Options::new().render_path(path), &shader).unwrap(), expected, "{path:?}");
    }
}

#[test]
fn llvmpipe_is_never_given_branches_that_are_too_deep_for_it() {
    let each = |statement: &str| repeated(100, |k| statement.replace('K', &format!("{k}u")));
    let chain = repeated(40, |k| {
        format!(
            "uint f{}(uint x) {{ uint r = 0u; if (x < 100u) {{ if (x != 100u + {k}u) r = f{k}(x); }} return r; }}",
            k + 1
        )
    });
    let once = "for (uint round = 0u; round <= x / 200u; round++)";
    let returning = |body: String| glsl(&format!("uint f(uint x) {{ {body} return 0u; }}"), "red = f(x);");
    let shaders = [
        glsl("", &format!("{} {{}}", each("if (x == K) red = x * K; else "))),
        returning(each("if (x == K) return x * K;")),
        returning(format!("switch (x) {{ {} }}", each("case K: return x * K;"))),
        glsl("", &format!("{once} {{ {} }}", each("if (x == K) { red = x * K; continue; }"))),
        glsl("", &format!("do {{ {} }} while (false);", each("if (x == K) { red = x * K; break; }"))),
        glsl(&format!("uint f0(uint x) {{ return x * x; }} {chain}"), "red = f40(x);"),
    ];
    let expected = Vec::from_iter((0..128).map(|x| x * x * u32::from(x < 100)));
    if adapter_is("llvmpipe") {
        shaders.iter().for_each(|shader| assert_refused(shader, "on llvmpipe, nesting of branches beyond 7"));
    } else {
        assert_eq!(reds(Options::new(), &shaders[1]).unwrap(), expected);
    }
}

#[test]
fn a_chain_of_returns_is_drawn_rightly_up_to_the_length_that_its_refusal_names() {
    let chain = |count| {
        let returns = repeated(count, |k| format!("if (x == {k}u) return x * {k}u;"));
        glsl(&format!("uint f(uint x) {{ {returns} return 0u; }}"), "red = f(x);")
    };
    for path in [RenderPath::General, RenderPath::Cpu, RenderPath::Gpu] {
        let options = || Options::new().render_path(path);
        let room = match reds(options(), &chain(100)) {
            Ok(_) => 100,
            Err(error) => error.to_string().split_once("beyond ").unwrap().1[..2].parse().unwrap(),
        };
        // Released versions drew a table of 8x8 that is written in this way.
        assert!(room >= 70, "{path:?}: {room}");
        let expected = Vec::from_iter((0..128).map(|x| x * x * u32::from(x < room)));
        assert_eq!(reds(options(), &chain(room)).unwrap(), expected, "{path:?}");
    }
}

#[test]
fn cases_and_jumps_out_of_a_loop_do_not_count_as_nesting() {
    let each = |statement: &str| repeated(100, |k| statement.replace('K', &format!("{k}u")));
    let looped = format!(
        "for (uint round = 0u; round <= x / 200u; round++) {{ {} }}",
        each("if (x == K) return x * K;")
    );
    let jumps = glsl(&format!("uint f(uint x) {{ {looped} return 0u; }}"), "red = f(x);");
    let cases = glsl("", &format!("switch (x) {{ {} }}", each("case K: red = x * K; break;")));
    let expected = Vec::from_iter((0..128).map(|x| x * x * u32::from(x < 100)));
    assert_eq!(reds(Options::new(), &jumps).unwrap(), expected);
    if adapter_is("llvmpipe") && device().adapter_info().backend == wgpu::Backend::Gl {
        assert_refused(&cases, "nesting of branches");
    } else {
        assert_eq!(reds(Options::new(), &cases).unwrap(), expected);
    }
}

#[test]
fn any_number_of_discards_is_drawn_and_the_last_still_keeps_a_pixel_from_an_endless_loop() {
    let discards = repeated(110, |k| format!("if (x * x == {k}u * {k}u) discard; red += x % {}u;", k + 2));
    let shader = glsl("", &format!("{discards} for (uint round = 0u; round < x; round += x / 110u) red++;"));
    let expected = (0..128).map(|x| if x < 110 { 0 } else { x + (2..112).map(|k| x % k).sum::<u32>() });
    assert_eq!(reds(Options::new(), &shader).unwrap(), Vec::from_iter(expected));
}
