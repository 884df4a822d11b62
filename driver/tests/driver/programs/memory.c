// Uses memory and images through several resources at once, or only in small parts, and prints what it reads back.
// Usage: memory CASE. Objects are left to the end of the process.

#include <sys/mman.h>
#include <time.h>
#include <unistd.h>

#include "harness.h"

#define MIB (1 << 20)
static const VkImageSubresourceLayers FIRST_LAYER = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1};

static void replace_memory(Gpu *gpu, VkDeviceSize size) {
    VkMemoryAllocateInfo info = {VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, .allocationSize = size};
    CHECK(vkAllocateMemory(gpu->device, &info, NULL, &gpu->memory));
    CHECK(vkMapMemory(gpu->device, gpu->memory, 0, VK_WHOLE_SIZE, 0, &gpu->bytes));
}

// From now on, whatever touches the memory after its first MiB ends the program.
static void keep_to_first_mib(Gpu *gpu, size_t size) {
    uintptr_t page = sysconf(_SC_PAGESIZE), start = ((uintptr_t)gpu->bytes + MIB) / page * page;
    if (mprotect((void *)start, size - MIB, PROT_NONE)) exit(2);
}

static void run(Gpu *gpu, VkCommandBuffer commands) {
    barrier(commands, VK_NULL_HANDLE, 0);
    CHECK(vkEndCommandBuffer(commands));
    submit(gpu, commands);
}

// Layers 0 and 1 of the second level are at one binding, and layers 1 and 2 at the other. Three workgroups run.
// Prints the layers, which were cleared to 100.
static void twice(Gpu *gpu, VkFormat second_format, const char *shader) {
    VkImageCreateInfo info = {VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO, NULL, VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT,
        VK_IMAGE_TYPE_2D, VK_FORMAT_R32_UINT, {6, 2, 1}, 2, 3, VK_SAMPLE_COUNT_1_BIT, VK_IMAGE_TILING_OPTIMAL,
        VK_IMAGE_USAGE_STORAGE_BIT | VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT};
    VkImage image;
    CHECK(vkCreateImage(gpu->device, &info, NULL, &image));
    CHECK(vkBindImageMemory(gpu->device, image, gpu->memory, 4096));
    VkImageLayout general = VK_IMAGE_LAYOUT_GENERAL;
    VkDescriptorImageInfo views[2] = {{.imageLayout = general}, {.imageLayout = general}};
    VkWriteDescriptorSet writes[2];
    for (uint32_t index = 0; index < 2; index++) {
        CHECK(vkCreateImageView(gpu->device, &(VkImageViewCreateInfo){VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO, NULL, 0,
            image, VK_IMAGE_VIEW_TYPE_2D_ARRAY, index ? second_format : info.format,
            .subresourceRange = {VK_IMAGE_ASPECT_COLOR_BIT, 1, 1, index, 2}}, NULL, &views[index].imageView));
        writes[index] = (VkWriteDescriptorSet){.descriptorType = VK_DESCRIPTOR_TYPE_STORAGE_IMAGE, .pImageInfo = &views[index]};
    }
    VkCommandBuffer commands = begin(gpu, NULL);
    VkImageSubresourceRange level = {VK_IMAGE_ASPECT_COLOR_BIT, 1, 1, 0, 3};
    vkCmdPipelineBarrier(commands, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, 0, 0, NULL, 0, NULL,
        1, &(VkImageMemoryBarrier){VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER, NULL, 0, VK_ACCESS_MEMORY_WRITE_BIT,
                                   VK_IMAGE_LAYOUT_UNDEFINED, general, 0, 0, image, level});
    vkCmdClearColorImage(commands, image, general, &(VkClearColorValue){.uint32 = {100}}, 1, &level);
    barrier(commands, VK_NULL_HANDLE, 0);
    bind_compute(gpu, commands, bind_set(gpu, commands, VK_PIPELINE_BIND_POINT_COMPUTE, 2, writes), shader, "main");
    vkCmdDispatch(commands, 3, 1, 1);
    barrier(commands, VK_NULL_HANDLE, 0);
    vkCmdCopyImageToBuffer(commands, image, general, buffer_at(gpu, 0, 36), 1,
        &(VkBufferImageCopy){.imageSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, 1, 0, 3}, .imageExtent = {3, 1, 1}});
    run(gpu, commands);
    for (int index = 0; index < 9; index++) printf("%u ", ((uint32_t *)gpu->bytes)[index]);
}

