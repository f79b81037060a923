#pragma once

// The released name of this header.

#include "angspec/report/parameter_sweep.hpp"
