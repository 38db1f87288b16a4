# The toolchain of scripts/test_aarch64, which unpacks Criterion into the build folder's sysroot.
set(CMAKE_SYSTEM_NAME Linux)
set(CMAKE_SYSTEM_PROCESSOR aarch64)
set(CMAKE_C_COMPILER aarch64-linux-gnu-gcc)
set(CMAKE_CXX_COMPILER aarch64-linux-gnu-g++)

set(sysroot ${CMAKE_BINARY_DIR}/sysroot)
set(libraries ${sysroot}/usr/lib/aarch64-linux-gnu:${sysroot}/lib/aarch64-linux-gnu)
# An old-style RPATH, which serves Criterion's own dependencies too.
set(CMAKE_EXE_LINKER_FLAGS_INIT -Wl,--disable-new-dtags,-rpath,${libraries})

find_program(RAYGEM_QEMU qemu-aarch64 REQUIRED)
set(RAYGEM_QEMU_ROOT /usr/aarch64-linux-gnu)
set(CMAKE_CROSSCOMPILING_EMULATOR ${RAYGEM_QEMU} -L ${RAYGEM_QEMU_ROOT})
