"""Speed against FreeFEM and FiPy, over ranks, and with the size of the problem."""
