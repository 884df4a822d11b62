// Uses the parts of Vulkan that the driver has to build by itself, and prints what it reads back.
// Usage: objects CASE. Objects are left to the end of the process.

#include "harness.h"

// Subpass 0 has only a clear. In subpass 1, a secondary buffer adds a specialization constant to that, in the two
// pixels of eight that depth clip keeps. The result is a linear image, and a query counts the pixels.
static void subpasses(Gpu *gpu) {
    VkExtent2D extent = {8, 1};
    VkFormat format = VK_FORMAT_R32_UINT;
    VkImageLayout general = VK_IMAGE_LAYOUT_GENERAL;
    Image first = image_at(gpu, 4096, format, extent, VK_IMAGE_TILING_OPTIMAL);
    Image second = image_at(gpu, 0, format, extent, VK_IMAGE_TILING_LINEAR);
    VkAttachmentDescription cleared = {0, format, VK_SAMPLE_COUNT_1_BIT, VK_ATTACHMENT_LOAD_OP_CLEAR, .finalLayout = general};
    VkAttachmentReference references[] = {{0, general}, {1, general}};
    VkSubpassDescription parts[] = {{.colorAttachmentCount = 1, .pColorAttachments = &references[0]},
                                    {0, VK_PIPELINE_BIND_POINT_GRAPHICS, 1, &references[0], 1, &references[1]}};
    VkSubpassDependency order = {0, 1, VK_PIPELINE_STAGE_COLOR_ATTACHMENT_OUTPUT_BIT, VK_PIPELINE_STAGE_FRAGMENT_SHADER_BIT,
                                 VK_ACCESS_COLOR_ATTACHMENT_WRITE_BIT, VK_ACCESS_INPUT_ATTACHMENT_READ_BIT};
    VkRenderPass pass;
    CHECK(vkCreateRenderPass(gpu->device, &(VkRenderPassCreateInfo){VK_STRUCTURE_TYPE_RENDER_PASS_CREATE_INFO, NULL, 0,
        2, (VkAttachmentDescription[]){cleared, cleared}, 2, parts, 1, &order}, NULL, &pass));
    VkFramebuffer framebuffer;
    CHECK(vkCreateFramebuffer(gpu->device, &(VkFramebufferCreateInfo){VK_STRUCTURE_TYPE_FRAMEBUFFER_CREATE_INFO, NULL, 0,
        pass, 2, (VkImageView[]){first.view, second.view}, 8, 1, 1}, NULL, &framebuffer));

    VkDescriptorType type = VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT;
    VkDescriptorSetLayout set_layout;
    CHECK(vkCreateDescriptorSetLayout(gpu->device, &(VkDescriptorSetLayoutCreateInfo){
        VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO, NULL, 0,
        1, &(VkDescriptorSetLayoutBinding){0, type, 1, VK_SHADER_STAGE_FRAGMENT_BIT}}, NULL, &set_layout));
    VkDescriptorPool pool;
    CHECK(vkCreateDescriptorPool(gpu->device, &(VkDescriptorPoolCreateInfo){
        VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO, NULL, 0, 1, 1, &(VkDescriptorPoolSize){type, 1}}, NULL, &pool));
    VkDescriptorSet set;
    CHECK(vkAllocateDescriptorSets(gpu->device, &(VkDescriptorSetAllocateInfo){
        VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO, NULL, pool, 1, &set_layout}, &set));
    VkDescriptorUpdateTemplate template;
    CHECK(vkCreateDescriptorUpdateTemplate(gpu->device, &(VkDescriptorUpdateTemplateCreateInfo){
        VK_STRUCTURE_TYPE_DESCRIPTOR_UPDATE_TEMPLATE_CREATE_INFO, NULL, 0,
        1, &(VkDescriptorUpdateTemplateEntry){0, 0, 1, type}, .descriptorSetLayout = set_layout}, NULL, &template));
    vkUpdateDescriptorSetWithTemplate(gpu->device, set, template, &(VkDescriptorImageInfo){NULL, first.view, general});
    VkPipelineLayout layout;
    CHECK(vkCreatePipelineLayout(gpu->device, &(VkPipelineLayoutCreateInfo){
        VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO, NULL, 0, 1, &set_layout}, NULL, &layout));
    VkPipelineShaderStageCreateInfo stages[] = {stage(gpu, VK_SHADER_STAGE_VERTEX_BIT, "ramp.vert.spv"),
                                                stage(gpu, VK_SHADER_STAGE_FRAGMENT_BIT, "add.frag.spv")};
    stages[1].pSpecializationInfo = &(VkSpecializationInfo){1, &(VkSpecializationMapEntry){7, 0, 4}, 4, &(uint32_t){2}};
    VkPipeline add = pipeline(gpu, (VkGraphicsPipelineCreateInfo){
        .stageCount = 2, .pStages = stages, .layout = layout, .renderPass = pass, .subpass = 1,
        .pColorBlendState = &(VkPipelineColorBlendStateCreateInfo){VK_STRUCTURE_TYPE_PIPELINE_COLOR_BLEND_STATE_CREATE_INFO,
            .attachmentCount = 1, .pAttachments = &(VkPipelineColorBlendAttachmentState){.colorWriteMask = 15}}},
        extent, VK_SAMPLE_COUNT_1_BIT);
    VkQueryPool queries;
    CHECK(vkCreateQueryPool(gpu->device, &(VkQueryPoolCreateInfo){
        VK_STRUCTURE_TYPE_QUERY_POOL_CREATE_INFO, NULL, 0, VK_QUERY_TYPE_OCCLUSION, 1}, NULL, &queries));

    VkCommandBuffer secondary = begin(gpu, &(VkCommandBufferInheritanceInfo){
        VK_STRUCTURE_TYPE_COMMAND_BUFFER_INHERITANCE_INFO, NULL, pass, 1});
    vkCmdBindPipeline(secondary, VK_PIPELINE_BIND_POINT_GRAPHICS, add);
    vkCmdBindDescriptorSets(secondary, VK_PIPELINE_BIND_POINT_GRAPHICS, layout, 0, 1, &set, 0, NULL);
    vkCmdBeginQuery(secondary, queries, 0, 0);
    vkCmdDraw(secondary, 3, 1, 0, 0);
    vkCmdEndQuery(secondary, queries, 0);
    CHECK(vkEndCommandBuffer(secondary));
    VkCommandBuffer commands = begin(gpu, NULL);
    vkCmdResetQueryPool(commands, queries, 0, 1);
    vkCmdBeginRenderPass(commands, &(VkRenderPassBeginInfo){VK_STRUCTURE_TYPE_RENDER_PASS_BEGIN_INFO, NULL, pass,
        framebuffer, {{0, 0}, extent}, 2, (VkClearValue[]){{.color.uint32 = {40}}, {.color.uint32 = {1}}}},
        VK_SUBPASS_CONTENTS_INLINE);
    vkCmdNextSubpass(commands, VK_SUBPASS_CONTENTS_SECONDARY_COMMAND_BUFFERS);
    vkCmdExecuteCommands(commands, 1, &secondary);
    vkCmdEndRenderPass(commands);
    vkCmdCopyQueryPoolResults(commands, queries, 0, 1, buffer_at(gpu, 256, 8), 0, 8,
                              VK_QUERY_RESULT_WAIT_BIT | VK_QUERY_RESULT_WITH_AVAILABILITY_BIT);
    CHECK(vkEndCommandBuffer(commands));
    submit(gpu, commands);
    submit(gpu, commands);
    uint32_t *words = gpu->bytes;
    for (int x = 0; x < 8; x++) printf("%u ", words[x]);
    printf("%u %u", words[64], words[65]);
}

