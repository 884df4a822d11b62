// Runs each argument as a script on a device of its own, and prints the driver's errors and then one line: the
// depths of an 8x1 attachment that was cleared to 0.5, or the call that failed. Every draw is the ramp.
//
// A script's steps are separated by spaces, and the parts of a step by commas. Values follow `=`, with `:` between.
//   without,FEATURE,...    first, if at all: leaves out features, `version13`, or the `range_limit` of [0, 1]
//   bind,PART,...          binds a new pipeline: a state's name makes it dynamic, and NAME=VALUES is static
//   NAME=VALUES            calls that state's setter
//   early                  calls a setter before the buffer begins
//   draw, pass, split      `pass` begins the pass again, and `split` also makes the host act in between
//   ( ... )                a secondary buffer
//   clears                 clears the depth in four ways, with values whose unused bytes cannot be read

#include <stddef.h>
#include <sys/mman.h>
#include <unistd.h>

#include "harness.h"

#define TYPE(name) VK_STRUCTURE_TYPE_##name
#define IS(text) (!strcmp(word.name, text))
#define CALL(name, ...) ((PFN_##name)vkGetDeviceProcAddr(gpu.device, #name))(commands, __VA_ARGS__)
// VK_EXT_depth_clamp_control is newer than some distributions' headers.
enum { CLAMP_CONTROL = 1000582000 };
typedef void (*SetRange)(VkCommandBuffer, int, const float *);

typedef struct {
    char name[64];
    int count;
    float v[3];
} Word;

static Gpu gpu;
static const VkRect2D whole = {{0, 0}, {8, 1}};
#define COLOR_FORMAT VK_FORMAT_R8G8B8A8_UNORM
static const VkPipelineRenderingCreateInfo formats = {TYPE(PIPELINE_RENDERING_CREATE_INFO), NULL, 0, 2,
    (VkFormat[]){COLOR_FORMAT, VK_FORMAT_UNDEFINED}, VK_FORMAT_D32_SFLOAT};

static Word next_word(char **rest) {
    Word word = {0};
    word.count = sscanf(strsep(rest, ","), "%63[^=]=%f:%f:%f", word.name, word.v, word.v + 1, word.v + 2) - 1;
    return word;
}

