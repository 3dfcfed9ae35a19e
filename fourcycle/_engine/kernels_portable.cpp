#include "kernels_of_path.hpp"

const fourcycle::Kernels fourcycle::kPortableKernels = kernels_named("portable", {16, 32, 48});
