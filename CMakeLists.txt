cmake_minimum_required(VERSION 3.20)
project(treemine LANGUAGES CXX)

option(TREEMINE_WERROR "Treat compiler warnings as errors" OFF)
set(TREEMINE_SANITIZE "" CACHE STRING "Sanitizers to build with, as for -fsanitize=")

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_INTERPROCEDURAL_OPTIMIZATION OFF)
set(PYBIND11_FINDPYTHON ON)
find_package(pybind11 CONFIG REQUIRED)
find_package(Threads REQUIRED)

add_compile_options(-Wall -Wextra -Wshadow)
if(TREEMINE_WERROR)
  add_compile_options(-Werror)
endif()
if(TREEMINE_SANITIZE)
  add_compile_options(-fsanitize=${TREEMINE_SANITIZE} -fno-sanitize-recover=all -g -O1)
  add_link_options(-fsanitize=${TREEMINE_SANITIZE})
endif()

# Each `_name.cpp` becomes the extension module `_name`, beside the Python code that owns it.
foreach(root framework plugins)
  file(GLOB_RECURSE kernels RELATIVE ${CMAKE_SOURCE_DIR}/${root} ${root}/_*.cpp)
  foreach(kernel ${kernels})
    cmake_path(GET kernel STEM name)
    cmake_path(GET kernel PARENT_PATH package)
    pybind11_add_module(${name} ${root}/${kernel})
    target_include_directories(${name} PRIVATE framework/treemine/include)
    target_link_libraries(${name} PRIVATE Threads::Threads)
    install(TARGETS ${name} DESTINATION ${package})
  endforeach()
endforeach()

# An editable install reads conf/ from the checkout.
if(NOT SKBUILD_STATE STREQUAL "editable")
  install(DIRECTORY conf DESTINATION treemine)
endif()