// In a buffer of 250 MiB, a word is filled, ten dispatches add it to another, and the sum is copied to a texel of an
// image and back. The dispatches are given `range` bytes.
static void large_buffer(Gpu *gpu, VkDeviceSize range) {
    Image image = image_at(gpu, 0, VK_FORMAT_R32_UINT, (VkExtent2D){1, 1}, VK_IMAGE_TILING_OPTIMAL);
    replace_memory(gpu, 250 * MIB);
    VkBuffer buffer = buffer_at(gpu, 0, 250 * MIB);
    keep_to_first_mib(gpu, 250 * MIB);
    VkCommandBuffer commands = begin(gpu, NULL);
    vkCmdFillBuffer(commands, buffer, 0, 4, 3);
    barrier(commands, image.image, VK_IMAGE_ASPECT_COLOR_BIT);
    VkPipelineLayout layout = bind_set(gpu, commands, VK_PIPELINE_BIND_POINT_COMPUTE, 2, (VkWriteDescriptorSet[]){
        {.descriptorType = VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER, .pBufferInfo = &(VkDescriptorBufferInfo){buffer, 0, 4}},
        {.descriptorType = VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, .pBufferInfo = &(VkDescriptorBufferInfo){buffer, 256, range}}});
    bind_compute(gpu, commands, layout, "increment.comp.spv", "main");
    for (int round = 0; round < 10; round++) {
        vkCmdDispatch(commands, 1, 1, 1);
        barrier(commands, VK_NULL_HANDLE, 0);
    }
    VkBufferImageCopy texel = {256, .imageSubresource = FIRST_LAYER, .imageExtent = {1, 1, 1}};
    vkCmdCopyBufferToImage(commands, buffer, image.image, VK_IMAGE_LAYOUT_GENERAL, 1, &texel);
    barrier(commands, VK_NULL_HANDLE, 0);
    texel.bufferOffset = 4096;
    vkCmdCopyImageToBuffer(commands, image.image, VK_IMAGE_LAYOUT_GENERAL, buffer, 1, &texel);
    CHECK(vkEndCommandBuffer(commands));
    uint32_t *words = gpu->bytes;
    for (uint32_t start = 100; start <= 200; start += 100) {
        words[64] = start;
        submit(gpu, commands);
        printf("%u ", words[1024]);
    }
}

// A texel of a linear image of 16 MiB is copied to another row.
static void large_image(Gpu *gpu) {
    replace_memory(gpu, 16 * MIB);
    VkImage image = image_at(gpu, 0, VK_FORMAT_R32_UINT, (VkExtent2D){2048, 2048}, VK_IMAGE_TILING_LINEAR).image;
    keep_to_first_mib(gpu, 16 * MIB);
    VkCommandBuffer commands = begin(gpu, NULL);
    barrier(commands, image, VK_IMAGE_ASPECT_COLOR_BIT);
    run(gpu, commands);
    uint32_t(*texels)[2048] = gpu->bytes;
    texels[3][5] = 7;
    texels[20][1] = 8;
    commands = begin(gpu, NULL);
    vkCmdCopyImage(commands, image, VK_IMAGE_LAYOUT_GENERAL, image, VK_IMAGE_LAYOUT_GENERAL, 1,
                   &(VkImageCopy){FIRST_LAYER, {5, 3, 0}, FIRST_LAYER, {0, 20, 0}, {1, 1, 1}});
    run(gpu, commands);
    printf("%u %u", texels[20][0], texels[20][1]);
}

// Buffers of one allocation are each filled before a barrier. Prints how many hold their number, and the whole
// seconds of processor time that recording took.
static void many_buffers(Gpu *gpu) {
    enum { BUFFERS = 3000 };
    replace_memory(gpu, BUFFERS * 256);
    VkCommandBuffer commands = begin(gpu, NULL);
    clock_t start = clock();
    for (uint32_t index = 0; index < BUFFERS; index++) {
        vkCmdUpdateBuffer(commands, buffer_at(gpu, 256 * index, 256), 0, 4, &index);
        barrier(commands, VK_NULL_HANDLE, 0);
    }
    CHECK(vkEndCommandBuffer(commands));
    long seconds = (clock() - start) / CLOCKS_PER_SEC;
    submit(gpu, commands);
    int right = 0;
    for (uint32_t index = 0; index < BUFFERS; index++) right += ((uint32_t *)gpu->bytes)[64 * index] == index;
    printf("%d %ld", right, seconds);
}

