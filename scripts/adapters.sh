# shellcheck shell=bash
# Sourced by the other scripts: where the software adapters are, and how to choose one.

ZRASTER_DRIVERS=${ZRASTER_DRIVERS:-${XDG_CACHE_HOME:-$HOME/.cache}/zraster/drivers}
ZRASTER_ADAPTERS=(lavapipe-25 lavapipe-26 lavapipe-22 swiftshader llvmpipe-gl)

is_debian_12() { grep -qx 'VERSION_CODENAME=bookworm' /etc/os-release 2>/dev/null; }
exists() { compgen -G "$1" >/dev/null; }

# Whether one of ZRASTER_ADAPTERS is on this machine.
has_adapter() {
    case $1 in
        lavapipe-25 | swiftshader) [ -f "$ZRASTER_DRIVERS/$1/icd.json" ] ;;
        lavapipe-26) exists "$ZRASTER_DRIVERS/$1/share/vulkan/icd.d/lvp_icd.*json" ;;
        # Only Debian 12 has this version as its own.
        lavapipe-22) is_debian_12 && exists '/usr/share/vulkan/icd.d/lvp_icd.*json' ;;
        llvmpipe-gl) exists '/usr/share/glvnd/egl_vendor.d/*mesa.json' ;;
        *) return 1 ;;
    esac
}

# The adapter to use where one is enough. "system" is whichever wgpu finds.
main_adapter() { if has_adapter lavapipe-25; then echo lavapipe-25; else echo system; fi; }

use_adapter() {
    # Without this, Mesa prints an error as it looks for a Wayland display.
    export XDG_RUNTIME_DIR=${XDG_RUNTIME_DIR:-$ZRASTER_DRIVERS}
    [ "$1" != system ] || return 0
    if [[ " ${ZRASTER_ADAPTERS[*]} " != *" $1 "* ]]; then
        echo "Unknown adapter '$1'. Choose from: system ${ZRASTER_ADAPTERS[*]}" >&2
        return 2
    elif ! has_adapter "$1"; then
        echo "The adapter $1 is not installed. On Debian 12, scripts/install-drivers installs it." >&2
        return 3
    fi
    # The Vulkan loader would prefer this to VK_ICD_FILENAMES.
    unset VK_DRIVER_FILES
    export WGPU_BACKEND=vulkan
    case $1 in
        lavapipe-25 | swiftshader) export VK_ICD_FILENAMES=$ZRASTER_DRIVERS/$1/icd.json ;;
        lavapipe-26)
            # The system's device selection layer would load the system's libxcb, which is too old for this driver.
            export NODEVICE_SELECT=1
            VK_ICD_FILENAMES=$(echo "$ZRASTER_DRIVERS/$1"/share/vulkan/icd.d/lvp_icd.*json) && export VK_ICD_FILENAMES
            ;;
        lavapipe-22) VK_ICD_FILENAMES=$(echo /usr/share/vulkan/icd.d/lvp_icd.*json) && export VK_ICD_FILENAMES ;;
        llvmpipe-gl)
            export WGPU_BACKEND=gl LIBGL_ALWAYS_SOFTWARE=1
            # OpenGL has no native peer of its own, so comparisons go to lavapipe.
            if has_adapter lavapipe-25; then export VK_ICD_FILENAMES=$ZRASTER_DRIVERS/lavapipe-25/icd.json; fi
            ;;
    esac
}