// One buffer is filled, and another on the same memory is copied from. The host changes a word between submissions.
static void aliases(Gpu *gpu) {
    VkBuffer filled = buffer_at(gpu, 0, 8), alias = buffer_at(gpu, 0, 8), copy = buffer_at(gpu, 256, 8);
    VkCommandBuffer commands = begin(gpu, NULL);
    vkCmdFillBuffer(commands, filled, 0, 4, 5);
    barrier(commands, VK_NULL_HANDLE, 0);
    vkCmdCopyBuffer(commands, alias, copy, 1, &(VkBufferCopy){0, 0, 8});
    CHECK(vkEndCommandBuffer(commands));
    uint32_t *words = gpu->bytes;
    for (uint32_t value = 1; value <= 2; value++) {
        words[0] = words[1] = value;
        submit(gpu, commands);
        printf("%u %u ", words[64], words[65]);
    }
}

// A submission waits for a value that the host signals later. It sets an event, and has a fence.
static void timeline(Gpu *gpu) {
    VkSemaphoreTypeCreateInfo type = {VK_STRUCTURE_TYPE_SEMAPHORE_TYPE_CREATE_INFO, NULL, VK_SEMAPHORE_TYPE_TIMELINE};
    VkSemaphore semaphore;
    CHECK(vkCreateSemaphore(gpu->device, &(VkSemaphoreCreateInfo){VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO, &type}, NULL, &semaphore));
    VkEvent event;
    CHECK(vkCreateEvent(gpu->device, &(VkEventCreateInfo){VK_STRUCTURE_TYPE_EVENT_CREATE_INFO}, NULL, &event));
    VkFence fence;
    CHECK(vkCreateFence(gpu->device, &(VkFenceCreateInfo){VK_STRUCTURE_TYPE_FENCE_CREATE_INFO}, NULL, &fence));
    VkCommandBuffer commands = begin(gpu, NULL);
    vkCmdSetEvent(commands, event, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT);
    CHECK(vkEndCommandBuffer(commands));
    VkTimelineSemaphoreSubmitInfo values = {VK_STRUCTURE_TYPE_TIMELINE_SEMAPHORE_SUBMIT_INFO, NULL,
                                            1, &(uint64_t){1}, 1, &(uint64_t){9}};
    CHECK(vkQueueSubmit(gpu->queue, 1, &(VkSubmitInfo){VK_STRUCTURE_TYPE_SUBMIT_INFO, &values, 1, &semaphore,
        &(VkPipelineStageFlags){VK_PIPELINE_STAGE_ALL_COMMANDS_BIT}, 1, &commands, 1, &semaphore}, fence));
    for (int signalled = 0; signalled <= 1; signalled++) {
        if (signalled) CHECK(vkSignalSemaphore(gpu->device, &(VkSemaphoreSignalInfo){
            VK_STRUCTURE_TYPE_SEMAPHORE_SIGNAL_INFO, NULL, semaphore, 1}));
        int done = vkWaitForFences(gpu->device, 1, &fence, VK_TRUE, 1000000) == VK_SUCCESS;
        uint64_t value;
        CHECK(vkGetSemaphoreCounterValue(gpu->device, semaphore, &value));
        printf("%d %d %d ", done, vkGetEventStatus(gpu->device, event) == VK_EVENT_SET, (int)value);
    }
}

