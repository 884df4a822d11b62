// Runs the fragment shader on one fragment, with nothing loaded beforehand but the primitive.

import package::config::shader::DERIVATIVES;
import package::depth::fragment_tests::Fragment;
import package::general::coverage::{Covering, quad_coverage};
import package::memory::primitive::INFO_ENTRY;
import package::schedule::bindings::BINDINGS_FRAGMENT_BLOCKS;
import package::shading::fragment_shader::{Shaded, shade_fragment};
import package::shading::interpolants::{PrimitiveInputs, fragment_barycentrics};
import package::shading::own_quad::begin_quad_around;
import package::shading::shader_hooks::load_shader_constants;

fn shade_covering(covering: Covering, primitive: PrimitiveInputs, fragment: Fragment) -> Shaded {
    load_shader_constants(covering.shape.w & INFO_ENTRY, BINDINGS_FRAGMENT_BLOCKS);
    @if(DERIVATIVES) {
        begin_quad_around(primitive, fragment, quad_coverage(covering, fragment.pixel));
    }
    return shade_fragment(primitive, fragment, fragment_barycentrics(primitive.interpolants, fragment));
}
