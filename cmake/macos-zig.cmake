# Cross-compiles for macOS with the Clang, headers and linker of Zig, whose program the environment's ZIG names.
# ZIG_ARCH there is aarch64 or x86_64. Nothing can be run.
set(CMAKE_SYSTEM_NAME Darwin)
set(CMAKE_SYSTEM_PROCESSOR $ENV{ZIG_ARCH})
set(CMAKE_C_COMPILER $ENV{ZIG} cc -target $ENV{ZIG_ARCH}-macos)
set(CMAKE_CXX_COMPILER $ENV{ZIG} c++ -target $ENV{ZIG_ARCH}-macos)
set(CMAKE_AR llvm-ar-19)
set(CMAKE_RANLIB llvm-ranlib-19)
set(CMAKE_INSTALL_NAME_TOOL llvm-install-name-tool-19)