// A dispatch adds a uniform to a stored word, and one buffer holds both. The host changes the uniform between
// submissions.
static void ranges(Gpu *gpu, const char *shader) {
    VkBuffer buffer = buffer_at(gpu, 0, 512);
    VkCommandBuffer commands = begin(gpu, NULL);
    VkPipelineLayout layout = bind_set(gpu, commands, VK_PIPELINE_BIND_POINT_COMPUTE, 2, (VkWriteDescriptorSet[]){
        {.descriptorType = VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER, .pBufferInfo = &(VkDescriptorBufferInfo){buffer, 256, 4}},
        {.descriptorType = VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, .pBufferInfo = &(VkDescriptorBufferInfo){buffer, 0, 4}}});
    bind_compute(gpu, commands, layout, shader, "main");
    vkCmdDispatch(commands, 1, 1, 1);
    CHECK(vkEndCommandBuffer(commands));
    uint32_t *words = gpu->bytes;
    words[0] = 10;
    for (uint32_t value = 1; value <= 2; value++) {
        words[64] = value;
        submit(gpu, commands);
        printf("%u ", words[0]);
    }
}

// Begins a pass of eight pixels without attachments, and binds the ramp, of which depth clip keeps two. `info` needs
// no stages, and `fragment` may be null.
static void begin_ramp(Gpu *gpu, VkCommandBuffer commands, VkGraphicsPipelineCreateInfo info, const char *fragment,
                       VkSampleCountFlagBits samples) {
    VkExtent2D extent = {8, 1};
    VkPipelineShaderStageCreateInfo stages[2] = {stage(gpu, VK_SHADER_STAGE_VERTEX_BIT, "ramp.vert.spv")};
    if (fragment) stages[1] = stage(gpu, VK_SHADER_STAGE_FRAGMENT_BIT, fragment);
    info.stageCount = fragment ? 2 : 1;
    info.pStages = stages;
    if (!info.layout) CHECK(vkCreatePipelineLayout(gpu->device, &(VkPipelineLayoutCreateInfo){
        VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO}, NULL, &info.layout));
    vkCmdBeginRendering(commands, &(VkRenderingInfo){VK_STRUCTURE_TYPE_RENDERING_INFO, NULL, 0, {{0, 0}, extent}, 1});
    vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_GRAPHICS, pipeline(gpu, info, extent, samples));
}

