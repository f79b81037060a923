# A program of its own, since any other test beside it would compile the library's bodies again.
angspec_add_tests(any_scalar SOURCES long_double_test.cpp)
target_compile_options(any_scalar_tests PRIVATE -O0)
