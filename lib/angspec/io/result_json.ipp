#pragma once

// The released name of this file.

#include "angspec/report/result_json.ipp"
#include "angspec/run/recorder.ipp"