// Prints whether images, and whether texel buffers, have atomics in each of three formats.
static void atomic_formats(Gpu *gpu) {
    VkFormat formats[] = {VK_FORMAT_R32_UINT, VK_FORMAT_R32_SINT, VK_FORMAT_R8G8B8A8_UINT};
    for (size_t index = 0; index < COUNT(formats); index++) {
        VkFormatProperties has;
        vkGetPhysicalDeviceFormatProperties(gpu->physical, formats[index], &has);
        printf("%d %d ", !!(has.optimalTilingFeatures & VK_FORMAT_FEATURE_STORAGE_IMAGE_ATOMIC_BIT),
               !!(has.bufferFeatures & VK_FORMAT_FEATURE_STORAGE_TEXEL_BUFFER_ATOMIC_BIT));
    }
}

// Each of the ramp's two pixels counts up in an image and down in a texel buffer. Then five workgroups count on in
// the image.
static void atomics(Gpu *gpu, const char *compute_shader) {
    Image image = image_at(gpu, 0, VK_FORMAT_R32_UINT, (VkExtent2D){1, 1}, VK_IMAGE_TILING_LINEAR);
    VkBufferView texels;
    CHECK(vkCreateBufferView(gpu->device, &(VkBufferViewCreateInfo){VK_STRUCTURE_TYPE_BUFFER_VIEW_CREATE_INFO, NULL, 0,
        buffer_at(gpu, 4096, 8), VK_FORMAT_R32_SINT, 0, 8}, NULL, &texels));
    VkWriteDescriptorSet writes[] = {
        {.descriptorType = VK_DESCRIPTOR_TYPE_STORAGE_IMAGE,
         .pImageInfo = &(VkDescriptorImageInfo){NULL, image.view, VK_IMAGE_LAYOUT_GENERAL}},
        {.descriptorType = VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER, .pTexelBufferView = &texels}};
    VkCommandBuffer commands = begin(gpu, NULL);
    barrier(commands, image.image, VK_IMAGE_ASPECT_COLOR_BIT);
    CHECK(vkEndCommandBuffer(commands));
    submit(gpu, commands);
    int32_t *words = gpu->bytes;
    words[0] = words[1025] = 0;

    commands = begin(gpu, NULL);
    VkPipelineLayout layout = bind_set(gpu, commands, VK_PIPELINE_BIND_POINT_GRAPHICS, 2, writes);
    begin_ramp(gpu, commands, (VkGraphicsPipelineCreateInfo){.layout = layout}, "count.frag.spv", VK_SAMPLE_COUNT_1_BIT);
    vkCmdDraw(commands, 3, 1, 0, 0);
    vkCmdEndRendering(commands);
    barrier(commands, VK_NULL_HANDLE, 0);
    layout = bind_set(gpu, commands, VK_PIPELINE_BIND_POINT_COMPUTE, 1, writes);
    bind_compute(gpu, commands, layout, compute_shader, "count");
    vkCmdDispatch(commands, 5, 1, 1);
    CHECK(vkEndCommandBuffer(commands));
    submit(gpu, commands);
    printf("%d %d ", words[0], words[1025]);
}

