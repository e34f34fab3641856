# Upstream DOLFINx for chlorfem. docs/install.md says how to add chlorfem itself.
# Tried with micromamba on Linux x86-64, as written and with openmpi in place of mpich.
name: chlorfem
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.12
  - fenics-dolfinx=0.11
  - petsc=*=real*
  - mpich
  - pip
