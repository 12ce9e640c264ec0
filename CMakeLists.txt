cmake_minimum_required(VERSION 3.20...3.31)
project(sharp2sat LANGUAGES CXX)

set(SHARP2SAT_SANITIZE "" CACHE STRING "Sanitizers to build with: address,undefined or thread")

if(CMAKE_CXX_COMPILER_ID STREQUAL "MSVC")
  message(FATAL_ERROR "sharp2sat needs 128-bit integers. Build with Clang: set CMAKE_ARGS=-TClangCL")
endif()

find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)
find_package(Threads REQUIRED)

# Most files are small, and would spend their time on the same headers and templates. They are compiled
# as four units, so a name in an unnamed namespace must be unique within its unit.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/kernels/*.cpp)
foreach(source IN LISTS sources)
  if(source MATCHES "/(compilation/[^/]*|small/[^/]*|bindings/(search|small).cpp)$")
    list(APPEND search_sources ${source})
  elseif(source MATCHES "/bindings/[^/]*$")
    list(APPEND binding_sources ${source})
  elseif(source MATCHES "/(tables|dense|numbers|circuit|contraction|networks)/[^/]*$")
    list(APPEND engine_sources ${source})
  else()
    list(APPEND other_sources ${source})
  endif()
endforeach()

nanobind_add_module(_kernels NOMINSIZE NB_STATIC ${binding_sources})
add_library(searches OBJECT ${search_sources})
add_library(engines OBJECT ${engine_sources})
add_library(others OBJECT ${other_sources})
target_link_libraries(searches PRIVATE nanobind-static)
target_link_libraries(_kernels PRIVATE searches engines others Threads::Threads)
set_target_properties(_kernels searches engines others nanobind-static PROPERTIES
  UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0 POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden)

if(MSVC)
  # 128-bit division is in Clang's own runtime library.
  target_link_libraries(_kernels PRIVATE clang_rt.builtins-x86_64)
else()
  target_compile_options(nanobind-static PRIVATE -O1)
endif()

set(sanitizers -fsanitize=${SHARP2SAT_SANITIZE} -fno-sanitize-recover=all)
foreach(unit IN ITEMS _kernels searches engines others)
  target_include_directories(${unit} PRIVATE src/kernels)
  target_compile_features(${unit} PRIVATE cxx_std_20)
  if(NOT MSVC)
    # Without fused multiply-adds, the planner's heuristics take the same path on every processor.
    target_compile_options(${unit} PRIVATE
      -Wall -Wextra -Wno-psabi -ffp-contract=off -fno-math-errno -fno-stack-protector)
  endif()
  # The searches and the engines gain by -O3, which is slower to compile. The others gain nothing.
  if(NOT MSVC AND NOT unit MATCHES "^(searches|engines)$")
    target_compile_options(${unit} PRIVATE -O2 $<$<CXX_COMPILER_ID:GNU>:-fvect-cost-model=dynamic>)
  endif()
  if(SHARP2SAT_SANITIZE)
    target_compile_options(${unit} PRIVATE ${sanitizers} -Og -D_GLIBCXX_ASSERTIONS)
    # Every instruction set runs the same source, and instrumenting each copy takes minutes.
    target_compile_definitions(${unit} PRIVATE SHARP2SAT_PORTABLE)
  endif()
endforeach()
if(SHARP2SAT_SANITIZE)
  target_link_options(_kernels PRIVATE ${sanitizers})
endif()

install(TARGETS _kernels LIBRARY DESTINATION sharp2sat)