// One module holds the compute shaders of both cases. Each pipeline's layout has only its own entry point's bindings.
static void entry_points(Gpu *gpu) {
    ranges(gpu, "linked.spv");
    atomics(gpu, "linked.spv");
}

// The last of the vertices, or of the instances, has the number 2^32 - 1.
static void last_number(Gpu *gpu, int of_instances) {
    VkCommandBuffer commands = begin(gpu, NULL);
    begin_ramp(gpu, commands, (VkGraphicsPipelineCreateInfo){0}, NULL, VK_SAMPLE_COUNT_1_BIT);
    vkCmdDraw(commands, 3, 1, of_instances ? 0 : UINT32_MAX - 2, of_instances ? UINT32_MAX : 0);
    vkCmdEndRendering(commands);
    printf("%d", vkEndCommandBuffer(commands));
}

// A render pass clears a linear image, and a buffer on the same memory is copied from. Only a subpass dependency
// orders the two.
static void dependency(Gpu *gpu) {
    VkExtent2D extent = {1, 1};
    Image image = image_at(gpu, 0, VK_FORMAT_R32_UINT, extent, VK_IMAGE_TILING_LINEAR);
    VkAttachmentDescription cleared = {0, VK_FORMAT_R32_UINT, VK_SAMPLE_COUNT_1_BIT, VK_ATTACHMENT_LOAD_OP_CLEAR,
                                       .finalLayout = VK_IMAGE_LAYOUT_GENERAL};
    VkSubpassDescription part = {.colorAttachmentCount = 1,
                                 .pColorAttachments = &(VkAttachmentReference){0, VK_IMAGE_LAYOUT_GENERAL}};
    VkSubpassDependency order = {0, VK_SUBPASS_EXTERNAL, VK_PIPELINE_STAGE_COLOR_ATTACHMENT_OUTPUT_BIT,
        VK_PIPELINE_STAGE_TRANSFER_BIT, VK_ACCESS_COLOR_ATTACHMENT_WRITE_BIT, VK_ACCESS_TRANSFER_READ_BIT};
    VkRenderPass pass;
    CHECK(vkCreateRenderPass(gpu->device, &(VkRenderPassCreateInfo){VK_STRUCTURE_TYPE_RENDER_PASS_CREATE_INFO, NULL, 0,
        1, &cleared, 1, &part, 1, &order}, NULL, &pass));
    VkFramebuffer framebuffer;
    CHECK(vkCreateFramebuffer(gpu->device, &(VkFramebufferCreateInfo){VK_STRUCTURE_TYPE_FRAMEBUFFER_CREATE_INFO, NULL, 0,
        pass, 1, &image.view, 1, 1, 1}, NULL, &framebuffer));
    VkCommandBuffer commands = begin(gpu, NULL);
    vkCmdBeginRenderPass(commands, &(VkRenderPassBeginInfo){VK_STRUCTURE_TYPE_RENDER_PASS_BEGIN_INFO, NULL, pass,
        framebuffer, {{0, 0}, extent}, 1, &(VkClearValue){.color.uint32 = {7}}}, VK_SUBPASS_CONTENTS_INLINE);
    vkCmdEndRenderPass(commands);
    vkCmdCopyBuffer(commands, buffer_at(gpu, 0, 4), buffer_at(gpu, 4096, 4), 1, &(VkBufferCopy){0, 0, 4});
    CHECK(vkEndCommandBuffer(commands));
    submit(gpu, commands);
    printf("%u", ((uint32_t *)gpu->bytes)[1024]);
}

