#pragma once

// The released name of this header.

#include "angspec/report/result_json.hpp"
