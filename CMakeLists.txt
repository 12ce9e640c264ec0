cmake_minimum_required(VERSION 3.20...3.31)
project(sharp2sat LANGUAGES CXX)

set(SHARP2SAT_SANITIZE "" CACHE STRING "Sanitizers to build with: address,undefined or thread")

if(CMAKE_CXX_COMPILER_ID STREQUAL "MSVC")
  message(FATAL_ERROR "sharp2sat needs 128-bit integers. Build with Clang: set CMAKE_ARGS=-TClangCL")
endif()

find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)
find_package(Threads REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/kernels/*.cpp)
nanobind_add_module(_kernels NOMINSIZE NB_STATIC ${sources})
# Most files are small, and would spend their time on the same headers. They are compiled as six
# units of like size, so a name in an unnamed namespace must be unique within its unit.
set_target_properties(_kernels PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
foreach(source IN LISTS sources)
  if(source MATCHES "/bindings/search.cpp$")
    set(group search)
  elseif(source MATCHES "/bindings/dense.cpp$")
    set(group dense)
  elseif(source MATCHES "/(compilation/[^/]*|small/[^/]*|bindings/small.cpp)$")
    set(group walks)
  elseif(source MATCHES "/bindings/[^/]*$")
    set(group bindings)
  elseif(source MATCHES "/(tables|dense|numbers|circuit|contraction|networks)/[^/]*$")
    set(group engines)
  else()
    set(group others)
  endif()
  set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
endforeach()
set_target_properties(nanobind-static PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
target_include_directories(_kernels PRIVATE src/kernels)
target_compile_features(_kernels PRIVATE cxx_std_20)
target_link_libraries(_kernels PRIVATE Threads::Threads)
if(MSVC)
  # 128-bit division is in Clang's own runtime library.
  target_link_libraries(_kernels PRIVATE clang_rt.builtins-x86_64)
else()
  # Without fused multiply-adds, the planner's heuristics take the same path on every processor.
  target_compile_options(_kernels PRIVATE -Wall -Wextra -Wno-psabi -ffp-contract=off -fno-math-errno)
  target_compile_options(nanobind-static PRIVATE -O1)
endif()

if(SHARP2SAT_SANITIZE)
  set(sanitizers -fsanitize=${SHARP2SAT_SANITIZE} -fno-sanitize-recover=all)
  target_compile_options(_kernels PRIVATE ${sanitizers} -Og -D_GLIBCXX_ASSERTIONS)
  # Every instruction set runs the same source, and instrumenting each copy takes minutes.
  target_compile_definitions(_kernels PRIVATE SHARP2SAT_PORTABLE)
  target_link_options(_kernels PRIVATE ${sanitizers})
endif()

install(TARGETS _kernels LIBRARY DESTINATION sharp2sat)
