#pragma once

// The released name of this header.

#include "angspec/systems/lorenz.hpp"