// A query begins in a pass without attachments, before the draw that gives the pass its four samples.
static void samples(Gpu *gpu) {
    VkQueryPool queries;
    CHECK(vkCreateQueryPool(gpu->device, &(VkQueryPoolCreateInfo){
        VK_STRUCTURE_TYPE_QUERY_POOL_CREATE_INFO, NULL, 0, VK_QUERY_TYPE_OCCLUSION, 1}, NULL, &queries));
    VkCommandBuffer commands = begin(gpu, NULL);
    vkCmdResetQueryPool(commands, queries, 0, 1);
    begin_ramp(gpu, commands, (VkGraphicsPipelineCreateInfo){0}, NULL, VK_SAMPLE_COUNT_4_BIT);
    vkCmdBeginQuery(commands, queries, 0, VK_QUERY_CONTROL_PRECISE_BIT);
    vkCmdDraw(commands, 3, 1, 0, 0);
    vkCmdEndQuery(commands, queries, 0);
    vkCmdEndRendering(commands);
    CHECK(vkEndCommandBuffer(commands));
    // The second submission must not add what the first has counted.
    for (int round = 0; round < 2; round++) {
        submit(gpu, commands);
        uint32_t count;
        CHECK(vkGetQueryPoolResults(gpu->device, queries, 0, 1, 4, &count, 4, VK_QUERY_RESULT_WAIT_BIT));
        printf("%u ", count);
    }
}

// The one colour attachment has no format, so the blend state must not be followed.
static void undefined_color(Gpu *gpu) {
    VkPipelineLayout layout;
    CHECK(vkCreatePipelineLayout(gpu->device, &(VkPipelineLayoutCreateInfo){VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO},
                                 NULL, &layout));
    VkPipelineShaderStageCreateInfo vertex = stage(gpu, VK_SHADER_STAGE_VERTEX_BIT, "ramp.vert.spv");
    VkPipeline made = pipeline(gpu, (VkGraphicsPipelineCreateInfo){
        .pNext = &(VkPipelineRenderingCreateInfo){VK_STRUCTURE_TYPE_PIPELINE_RENDERING_CREATE_INFO, NULL, 0,
                                                  1, &(VkFormat){VK_FORMAT_UNDEFINED}},
        .stageCount = 1, .pStages = &vertex, .layout = layout, .pColorBlendState = (void *)8},
        (VkExtent2D){1, 1}, VK_SAMPLE_COUNT_1_BIT);
    printf("%d", made != VK_NULL_HANDLE);
}

// A command of a feature that is not advertised.
static void unsupported(Gpu *gpu) {
    VkBuffer buffer = buffer_at(gpu, 0, 64);
    VkCommandBuffer commands = begin(gpu, NULL);
    vkCmdDrawIndirectCount(commands, buffer, 0, buffer, 32, 1, 16);
    printf("%d", vkEndCommandBuffer(commands));
}

int main(int argc, char **argv) {
    if (argc != 2) return 2;
    VkPhysicalDeviceVulkan13Features vulkan13 = {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_3_FEATURES,
                                                 .dynamicRendering = VK_TRUE};
    VkPhysicalDeviceVulkan12Features vulkan12 = {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_2_FEATURES, &vulkan13,
                                                 .timelineSemaphore = VK_TRUE};
    VkPhysicalDeviceFeatures2 features = {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2, &vulkan12,
                                          {.fragmentStoresAndAtomics = VK_TRUE, .occlusionQueryPrecise = VK_TRUE}};
    Gpu gpu = open_gpu(0, NULL, &features);
    if (!strcmp(argv[1], "subpasses")) subpasses(&gpu);
    if (!strcmp(argv[1], "aliases")) aliases(&gpu);
    if (!strcmp(argv[1], "timeline")) timeline(&gpu);
    if (!strcmp(argv[1], "ranges")) ranges(&gpu, "increment.comp.spv");
    if (!strcmp(argv[1], "atomic_formats")) atomic_formats(&gpu);
    if (!strcmp(argv[1], "atomics")) atomics(&gpu, "count.comp.spv");
    if (!strcmp(argv[1], "entry_points")) entry_points(&gpu);
    if (!strcmp(argv[1], "last_vertex")) last_number(&gpu, 0);
    if (!strcmp(argv[1], "last_instance")) last_number(&gpu, 1);
    if (!strcmp(argv[1], "dependency")) dependency(&gpu);
    if (!strcmp(argv[1], "samples")) samples(&gpu);
    if (!strcmp(argv[1], "undefined_color")) undefined_color(&gpu);
    if (!strcmp(argv[1], "unsupported")) unsupported(&gpu);
    return 0;
}
