# shellcheck shell=bash
# Sourced by the other scripts: where the software adapters are, and how to choose one.

ZRASTER_DRIVERS=${ZRASTER_DRIVERS:-${XDG_CACHE_HOME:-$HOME/.cache}/zraster/drivers}
ZRASTER_ADAPTERS=(lavapipe-25 lavapipe-22 swiftshader llvmpipe-gl)

use_adapter() {
    export WGPU_BACKEND=vulkan
    # Without this, Mesa prints an error as it looks for a Wayland display.
    export XDG_RUNTIME_DIR=${XDG_RUNTIME_DIR:-$ZRASTER_DRIVERS}
    case $1 in
        lavapipe-25 | swiftshader) export VK_ICD_FILENAMES=$ZRASTER_DRIVERS/$1/icd.json ;;
        lavapipe-22) VK_ICD_FILENAMES=$(echo /usr/share/vulkan/icd.d/lvp_icd.*json) && export VK_ICD_FILENAMES ;;
        # OpenGL has no native peer of its own, so comparisons go to lavapipe.
        llvmpipe-gl) export WGPU_BACKEND=gl LIBGL_ALWAYS_SOFTWARE=1 VK_ICD_FILENAMES=$ZRASTER_DRIVERS/lavapipe-25/icd.json ;;
        *) echo "Unknown adapter '$1'. Choose from: ${ZRASTER_ADAPTERS[*]}" >&2 && return 2 ;;
    esac
}
