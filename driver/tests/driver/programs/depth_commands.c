// Draws a ramp of depth with each of the five depth commands, and prints the depths.
// Usage: depth_commands THREADS ROUNDS. Each round of each thread has an instance and a device of its own.

#include <pthread.h>

#include "harness.h"

// VK_EXT_depth_clamp_control is newer than some distributions' headers.
#define CLAMP_CONTROL_FEATURES ((VkStructureType)1000582000)
#define DYNAMIC_CLAMP_RANGE ((VkDynamicState)1000582000)
typedef void (*SetDepthClampRange)(VkCommandBuffer, int user_defined, const float range[2]);

#define COMMAND(name) ((PFN_##name)vkGetDeviceProcAddr(gpu.device, #name))

enum { WIDTH = 8, ROWS = 6 };
static const struct {
    VkBool32 clamp, clip, negative_one_to_one, user_range;
    float bounds[2];
} rows[ROWS] = {
    {0, 1, 0, 0, {0, 1}}, {1, 0, 0, 0, {0, 1}},    {0, 1, 1, 0, {0, 1}},
    {1, 0, 0, 1, {0, 1}}, {1, 0, 0, 0, {0.75, 1}}, {1, 0, 0, 0, {0.25, 0.5}},
};

static Gpu open_with_depth_features(void) {
    const char *extensions[] = {"VK_EXT_depth_clamp_control", "VK_EXT_depth_clip_control",
                                "VK_EXT_depth_clip_enable", "VK_EXT_extended_dynamic_state3"};
    struct { VkStructureType type; void *next; VkBool32 on; }
        range = {CLAMP_CONTROL_FEATURES, NULL, VK_TRUE},
        control = {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DEPTH_CLIP_CONTROL_FEATURES_EXT, &range, VK_TRUE},
        clip = {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DEPTH_CLIP_ENABLE_FEATURES_EXT, &control, VK_TRUE},
        rendering = {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DYNAMIC_RENDERING_FEATURES, &clip, VK_TRUE};
    VkPhysicalDeviceExtendedDynamicState3FeaturesEXT dynamic = {
        VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_EXTENDED_DYNAMIC_STATE_3_FEATURES_EXT, &rendering,
        .extendedDynamicState3DepthClampEnable = VK_TRUE, .extendedDynamicState3DepthClipEnable = VK_TRUE,
        .extendedDynamicState3DepthClipNegativeOneToOne = VK_TRUE};
    VkPhysicalDeviceFeatures2 features = {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2, &dynamic,
                                          {.depthClamp = VK_TRUE, .depthBounds = VK_TRUE}};
    return open_gpu(COUNT(extensions), extensions, &features);
}

