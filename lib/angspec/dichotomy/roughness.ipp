#pragma once

// The released name of this file.

#include "angspec/theorems/roughness.ipp"
