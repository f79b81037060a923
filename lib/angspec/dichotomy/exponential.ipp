#pragma once

// The released name of this file.

#include "angspec/theorems/exponential.ipp"
