"""The readers that use Gmsh, meshio or HDF5, which run in a process of their own.

Those libraries may print, exit, crash or never finish on a damaged file, and a .geo changes Gmsh's
options for the whole process. To start quickly, this package imports nothing else of chlorfem.
"""