// Buffers come and go on overlapping parts of 4 KiB, with fills and copies among them and writes by the host. Prints
// how many rounds left the memory as the same steps leave an array.
static void overlaps(Gpu *gpu) {
    enum { BUFFERS = 6, BYTES = 4096, ROUNDS = 30 };
    struct { VkBuffer buffer; int start, size; } all[BUFFERS] = {0};
    unsigned char model[BYTES] = {0}, *bytes = memset(gpu->bytes, 0, BYTES);
    int right = 0;
    for (int round = 0; round < ROUNDS; round++) {
        for (int index = 0; index < BUFFERS; index++) {
            if (round > 0 && rand() % 3) continue;
            vkDestroyBuffer(gpu->device, all[index].buffer, NULL);
            all[index].start = rand() % 12 * 256;
            all[index].size = 64 + rand() % 900;
            all[index].buffer = buffer_at(gpu, all[index].start, all[index].size);
        }
        for (int write = 0; write < 200; write++) {
            int at = rand() % BYTES;
            model[at] = bytes[at] = rand();
        }
        VkCommandBuffer commands = begin(gpu, NULL);
        for (int step = 0; step < 8; step++) {
            int a = rand() % BUFFERS, b = rand() % BUFFERS, size = 1 + rand() % 64;
            int from = rand() % (all[a].size - size + 1), to = rand() % (all[b].size - size + 1);
            unsigned char *source = model + all[a].start + from, *target = model + all[b].start + to;
            if (step % 4 && labs(source - target) >= size) {
                vkCmdCopyBuffer(commands, all[a].buffer, all[b].buffer, 1, &(VkBufferCopy){from, to, size});
                memcpy(target, source, size);
            } else {
                to &= ~3;
                vkCmdFillBuffer(commands, all[b].buffer, to, VK_WHOLE_SIZE, round * 0x01010101);
                memset(model + all[b].start + to, round, (all[b].size - to) & ~3);
            }
            barrier(commands, VK_NULL_HANDLE, 0);
        }
        run(gpu, commands);
        right += !memcmp(model, bytes, BYTES);
    }
    printf("%d", right);
}

// Three dispatches take turns to add one word of the memory to another, each through a buffer of its own.
static void aliased_dispatches(Gpu *gpu) {
    VkCommandBuffer commands = begin(gpu, NULL);
    for (int round = 0; round < 3; round++) {
        VkDescriptorBufferInfo from = {buffer_at(gpu, round % 2 * 256, 4), 0, 4}, to = {buffer_at(gpu, 0, 512), 256 - round % 2 * 256, 4};
        bind_compute(gpu, commands, bind_set(gpu, commands, VK_PIPELINE_BIND_POINT_COMPUTE, 2, (VkWriteDescriptorSet[]){
            {.descriptorType = VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER, .pBufferInfo = &from},
            {.descriptorType = VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, .pBufferInfo = &to}}), "increment.comp.spv", "main");
        vkCmdDispatch(commands, 1, 1, 1);
        barrier(commands, VK_NULL_HANDLE, 0);
    }
    uint32_t *words = gpu->bytes;
    words[0] = 1;
    words[64] = 10;
    run(gpu, commands);
    printf("%u %u", words[0], words[64]);
}

// A fill gives an indirect dispatch its five workgroups, each of which counts in a linear image.
static void indirect(Gpu *gpu) {
    Image image = image_at(gpu, 0, VK_FORMAT_R32_UINT, (VkExtent2D){1, 1}, VK_IMAGE_TILING_LINEAR);
    VkBuffer arguments = buffer_at(gpu, 256, 12);
    VkCommandBuffer commands = begin(gpu, NULL);
    barrier(commands, image.image, VK_IMAGE_ASPECT_COLOR_BIT);
    run(gpu, commands);
    uint32_t *words = gpu->bytes;
    words[0] = 0;
    words[64] = words[65] = words[66] = 1;
    commands = begin(gpu, NULL);
    vkCmdFillBuffer(commands, arguments, 0, 4, 5);
    barrier(commands, VK_NULL_HANDLE, 0);
    VkWriteDescriptorSet write = {.descriptorType = VK_DESCRIPTOR_TYPE_STORAGE_IMAGE,
                                  .pImageInfo = &(VkDescriptorImageInfo){NULL, image.view, VK_IMAGE_LAYOUT_GENERAL}};
    bind_compute(gpu, commands, bind_set(gpu, commands, VK_PIPELINE_BIND_POINT_COMPUTE, 1, &write), "count.comp.spv", "count");
    vkCmdDispatchIndirect(commands, arguments, 0);
    run(gpu, commands);
    printf("%u", words[0]);
}

int main(int argc, char **argv) {
    if (argc != 2) return 2;
    Gpu gpu = open_gpu(0, NULL, NULL);
    if (!strcmp(argv[1], "twice")) twice(&gpu, VK_FORMAT_R32_UINT, "twice.comp.spv");
    if (!strcmp(argv[1], "formats")) twice(&gpu, VK_FORMAT_R8G8B8A8_UINT, "formats.comp.spv");
    if (!strcmp(argv[1], "short_range")) large_buffer(&gpu, 4);
    if (!strcmp(argv[1], "long_range")) large_buffer(&gpu, 128 * MIB);
    if (!strcmp(argv[1], "large_image")) large_image(&gpu);
    if (!strcmp(argv[1], "many_buffers")) many_buffers(&gpu);
    if (!strcmp(argv[1], "overlaps")) overlaps(&gpu);
    if (!strcmp(argv[1], "aliased_dispatches")) aliased_dispatches(&gpu);
    if (!strcmp(argv[1], "indirect")) indirect(&gpu);
    return 0;
}
