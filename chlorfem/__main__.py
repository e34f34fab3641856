"""`python -m chlorfem` is the `chlorfem` command."""

from chlorfem.cli import main

if __name__ == "__main__":
    main()
