cmake_minimum_required(VERSION 3.20)
project(treemine LANGUAGES CXX)

option(TREEMINE_WERROR "Treat compiler warnings as errors" OFF)
set(TREEMINE_SANITIZE "" CACHE STRING "Sanitizers to build with, as for -fsanitize=")

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_INTERPROCEDURAL_OPTIMIZATION OFF)
set(PYBIND11_FINDPYTHON ON)
find_package(pybind11 CONFIG REQUIRED)
find_package(Threads REQUIRED)

add_compile_options(-Wall -Wextra -Wshadow)
if(TREEMINE_WERROR)
  add_compile_options(-Werror)
endif()
if(TREEMINE_SANITIZE)
  add_compile_options(-fsanitize=${TREEMINE_SANITIZE} -fno-sanitize-recover=all -g1)
  add_compile_definitions(_GLIBCXX_ASSERTIONS TREEMINE_ASSERTIONS)
  add_link_options(-fsanitize=${TREEMINE_SANITIZE})
endif()

# Makes each `_name.cpp` given the extension module `_name`, beside the Python code that owns it.
#
# pybind11 itself takes longer to compile than most kernels do, so the sources are compiled as one
# unit, and the one library is installed under each module's name. Their top-level C++ names must
# therefore differ, even in anonymous namespaces.
function(add_kernels unit)
  pybind11_add_module(${unit} ${ARGN})
  set_target_properties(${unit} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  target_include_directories(${unit} PRIVATE framework/treemine/include)
  target_link_libraries(${unit} PRIVATE Threads::Threads)
  foreach(source ${ARGN})
    string(REGEX MATCH "^[^/]+/(.+)/([^/]+)\\.cpp$" _ ${source})
    install(PROGRAMS $<TARGET_FILE:${unit}> DESTINATION ${CMAKE_MATCH_1}
            RENAME ${CMAKE_MATCH_2}$<TARGET_FILE_SUFFIX:${unit}>)
  endforeach()
endfunction()

# Two units of like size, for two cores.
file(GLOB_RECURSE others RELATIVE ${CMAKE_SOURCE_DIR} framework/_*.cpp plugins/_*.cpp)
set(searches ${others})
list(FILTER searches INCLUDE REGEX "/(miners|_growth)/")
set(readers ${others})
list(FILTER readers INCLUDE REGEX "/_compiled/")
list(REMOVE_ITEM others ${searches} ${readers})
add_kernels(searches ${searches})
add_kernels(others ${others} ${readers})  # last, so that yyjson's macros reach no other kernel

execute_process(
  COMMAND ${Python_EXECUTABLE} -c
          "from importlib.util import find_spec; print(*find_spec('yyjson').submodule_search_locations)"
  OUTPUT_VARIABLE yyjson OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
target_include_directories(others SYSTEM PRIVATE ${yyjson})
file(GLOB_RECURSE notice ${yyjson}-*.dist-info/LICENSE)
install(FILES ${notice} DESTINATION treemine_plugins/loaders/_compiled RENAME yyjson-LICENSE)

# An editable install reads conf/ from the checkout.
if(NOT SKBUILD_STATE STREQUAL "editable")
  install(DIRECTORY conf DESTINATION treemine)
endif()
