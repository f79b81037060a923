#include "angspec/run/version.hpp"

const char* angspec::run::version() { return ANGSPEC_VERSION; }