static void open_device(const char *step) {
    char list[256], name[64];
    snprintf(list, sizeof(list), "%s,", step);
#define ON(feature) (sprintf(name, ",%s,", feature), !strstr(list, name))
    VkApplicationInfo application = {TYPE(APPLICATION_INFO),
                                     .apiVersion = ON("version13") ? VK_API_VERSION_1_3 : VK_API_VERSION_1_2};
    CHECK(vkCreateInstance(&(VkInstanceCreateInfo){TYPE(INSTANCE_CREATE_INFO), .pApplicationInfo = &application},
                           NULL, &gpu.instance));
    CHECK(vkEnumeratePhysicalDevices(gpu.instance, &(uint32_t){1}, &gpu.physical));
    struct { VkStructureType type; void *next; VkBool32 on[3]; } chain[] = {
        {CLAMP_CONTROL, NULL, {ON("range")}},
        {TYPE(PHYSICAL_DEVICE_DEPTH_CLIP_CONTROL_FEATURES_EXT), NULL, {ON("negative")}},
        {TYPE(PHYSICAL_DEVICE_DEPTH_CLIP_ENABLE_FEATURES_EXT), NULL, {ON("clip")}},
        {TYPE(PHYSICAL_DEVICE_EXTENDED_DYNAMIC_STATE_FEATURES_EXT), NULL, {ON("dynamic1")}},
        {TYPE(PHYSICAL_DEVICE_EXTENDED_DYNAMIC_STATE_2_FEATURES_EXT), NULL, {1, 1}},
        {TYPE(PHYSICAL_DEVICE_VERTEX_INPUT_DYNAMIC_STATE_FEATURES_EXT), NULL, {1}},
        {TYPE(PHYSICAL_DEVICE_DYNAMIC_RENDERING_FEATURES), NULL, {1}}};
    for (size_t index = 1; index < COUNT(chain); index++) chain[index].next = &chain[index - 1];
    VkPhysicalDeviceExtendedDynamicState3FeaturesEXT third = {TYPE(PHYSICAL_DEVICE_EXTENDED_DYNAMIC_STATE_3_FEATURES_EXT)};
    vkGetPhysicalDeviceFeatures2(gpu.physical, &(VkPhysicalDeviceFeatures2){TYPE(PHYSICAL_DEVICE_FEATURES_2), &third});
    third.pNext = &chain[COUNT(chain) - 1];
    third.extendedDynamicState3DepthClampEnable = third.extendedDynamicState3DepthClipEnable =
        third.extendedDynamicState3DepthClipNegativeOneToOne = ON("dynamic3");
    VkPhysicalDeviceFeatures core = {.logicOp = 1, .multiViewport = 1, .fillModeNonSolid = 1, .independentBlend = 1};
    core.depthClamp = ON("clamp");
    core.depthBounds = ON("bounds");
    core.depthBiasClamp = ON("bias_clamp");
    const char *extensions[] = {"VK_EXT_depth_clamp_control", "VK_EXT_depth_clip_control", "VK_EXT_depth_clip_enable",
        "VK_EXT_extended_dynamic_state", "VK_EXT_extended_dynamic_state2", "VK_EXT_extended_dynamic_state3",
        "VK_EXT_vertex_input_dynamic_state", "VK_EXT_provoking_vertex", "VK_KHR_dynamic_rendering",
        "VK_EXT_depth_range_unrestricted"};
    VkDeviceQueueCreateInfo queue = {TYPE(DEVICE_QUEUE_CREATE_INFO), .queueCount = 1, .pQueuePriorities = &(float){1}};
    VkDeviceCreateInfo device = {TYPE(DEVICE_CREATE_INFO), &third, 0, 1, &queue, 0, NULL,
                                 COUNT(extensions) - ON("range_limit"), extensions, &core};
    CHECK(vkCreateDevice(gpu.physical, &device, NULL, &gpu.device));
    vkGetDeviceQueue(gpu.device, 0, 0, &gpu.queue);
    CHECK(vkCreateCommandPool(gpu.device, &(VkCommandPoolCreateInfo){TYPE(COMMAND_POOL_CREATE_INFO)}, NULL, &gpu.pool));
    VkMemoryAllocateInfo memory = {TYPE(MEMORY_ALLOCATE_INFO), .allocationSize = 65536};
    CHECK(vkAllocateMemory(gpu.device, &memory, NULL, &gpu.memory));
    CHECK(vkMapMemory(gpu.device, gpu.memory, 0, VK_WHOLE_SIZE, 0, &gpu.bytes));
}

static VkDynamicState dynamic_state(Word word) {
#define STATE(text, name) if (IS(text)) return VK_DYNAMIC_STATE_##name;
    STATE("viewport", VIEWPORT) STATE("viewports", VIEWPORT_WITH_COUNT) STATE("scissor", SCISSOR)
    STATE("scissors", SCISSOR_WITH_COUNT) STATE("input", VERTEX_INPUT_EXT) STATE("stride", VERTEX_INPUT_BINDING_STRIDE)
    STATE("topology", PRIMITIVE_TOPOLOGY) STATE("restart", PRIMITIVE_RESTART_ENABLE)
    STATE("provoking", PROVOKING_VERTEX_MODE_EXT) STATE("discard", RASTERIZER_DISCARD_ENABLE)
    STATE("polygon", POLYGON_MODE_EXT) STATE("cull", CULL_MODE) STATE("front", FRONT_FACE) STATE("width", LINE_WIDTH)
    STATE("clamp", DEPTH_CLAMP_ENABLE_EXT) STATE("clip", DEPTH_CLIP_ENABLE_EXT)
    STATE("negative", DEPTH_CLIP_NEGATIVE_ONE_TO_ONE_EXT) STATE("bias_on", DEPTH_BIAS_ENABLE) STATE("bias", DEPTH_BIAS)
    STATE("bounds_on", DEPTH_BOUNDS_TEST_ENABLE) STATE("bounds", DEPTH_BOUNDS) STATE("test", DEPTH_TEST_ENABLE)
    STATE("write", DEPTH_WRITE_ENABLE) STATE("compare", DEPTH_COMPARE_OP) STATE("stencil_on", STENCIL_TEST_ENABLE)
    STATE("stencil", STENCIL_OP) STATE("compare_mask", STENCIL_COMPARE_MASK) STATE("write_mask", STENCIL_WRITE_MASK)
    STATE("reference", STENCIL_REFERENCE) STATE("samples", RASTERIZATION_SAMPLES_EXT)
    STATE("sample_mask", SAMPLE_MASK_EXT) STATE("coverage", ALPHA_TO_COVERAGE_ENABLE_EXT)
    STATE("logic_on", LOGIC_OP_ENABLE_EXT) STATE("logic", LOGIC_OP_EXT) STATE("blend_on", COLOR_BLEND_ENABLE_EXT)
    STATE("blend", COLOR_BLEND_EQUATION_EXT) STATE("color_mask", COLOR_WRITE_MASK_EXT)
    STATE("constants", BLEND_CONSTANTS)
    if (IS("range")) return CLAMP_CONTROL;
    exit(2);
}

