#pragma once

// The released name of this file.

#include "angspec/cocycle/regularity.ipp"
