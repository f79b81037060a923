#pragma once

// The released name of this header.

#include "angspec/theorems/exponential.hpp"