static void draw(float depths[ROWS][WIDTH]) {
    Gpu gpu = open_with_depth_features();
    VkExtent2D extent = {WIDTH, ROWS};
    VkBuffer buffer = buffer_at(&gpu, 0, sizeof(float[ROWS][WIDTH]));
    Image depth = image_at(&gpu, 4096, VK_FORMAT_D32_SFLOAT, extent, VK_IMAGE_TILING_OPTIMAL);
    VkPipelineLayout layout;
    CHECK(vkCreatePipelineLayout(gpu.device, &(VkPipelineLayoutCreateInfo){VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO},
                                 NULL, &layout));
    VkPipelineShaderStageCreateInfo vertex = stage(&gpu, VK_SHADER_STAGE_VERTEX_BIT, "ramp.vert.spv");
    VkDynamicState dynamic[] = {
        VK_DYNAMIC_STATE_SCISSOR, VK_DYNAMIC_STATE_DEPTH_CLAMP_ENABLE_EXT, VK_DYNAMIC_STATE_DEPTH_CLIP_ENABLE_EXT,
        VK_DYNAMIC_STATE_DEPTH_CLIP_NEGATIVE_ONE_TO_ONE_EXT, DYNAMIC_CLAMP_RANGE, VK_DYNAMIC_STATE_DEPTH_BOUNDS};
    VkPipeline ramp = pipeline(&gpu, (VkGraphicsPipelineCreateInfo){
        .pNext = &(VkPipelineRenderingCreateInfo){VK_STRUCTURE_TYPE_PIPELINE_RENDERING_CREATE_INFO,
                                                  .depthAttachmentFormat = VK_FORMAT_D32_SFLOAT},
        .stageCount = 1, .pStages = &vertex, .layout = layout,
        .pDepthStencilState = &(VkPipelineDepthStencilStateCreateInfo){
            VK_STRUCTURE_TYPE_PIPELINE_DEPTH_STENCIL_STATE_CREATE_INFO, NULL, 0, VK_TRUE, VK_TRUE,
            VK_COMPARE_OP_ALWAYS, .depthBoundsTestEnable = VK_TRUE},
        // There is no colour attachment, so this must not be followed.
        .pColorBlendState = (void *)8,
        .pDynamicState = &(VkPipelineDynamicStateCreateInfo){
            VK_STRUCTURE_TYPE_PIPELINE_DYNAMIC_STATE_CREATE_INFO, NULL, 0, COUNT(dynamic), dynamic}},
        extent, VK_SAMPLE_COUNT_1_BIT);

    VkCommandBuffer commands = begin(&gpu, NULL);
    barrier(commands, depth.image, VK_IMAGE_ASPECT_DEPTH_BIT);
    VkRenderingAttachmentInfo attachment = {VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO, NULL, depth.view,
        VK_IMAGE_LAYOUT_GENERAL, .loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR, .clearValue.depthStencil.depth = 0.5};
    vkCmdBeginRendering(commands, &(VkRenderingInfo){VK_STRUCTURE_TYPE_RENDERING_INFO, NULL, 0, {{0, 0}, extent}, 1,
                                                     .pDepthAttachment = &attachment});
    vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_GRAPHICS, ramp);
    SetDepthClampRange set_range = (SetDepthClampRange)vkGetDeviceProcAddr(gpu.device, "vkCmdSetDepthClampRangeEXT");
    for (int row = 0; row < ROWS; row++) {
        vkCmdSetScissor(commands, 0, 1, &(VkRect2D){{0, row}, {WIDTH, 1}});
        COMMAND(vkCmdSetDepthClampEnableEXT)(commands, rows[row].clamp);
        COMMAND(vkCmdSetDepthClipEnableEXT)(commands, rows[row].clip);
        COMMAND(vkCmdSetDepthClipNegativeOneToOneEXT)(commands, rows[row].negative_one_to_one);
        set_range(commands, rows[row].user_range, rows[row].user_range ? (float[]){0.375, 0.625} : NULL);
        vkCmdSetDepthBounds(commands, rows[row].bounds[0], rows[row].bounds[1]);
        vkCmdDraw(commands, 3, 1, 0, 0);
    }
    vkCmdEndRendering(commands);
    barrier(commands, VK_NULL_HANDLE, 0);
    VkBufferImageCopy all = {.imageSubresource = {VK_IMAGE_ASPECT_DEPTH_BIT, 0, 0, 1}, .imageExtent = {WIDTH, ROWS, 1}};
    vkCmdCopyImageToBuffer(commands, depth.image, VK_IMAGE_LAYOUT_GENERAL, buffer, 1, &all);
    CHECK(vkEndCommandBuffer(commands));
    submit(&gpu, commands);
    memcpy(depths, gpu.bytes, sizeof(float[ROWS][WIDTH]));

    vkDestroyPipeline(gpu.device, ramp, NULL);
    vkDestroyShaderModule(gpu.device, vertex.module, NULL);
    vkDestroyPipelineLayout(gpu.device, layout, NULL);
    vkDestroyImageView(gpu.device, depth.view, NULL);
    vkDestroyImage(gpu.device, depth.image, NULL);
    vkDestroyBuffer(gpu.device, buffer, NULL);
    close_gpu(&gpu);
}

#ifdef __GLIBC__
#include <malloc.h>
static size_t bytes_in_use(void) { return mallinfo2().uordblks + mallinfo2().hblkhd; }
#else
static size_t bytes_in_use(void) { return 0; }
#endif

static void *rounds(void *count) {
    for (int round = 0; round < *(int *)count; round++) {
        float depths[ROWS][WIDTH];
        draw(depths);
        flockfile(stdout);
        printf("%zu", bytes_in_use());
        for (int index = 0; index < ROWS * WIDTH; index++) printf(" %g", depths[index / WIDTH][index % WIDTH]);
        printf("\n");
        funlockfile(stdout);
    }
    return NULL;
}

int main(int argc, char **argv) {
    if (argc != 3) return 2;
    int thread_count = atoi(argv[1]), round_count = atoi(argv[2]);
    pthread_t threads[thread_count];
    for (int index = 0; index < thread_count; index++) pthread_create(&threads[index], NULL, rounds, &round_count);
    for (int index = 0; index < thread_count; index++) pthread_join(threads[index], NULL);
    return 0;
}
