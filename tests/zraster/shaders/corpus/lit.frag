#version 450
layout(constant_id = 0) const float EXPOSURE = 1.0;
const vec2 CENTRE = vec2(0.5);
struct Light { vec4 position; vec4 color; mat4 shadow; };
layout(set = 0, binding = 1) uniform Lights { Light lights[4]; int count; };
layout(set = 0, binding = 2, std430) buffer Statistics { uint shaded; float brightest[]; };
layout(set = 2, binding = 0) uniform sampler2D albedo;
layout(set = 2, binding = 1) uniform sampler2DShadow shadow_map;
layout(set = 2, binding = 2) uniform samplerCube sky;
layout(set = 2, binding = 3) uniform texture2DArray decals;
layout(set = 2, binding = 4) uniform sampler trilinear;

layout(location = 0) in Surface { vec3 normal; vec2 uv; } surface;
layout(location = 2) flat in int instance;
layout(location = 0) out vec4 color;

float visibility(sampler2DShadow map, vec4 at) {
    vec2 texel = 1.0 / vec2(textureSize(map, 0));
    float sum = textureProj(map, at);
    for (int i = -1; i <= 1; i += 2) {
        sum += texture(map, vec3(at.xy / at.w + texel * float(i), at.z / at.w));
    }
    return sum / 3.0;
}

void add_light(Light light, inout vec3 sum) {
    float facing = max(dot(surface.normal, light.position.xyz), 0.0);
    sum += light.color.rgb * facing * visibility(shadow_map, light.shadow * gl_FragCoord);
}

void main() {
    vec4 albedo = texture(albedo, surface.uv, 0.5);
    if (albedo.a < fwidth(surface.uv.x) || !gl_FrontFacing) {
        discard;
    }
    vec3 sum = texture(sky, reflect(surface.normal, vec3(0.0, 1.0, 0.0))).rgb + texture(sky, vec3(1.0)).rgb;
    for (int i = 0; i < count; i++) {
        add_light(lights[i], sum);
    }
    switch (instance) {
        case 0: sum *= 0.5;
        case 1: sum += texture(sampler2DArray(decals, trilinear), vec3(surface.uv, 1.0)).rgb; break;
        default: break;
    }
    brightest[gl_PrimitiveID] = mod(sum.g, 2.0);
    color = vec4(albedo.rgb * sum * vec3(EXPOSURE * 2.0), 1.0) + vec4(CENTRE, EXPOSURE, 0.0);
    gl_FragDepth = gl_FragCoord.z;
}
