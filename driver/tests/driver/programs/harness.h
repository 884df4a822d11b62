// What the test programs share: a device, memory, one command buffer and pipelines. A failed call ends the program.

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <vulkan/vulkan.h>

#define COUNT(array) (sizeof(array) / sizeof((array)[0]))
#define CHECK(call)                                        \
    do {                                                   \
        VkResult result = (call);                          \
        if (result != VK_SUCCESS) {                        \
            fprintf(stderr, "%s: %d\n", #call, result);    \
            exit(1);                                       \
        }                                                  \
    } while (0)

typedef struct {
    VkInstance instance;
    VkPhysicalDevice physical;
    VkDevice device;
    VkQueue queue;
    VkCommandPool pool;
    // 64 KiB, all mapped at `bytes`.
    VkDeviceMemory memory;
    void *bytes;
} Gpu;

static Gpu open_gpu(uint32_t extension_count, const char *const *extensions, const void *features) {
    Gpu gpu;
    VkApplicationInfo application = {VK_STRUCTURE_TYPE_APPLICATION_INFO, .apiVersion = VK_API_VERSION_1_3};
    VkInstanceCreateInfo instance = {VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO, .pApplicationInfo = &application};
    CHECK(vkCreateInstance(&instance, NULL, &gpu.instance));
    uint32_t count = 1;
    CHECK(vkEnumeratePhysicalDevices(gpu.instance, &count, &gpu.physical));
    VkDeviceQueueCreateInfo queue = {VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO, .queueCount = 1,
                                     .pQueuePriorities = &(float){1}};
    VkDeviceCreateInfo device = {VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO, features, 0, 1, &queue,
                                 .enabledExtensionCount = extension_count, .ppEnabledExtensionNames = extensions};
    CHECK(vkCreateDevice(gpu.physical, &device, NULL, &gpu.device));
    vkGetDeviceQueue(gpu.device, 0, 0, &gpu.queue);
    VkCommandPoolCreateInfo pool = {VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO};
    CHECK(vkCreateCommandPool(gpu.device, &pool, NULL, &gpu.pool));
    VkMemoryAllocateInfo memory = {VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, .allocationSize = 65536};
    CHECK(vkAllocateMemory(gpu.device, &memory, NULL, &gpu.memory));
    CHECK(vkMapMemory(gpu.device, gpu.memory, 0, VK_WHOLE_SIZE, 0, &gpu.bytes));
    return gpu;
}

static void close_gpu(Gpu *gpu) {
    vkFreeMemory(gpu->device, gpu->memory, NULL);
    vkDestroyCommandPool(gpu->device, gpu->pool, NULL);
    vkDestroyDevice(gpu->device, NULL);
    vkDestroyInstance(gpu->instance, NULL);
}

static VkBuffer buffer_at(Gpu *gpu, VkDeviceSize offset, VkDeviceSize size) {
    VkBufferUsageFlags usage = VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT |
        VK_BUFFER_USAGE_UNIFORM_BUFFER_BIT | VK_BUFFER_USAGE_STORAGE_BUFFER_BIT | VK_BUFFER_USAGE_STORAGE_TEXEL_BUFFER_BIT |
        VK_BUFFER_USAGE_INDIRECT_BUFFER_BIT;
    VkBufferCreateInfo info = {VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, .size = size, .usage = usage};
    VkBuffer buffer;
    CHECK(vkCreateBuffer(gpu->device, &info, NULL, &buffer));
    CHECK(vkBindBufferMemory(gpu->device, buffer, gpu->memory, offset));
    return buffer;
}

typedef struct {
    VkImage image;
    VkImageView view;
} Image;

static Image image_at(Gpu *gpu, VkDeviceSize offset, VkFormat format, VkExtent2D extent, VkImageTiling tiling) {
    int is_depth = format == VK_FORMAT_D32_SFLOAT;
    VkImageUsageFlags usage = VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT |
        VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT |
        (is_depth ? VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT
                  : VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_STORAGE_BIT);
    VkImageCreateInfo info = {VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO, NULL, 0, VK_IMAGE_TYPE_2D, format,
                              {extent.width, extent.height, 1}, 1, 1, VK_SAMPLE_COUNT_1_BIT, tiling, usage};
    Image made;
    CHECK(vkCreateImage(gpu->device, &info, NULL, &made.image));
    CHECK(vkBindImageMemory(gpu->device, made.image, gpu->memory, offset));
    VkImageViewCreateInfo view = {VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO, NULL, 0, made.image, VK_IMAGE_VIEW_TYPE_2D,
        format, .subresourceRange = {is_depth ? VK_IMAGE_ASPECT_DEPTH_BIT : VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1}};
    CHECK(vkCreateImageView(gpu->device, &view, NULL, &made.view));
    return made;
}

static VkPipelineShaderStageCreateInfo stage(Gpu *gpu, VkShaderStageFlagBits kind, const char *path) {
    uint32_t words[4096];
    FILE *file = fopen(path, "rb");
    if (!file) exit(2);
    VkShaderModuleCreateInfo info = {VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO, NULL, 0,
                                     fread(words, 1, sizeof(words), file), words};
    fclose(file);
    VkPipelineShaderStageCreateInfo stage = {VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO, .stage = kind,
                                             .pName = "main"};
    CHECK(vkCreateShaderModule(gpu->device, &info, NULL, &stage.module));
    return stage;
}

// Fills in the states that every pipeline here has: triangles from no vertex buffer, and one viewport.
static VkPipeline pipeline(Gpu *gpu, VkGraphicsPipelineCreateInfo info, VkExtent2D extent, VkSampleCountFlagBits samples) {
    info.sType = VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_CREATE_INFO;
    info.pVertexInputState = &(VkPipelineVertexInputStateCreateInfo){
        VK_STRUCTURE_TYPE_PIPELINE_VERTEX_INPUT_STATE_CREATE_INFO};
    info.pInputAssemblyState = &(VkPipelineInputAssemblyStateCreateInfo){
        VK_STRUCTURE_TYPE_PIPELINE_INPUT_ASSEMBLY_STATE_CREATE_INFO, .topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST};
    info.pViewportState = &(VkPipelineViewportStateCreateInfo){
        VK_STRUCTURE_TYPE_PIPELINE_VIEWPORT_STATE_CREATE_INFO, NULL, 0,
        1, &(VkViewport){0, 0, extent.width, extent.height, 0, 1}, 1, &(VkRect2D){{0, 0}, extent}};
    info.pRasterizationState = &(VkPipelineRasterizationStateCreateInfo){
        VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_STATE_CREATE_INFO, .lineWidth = 1};
    info.pMultisampleState = &(VkPipelineMultisampleStateCreateInfo){
        VK_STRUCTURE_TYPE_PIPELINE_MULTISAMPLE_STATE_CREATE_INFO, .rasterizationSamples = samples};
    VkPipeline made;
    CHECK(vkCreateGraphicsPipelines(gpu->device, VK_NULL_HANDLE, 1, &info, NULL, &made));
    return made;
}

// The buffer is a secondary one, within a subpass, if `inherited` is given.
static VkCommandBuffer begin(Gpu *gpu, const VkCommandBufferInheritanceInfo *inherited) {
    VkCommandBufferAllocateInfo info = {VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO, NULL, gpu->pool,
        inherited ? VK_COMMAND_BUFFER_LEVEL_SECONDARY : VK_COMMAND_BUFFER_LEVEL_PRIMARY, 1};
    VkCommandBuffer commands;
    CHECK(vkAllocateCommandBuffers(gpu->device, &info, &commands));
    VkCommandBufferBeginInfo use = {VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO, NULL,
        inherited ? VK_COMMAND_BUFFER_USAGE_RENDER_PASS_CONTINUE_BIT : 0, inherited};
    CHECK(vkBeginCommandBuffer(commands, &use));
    return commands;
}

// Binds a new set, of at most two bindings, and returns its layout. Each write needs only its type and its resource.
static VkPipelineLayout bind_set(Gpu *gpu, VkCommandBuffer commands, VkPipelineBindPoint point, uint32_t count,
                                 VkWriteDescriptorSet *writes) {
    VkDescriptorSetLayoutBinding bindings[2];
    VkDescriptorPoolSize sizes[2];
    for (uint32_t index = 0; index < count; index++) {
        bindings[index] = (VkDescriptorSetLayoutBinding){index, writes[index].descriptorType, 1, VK_SHADER_STAGE_ALL};
        sizes[index] = (VkDescriptorPoolSize){writes[index].descriptorType, 1};
    }
    VkDescriptorSetLayout set_layout;
    CHECK(vkCreateDescriptorSetLayout(gpu->device, &(VkDescriptorSetLayoutCreateInfo){
        VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO, NULL, 0, count, bindings}, NULL, &set_layout));
    VkDescriptorPool pool;
    CHECK(vkCreateDescriptorPool(gpu->device, &(VkDescriptorPoolCreateInfo){
        VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO, NULL, 0, 1, count, sizes}, NULL, &pool));
    VkDescriptorSet set;
    CHECK(vkAllocateDescriptorSets(gpu->device, &(VkDescriptorSetAllocateInfo){
        VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO, NULL, pool, 1, &set_layout}, &set));
    for (uint32_t index = 0; index < count; index++) {
        writes[index].sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET;
        writes[index].dstSet = set;
        writes[index].dstBinding = index;
        writes[index].descriptorCount = 1;
    }
    vkUpdateDescriptorSets(gpu->device, count, writes, 0, NULL);
    VkPipelineLayout layout;
    CHECK(vkCreatePipelineLayout(gpu->device, &(VkPipelineLayoutCreateInfo){
        VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO, NULL, 0, 1, &set_layout}, NULL, &layout));
    vkCmdBindDescriptorSets(commands, point, layout, 0, 1, &set, 0, NULL);
    return layout;
}

static void bind_compute(Gpu *gpu, VkCommandBuffer commands, VkPipelineLayout layout, const char *path,
                         const char *entry_point) {
    VkComputePipelineCreateInfo info = {VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_CREATE_INFO, NULL, 0,
                                        stage(gpu, VK_SHADER_STAGE_COMPUTE_BIT, path), layout};
    info.stage.pName = entry_point;
    VkPipeline made;
    CHECK(vkCreateComputePipelines(gpu->device, VK_NULL_HANDLE, 1, &info, NULL, &made));
    vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_COMPUTE, made);
}

// Orders all earlier work before all later work. It also readies `image`, if there is one, for its first use.
static void barrier(VkCommandBuffer commands, VkImage image, VkImageAspectFlags aspect) {
    VkAccessFlags all = VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT;
    VkMemoryBarrier memory = {VK_STRUCTURE_TYPE_MEMORY_BARRIER, NULL, all, all};
    VkImageMemoryBarrier layout = {VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER, NULL, all, all, VK_IMAGE_LAYOUT_UNDEFINED,
                                   VK_IMAGE_LAYOUT_GENERAL, 0, 0, image, {aspect, 0, 1, 0, 1}};
    vkCmdPipelineBarrier(commands, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, 0,
                         1, &memory, 0, NULL, image != VK_NULL_HANDLE, &layout);
}

static void submit(Gpu *gpu, VkCommandBuffer commands) {
    VkSubmitInfo info = {VK_STRUCTURE_TYPE_SUBMIT_INFO, .commandBufferCount = 1, .pCommandBuffers = &commands};
    CHECK(vkQueueSubmit(gpu->queue, 1, &info, VK_NULL_HANDLE));
    CHECK(vkQueueWaitIdle(gpu->queue));
}
