"""From exposure to impacts in stages, joined by convolution (Flint et al.)."""