static int bind(VkCommandBuffer commands, char *parts) {
    VkDynamicState dynamic[40];
    uint32_t dynamic_count = 0;
    float range[2];
    struct { VkStructureType type; void *next; int mode; const float *range; } clamp = {CLAMP_CONTROL + 1};
    VkPipelineViewportDepthClipControlCreateInfoEXT control = {TYPE(PIPELINE_VIEWPORT_DEPTH_CLIP_CONTROL_CREATE_INFO_EXT), &clamp};
    VkPipelineViewportStateCreateInfo view = {TYPE(PIPELINE_VIEWPORT_STATE_CREATE_INFO), &control, 0,
                                              1, &(VkViewport){0, 0, 8, 1, 0, 1}, 1, &whole};
    VkPipelineRasterizationDepthClipStateCreateInfoEXT clip = {TYPE(PIPELINE_RASTERIZATION_DEPTH_CLIP_STATE_CREATE_INFO_EXT)};
    VkPipelineRasterizationStateCreateInfo raster = {TYPE(PIPELINE_RASTERIZATION_STATE_CREATE_INFO), .lineWidth = 1};
    VkPipelineInputAssemblyStateCreateInfo assembly = {TYPE(PIPELINE_INPUT_ASSEMBLY_STATE_CREATE_INFO),
                                                       .topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST};
    VkPipelineDepthStencilStateCreateInfo depth = {TYPE(PIPELINE_DEPTH_STENCIL_STATE_CREATE_INFO), NULL, 0, 1, 1,
                                                   VK_COMPARE_OP_ALWAYS, .maxDepthBounds = 1};
    VkPipelineColorBlendAttachmentState colors[2] = {0};
    VkPipelineColorBlendStateCreateInfo blend = {TYPE(PIPELINE_COLOR_BLEND_STATE_CREATE_INFO), .attachmentCount = 2, colors};
    VkPipelineRenderingCreateInfo pass = formats;
    while (parts) {
        Word word = next_word(&parts);
        float *v = word.v;
        if (IS("viewports")) view.viewportCount = 0;
        if (IS("scissors")) view.scissorCount = 0;
        if (!word.count) dynamic[dynamic_count++] = dynamic_state(word);
        else if (IS("count")) view.viewportCount = view.scissorCount = v[0];
        else if (IS("depth_format")) pass.depthAttachmentFormat = v[0];
        else if (IS("topology")) assembly.topology = v[0];
        else if (IS("discard")) raster.rasterizerDiscardEnable = v[0];
        else if (IS("polygon")) raster.polygonMode = v[0];
        else if (IS("clamp")) raster.depthClampEnable = v[0];
        else if (IS("clip")) raster.pNext = &clip, clip.depthClipEnable = v[0], clip.flags = v[1];
        else if (IS("negative")) control.negativeOneToOne = v[0];
        else if (IS("range")) clamp.mode = v[0], clamp.range = word.count > 1 ? memcpy(range, v + 1, 8) : NULL;
        else if (IS("bias")) raster.depthBiasEnable = 1, raster.depthBiasClamp = v[0];
        else if (IS("bounds_on")) depth.depthBoundsTestEnable = v[0];
        else if (IS("bounds")) depth.minDepthBounds = v[0], depth.maxDepthBounds = v[1];
        else if (IS("stencil")) depth.stencilTestEnable = 1, depth.back.compareOp = v[0], depth.back.passOp = v[1];
        else if (IS("logic")) blend.logicOpEnable = v[0], blend.logicOp = v[1];
        else if (IS("blend")) colors[0].blendEnable = 1, colors[0].srcColorBlendFactor = v[0];
        else if (IS("constants")) blend.blendConstants[0] = v[0];
        else exit(2);
    }
    VkPipelineShaderStageCreateInfo vertex = stage(&gpu, VK_SHADER_STAGE_VERTEX_BIT, "state.vert.spv");
    VkGraphicsPipelineCreateInfo info = {TYPE(GRAPHICS_PIPELINE_CREATE_INFO), &pass, 0, 1, &vertex,
        &(VkPipelineVertexInputStateCreateInfo){TYPE(PIPELINE_VERTEX_INPUT_STATE_CREATE_INFO), NULL, 0,
            1, &(VkVertexInputBindingDescription){0, 4}, 1, &(VkVertexInputAttributeDescription){0, 0, VK_FORMAT_R32_SFLOAT}},
        &assembly, NULL, &view, &raster,
        &(VkPipelineMultisampleStateCreateInfo){TYPE(PIPELINE_MULTISAMPLE_STATE_CREATE_INFO), .rasterizationSamples = 1},
        &depth, &blend,
        &(VkPipelineDynamicStateCreateInfo){TYPE(PIPELINE_DYNAMIC_STATE_CREATE_INFO), NULL, 0, dynamic_count, dynamic}};
    CHECK(vkCreatePipelineLayout(gpu.device, &(VkPipelineLayoutCreateInfo){TYPE(PIPELINE_LAYOUT_CREATE_INFO)}, NULL, &info.layout));
    VkPipeline made;
    if (vkCreateGraphicsPipelines(gpu.device, VK_NULL_HANDLE, 1, &info, NULL, &made)) return 0;
    vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_GRAPHICS, made);
    return 1;
}

