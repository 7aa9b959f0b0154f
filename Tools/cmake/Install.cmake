# What `cmake --install` delivers: the library, its headers and find_package(Halfmoon).
include(CMakePackageConfigHelpers)
set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/Halfmoon)

install(TARGETS halfmoon EXPORT HalfmoonTargets)
install(EXPORT HalfmoonTargets NAMESPACE Halfmoon:: DESTINATION ${package_dir})
install(DIRECTORY Src/ DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/halfmoon
        PATTERN "*.cpp" EXCLUDE)

configure_file(Tools/cmake/HalfmoonConfig.cmake.in HalfmoonConfig.cmake @ONLY)
write_basic_package_version_file(HalfmoonConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES
  ${PROJECT_BINARY_DIR}/HalfmoonConfig.cmake
  ${PROJECT_BINARY_DIR}/HalfmoonConfigVersion.cmake
  Tools/cmake/HalfmoonProblem.cmake
  Tools/cmake/HalfmoonPluto.cmake
  Tools/cmake/problem_main.cpp
  Tools/cmake/problem_text.c.in
  DESTINATION ${package_dir})