static void set(VkCommandBuffer commands, Word word, VkBuffer vertices) {
    float *v = word.v;
    VkViewport viewports[2] = {{0, 0, 8, 1, v[1], 1}, {0, 0, 8, 1, v[1], 1}};
    VkRect2D scissors[2] = {{{v[1], 0}, {8, 1}}, whole};
    VkStencilFaceFlags both = VK_STENCIL_FACE_FRONT_AND_BACK;
    if (IS("viewport")) vkCmdSetViewport(commands, v[0], 1, viewports);
    else if (IS("viewports")) CALL(vkCmdSetViewportWithCountEXT, v[0], viewports);
    else if (IS("scissor")) vkCmdSetScissor(commands, v[0], 1, scissors);
    else if (IS("scissors")) CALL(vkCmdSetScissorWithCountEXT, v[0], scissors);
    else if (IS("input")) CALL(vkCmdSetVertexInputEXT,
        1, &(VkVertexInputBindingDescription2EXT){TYPE(VERTEX_INPUT_BINDING_DESCRIPTION_2_EXT), NULL, 0, v[0], .divisor = 1},
        1, &(VkVertexInputAttributeDescription2EXT){TYPE(VERTEX_INPUT_ATTRIBUTE_DESCRIPTION_2_EXT), .format = VK_FORMAT_R32_SFLOAT});
    else if (IS("stride")) CALL(vkCmdBindVertexBuffers2EXT, 0, 1, &vertices, &(VkDeviceSize){0}, NULL, &(VkDeviceSize){v[0]});
    else if (IS("topology")) CALL(vkCmdSetPrimitiveTopologyEXT, v[0]);
    else if (IS("restart")) CALL(vkCmdSetPrimitiveRestartEnableEXT, v[0]);
    else if (IS("provoking")) CALL(vkCmdSetProvokingVertexModeEXT, v[0]);
    else if (IS("discard")) CALL(vkCmdSetRasterizerDiscardEnableEXT, v[0]);
    else if (IS("polygon")) CALL(vkCmdSetPolygonModeEXT, v[0]);
    else if (IS("cull")) CALL(vkCmdSetCullModeEXT, v[0]);
    else if (IS("front")) CALL(vkCmdSetFrontFaceEXT, v[0]);
    else if (IS("width")) vkCmdSetLineWidth(commands, v[0]);
    else if (IS("clamp")) CALL(vkCmdSetDepthClampEnableEXT, v[0]);
    else if (IS("clip")) CALL(vkCmdSetDepthClipEnableEXT, v[0]);
    else if (IS("negative")) CALL(vkCmdSetDepthClipNegativeOneToOneEXT, v[0]);
    else if (IS("range"))
        ((SetRange)vkGetDeviceProcAddr(gpu.device, "vkCmdSetDepthClampRangeEXT"))(commands, v[0], word.count > 1 ? v + 1 : NULL);
    else if (IS("bias_on")) CALL(vkCmdSetDepthBiasEnableEXT, v[0]);
    else if (IS("bias")) vkCmdSetDepthBias(commands, 0, v[0], 0);
    else if (IS("bounds_on")) CALL(vkCmdSetDepthBoundsTestEnableEXT, v[0]);
    else if (IS("bounds")) vkCmdSetDepthBounds(commands, v[0], v[1]);
    else if (IS("test")) CALL(vkCmdSetDepthTestEnableEXT, v[0]);
    else if (IS("write")) CALL(vkCmdSetDepthWriteEnableEXT, v[0]);
    else if (IS("compare")) CALL(vkCmdSetDepthCompareOpEXT, v[0]);
    else if (IS("stencil_on")) CALL(vkCmdSetStencilTestEnableEXT, v[0]);
    else if (IS("stencil")) CALL(vkCmdSetStencilOpEXT, both, 0, 0, 0, v[0]);
    else if (IS("compare_mask")) vkCmdSetStencilCompareMask(commands, both, v[0]);
    else if (IS("write_mask")) vkCmdSetStencilWriteMask(commands, both, v[0]);
    else if (IS("reference")) vkCmdSetStencilReference(commands, both, v[0]);
    else if (IS("samples")) CALL(vkCmdSetRasterizationSamplesEXT, v[0]);
    else if (IS("sample_mask")) CALL(vkCmdSetSampleMaskEXT, 1, &(VkSampleMask){v[0] < 0 ? ~0u : v[0]});
    else if (IS("coverage")) CALL(vkCmdSetAlphaToCoverageEnableEXT, v[0]);
    else if (IS("logic_on")) CALL(vkCmdSetLogicOpEnableEXT, v[0]);
    else if (IS("logic")) CALL(vkCmdSetLogicOpEXT, v[0]);
    else if (IS("blend_on")) CALL(vkCmdSetColorBlendEnableEXT, 0, 1, &(VkBool32){v[0]});
    else if (IS("blend")) CALL(vkCmdSetColorBlendEquationEXT, 0, 1, &(VkColorBlendEquationEXT){v[0]});
    else if (IS("color_mask")) CALL(vkCmdSetColorWriteMaskEXT, 0, 1, &(VkColorComponentFlags){v[0]});
    else if (IS("constants")) vkCmdSetBlendConstants(commands, (float[4]){v[0]});
    else exit(2);
}

// A copy of the first `size` bytes of a structure, after which no byte can be read.
static void *cut_short(const void *structure, size_t size) {
    size_t page = sysconf(_SC_PAGESIZE);
    char *pages = mmap(NULL, 2 * page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    mprotect(pages + page, page, PROT_NONE);
    return memcpy(pages + page - size, structure, size);
}

static void begin_pass(VkCommandBuffer commands, Image color, Image depth, VkAttachmentLoadOp load, VkRenderingFlags flags) {
    VkRenderingAttachmentInfo colors[2] = {{TYPE(RENDERING_ATTACHMENT_INFO), NULL, color.view, VK_IMAGE_LAYOUT_GENERAL},
                                           {TYPE(RENDERING_ATTACHMENT_INFO)}};
    VkRenderingAttachmentInfo attachment = {TYPE(RENDERING_ATTACHMENT_INFO), NULL, depth.view, VK_IMAGE_LAYOUT_GENERAL,
                                            .loadOp = load, .clearValue.depthStencil.depth = 0.5};
    CALL(vkCmdBeginRenderingKHR, &(VkRenderingInfo){TYPE(RENDERING_INFO), NULL, flags, whole, 1, 0, 2, colors, &attachment});
}

// Clears the pixels from 0, 1, 2 and 4 on to 1, 0.125, 0.25 and 0.375. It leaves a pass open.
static void clears(VkCommandBuffer commands, Image depth) {
    vkCmdClearDepthStencilImage(commands, depth.image, VK_IMAGE_LAYOUT_GENERAL, cut_short(&(float){1}, 4),
                                1, &(VkImageSubresourceRange){VK_IMAGE_ASPECT_DEPTH_BIT, 0, 1, 0, 1});
    VkRenderPass pass;
    VkAttachmentDescription description = {0, VK_FORMAT_D32_SFLOAT, 1, VK_ATTACHMENT_LOAD_OP_CLEAR,
        .initialLayout = VK_IMAGE_LAYOUT_GENERAL, .finalLayout = VK_IMAGE_LAYOUT_GENERAL};
    VkSubpassDescription subpass = {.pDepthStencilAttachment = &(VkAttachmentReference){0, VK_IMAGE_LAYOUT_GENERAL}};
    CHECK(vkCreateRenderPass(gpu.device, &(VkRenderPassCreateInfo){TYPE(RENDER_PASS_CREATE_INFO), NULL, 0,
                                                                   1, &description, 1, &subpass}, NULL, &pass));
    VkFramebuffer framebuffer;
    CHECK(vkCreateFramebuffer(gpu.device, &(VkFramebufferCreateInfo){TYPE(FRAMEBUFFER_CREATE_INFO), NULL, 0, pass,
                                                                     1, &depth.view, 8, 1, 1}, NULL, &framebuffer));
    vkCmdBeginRenderPass(commands, &(VkRenderPassBeginInfo){TYPE(RENDER_PASS_BEGIN_INFO), NULL, pass, framebuffer, {{1, 0}, {7, 1}},
                                                            1, cut_short(&(float){0.125}, 4)}, VK_SUBPASS_CONTENTS_INLINE);
    vkCmdEndRenderPass(commands);
    VkRenderingAttachmentInfo attachment = {TYPE(RENDERING_ATTACHMENT_INFO), NULL, depth.view, VK_IMAGE_LAYOUT_GENERAL,
                                            .loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR, .clearValue.depthStencil.depth = 0.25};
    // This structure must be aligned to eight bytes.
    size_t size = (offsetof(VkRenderingAttachmentInfo, clearValue) + 4 + 7) / 8 * 8;
    // Without a view, no later member counts.
    void *no_stencil = cut_short(&(VkRenderingAttachmentInfo){TYPE(RENDERING_ATTACHMENT_INFO)},
                                 offsetof(VkRenderingAttachmentInfo, imageLayout));
    CALL(vkCmdBeginRenderingKHR, &(VkRenderingInfo){TYPE(RENDERING_INFO), NULL, 0, {{2, 0}, {6, 1}}, 1,
                                                    .pDepthAttachment = cut_short(&attachment, size), no_stencil});
    VkClearAttachment clear = {VK_IMAGE_ASPECT_DEPTH_BIT, .clearValue.depthStencil.depth = 0.375};
    vkCmdClearAttachments(commands, 1, cut_short(&clear, offsetof(VkClearAttachment, clearValue) + 4),
                          1, &(VkClearRect){{{4, 0}, {4, 1}}, 0, 1});
}

// Returns the call that failed, if one did.
static const char *run(char *script) {
    open_device(strncmp(script, "without", 7) ? "" : strsep(&script, " "));
    VkBuffer result = buffer_at(&gpu, 0, 64), vertices;
    CHECK(vkCreateBuffer(gpu.device, &(VkBufferCreateInfo){TYPE(BUFFER_CREATE_INFO), .size = 48,
                                                           .usage = VK_BUFFER_USAGE_VERTEX_BUFFER_BIT}, NULL, &vertices));
    CHECK(vkBindBufferMemory(gpu.device, vertices, gpu.memory, 1024));
    // Each vertex's z. Four bytes apart they make the ramp, and twelve apart a flat triangle at -2.
    memcpy((char *)gpu.bytes + 1024, (float[]){0.25, 8.25, 0.25, 0.25, 0, 0, 0.25}, 28);
    Image depth = image_at(&gpu, 4096, VK_FORMAT_D32_SFLOAT, whole.extent, VK_IMAGE_TILING_OPTIMAL);
    Image color = image_at(&gpu, 8192, COLOR_FORMAT, whole.extent, VK_IMAGE_TILING_OPTIMAL);
    VkQueryPool queries;
    CHECK(vkCreateQueryPool(gpu.device, &(VkQueryPoolCreateInfo){TYPE(QUERY_POOL_CREATE_INFO), .queryCount = 1}, NULL, &queries));
    VkCommandBuffer primary, commands;
    CHECK(vkAllocateCommandBuffers(gpu.device, &(VkCommandBufferAllocateInfo){
        TYPE(COMMAND_BUFFER_ALLOCATE_INFO), NULL, gpu.pool, VK_COMMAND_BUFFER_LEVEL_PRIMARY, 1}, &primary));
    commands = primary;
    if (!strncmp(script, "early ", 6)) script += 6, CALL(vkCmdSetDepthClampEnableEXT, 0);
    CHECK(vkBeginCommandBuffer(commands, &(VkCommandBufferBeginInfo){TYPE(COMMAND_BUFFER_BEGIN_INFO)}));
    barrier(commands, depth.image, VK_IMAGE_ASPECT_DEPTH_BIT);
    barrier(commands, color.image, VK_IMAGE_ASPECT_COLOR_BIT);
    vkCmdBindVertexBuffers(commands, 0, 1, &vertices, &(VkDeviceSize){0});
    begin_pass(commands, color, depth, VK_ATTACHMENT_LOAD_OP_CLEAR, 0);
    PFN_vkCmdEndRendering end_pass = (PFN_vkCmdEndRendering)vkGetDeviceProcAddr(gpu.device, "vkCmdEndRenderingKHR");
    while (script) {
        char *step = strsep(&script, " ");
        Word word = next_word(&step);
        if (IS("bind")) {
            if (!bind(commands, step)) return "vkCreateGraphicsPipelines";
        } else if (IS("draw")) {
            vkCmdDraw(commands, 3, 1, 0, 0);
        } else if (IS("pass") || IS("split")) {
            end_pass(commands);
            barrier(commands, VK_NULL_HANDLE, 0);
            if (IS("split")) {
                vkCmdResetQueryPool(commands, queries, 0, 1);
                vkCmdCopyQueryPoolResults(commands, queries, 0, 1, result, 32, 8, VK_QUERY_RESULT_WITH_AVAILABILITY_BIT);
            }
            begin_pass(commands, color, depth, VK_ATTACHMENT_LOAD_OP_LOAD, 0);
        } else if (IS("(")) {
            VkCommandBufferInheritanceRenderingInfo pass = {TYPE(COMMAND_BUFFER_INHERITANCE_RENDERING_INFO), NULL, 0, 0,
                2, formats.pColorAttachmentFormats, formats.depthAttachmentFormat, .rasterizationSamples = 1};
            commands = begin(&gpu, &(VkCommandBufferInheritanceInfo){TYPE(COMMAND_BUFFER_INHERITANCE_INFO), &pass});
            vkCmdBindVertexBuffers(commands, 0, 1, &vertices, &(VkDeviceSize){0});
        } else if (IS(")")) {
            if (vkEndCommandBuffer(commands)) return "vkEndCommandBuffer";
            VkCommandBuffer secondary = commands;
            end_pass(commands = primary);
            begin_pass(commands, color, depth, VK_ATTACHMENT_LOAD_OP_LOAD, VK_RENDERING_CONTENTS_SECONDARY_COMMAND_BUFFERS_BIT);
            vkCmdExecuteCommands(commands, 1, &secondary);
            end_pass(commands);
            begin_pass(commands, color, depth, VK_ATTACHMENT_LOAD_OP_LOAD, 0);
            vkCmdBindVertexBuffers(commands, 0, 1, &vertices, &(VkDeviceSize){0});
        } else if (IS("clears")) {
            end_pass(commands);
            clears(commands, depth);
        } else {
            set(commands, word, vertices);
        }
    }
    end_pass(commands);
    barrier(commands, VK_NULL_HANDLE, 0);
    VkBufferImageCopy all = {.imageSubresource = {VK_IMAGE_ASPECT_DEPTH_BIT, 0, 0, 1}, .imageExtent = {8, 1, 1}};
    vkCmdCopyImageToBuffer(commands, depth.image, VK_IMAGE_LAYOUT_GENERAL, result, 1, &all);
    if (vkEndCommandBuffer(commands)) return "vkEndCommandBuffer";
    submit(&gpu, commands);
    return NULL;
}

int main(int argc, char **argv) {
    dup2(STDOUT_FILENO, STDERR_FILENO);
    // One instance stays, so that the loader does not open and close its libraries for each script.
    open_device("");
    for (int index = 1; index < argc; index++) {
        const char *failed = run(argv[index]);
        printf("=> ");
        if (failed) printf("%s", failed);
        for (int pixel = 0; !failed && pixel < 8; pixel++) printf(pixel ? " %g" : "%g", ((float *)gpu.bytes)[pixel]);
        printf(";\n");
        fflush(stdout);
        close_gpu(&gpu);
    }
    return 0;
}
